//! The two gain tables, and changing them.

use haasbox_dsp::ramp::{Curve, GainRamp, GainTable, Target};

use super::{BuiltInTable, MixCommand, TableKind};
use crate::{Channels, Command, Control, Gain};

/// A gain table for each kind of gain point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tables {
    /// The table for sources, inputs and outputs.
    pub strip: GainTable,
    /// The table for crosspoints.
    pub crosspoint: GainTable,
}

impl Tables {
    /// The factory's tables.
    pub const DEFAULT: Self = Self { strip: GainTable::SQUARE, crosspoint: GainTable::SINE };

    /// The table of one kind.
    pub fn of(&self, kind: TableKind) -> &GainTable {
        match kind {
            TableKind::Strip => &self.strip,
            TableKind::Crosspoint => &self.crosspoint,
        }
    }

    pub(crate) fn take(&mut self, other: &Self, kind: TableKind) {
        *self.of_mut(kind) = *other.of(kind);
    }

    fn of_mut(&mut self, kind: TableKind) -> &mut GainTable {
        match kind {
            TableKind::Strip => &mut self.strip,
            TableKind::Crosspoint => &mut self.crosspoint,
        }
    }

    /// The commands that load this table of one kind where `before` is loaded.
    pub(crate) fn describe(&self, kind: TableKind, before: &Self, commands: &mut Vec<Command>) {
        let quarters = self.of(kind).0.as_chunks().0.iter().zip(before.of(kind).0.as_chunks().0);
        for (quarter, (&gains, &old)) in (0..).zip(quarters) {
            if gains != old {
                commands.push(MixCommand::LoadTable { kind, quarter, gains }.into());
            }
        }
    }
}

impl Control {
    pub(super) fn load_quarter(&mut self, kind: TableKind, quarter: u8, gains: &[Gain; 32]) {
        let mut table = *self.state.mixer.tables.of(kind);
        table.0.as_chunks_mut().0[usize::from(quarter)] = *gains;
        self.load_table(kind, table);
    }

    pub(super) fn install_table(&mut self, kind: TableKind, built_in: Option<BuiltInTable>) {
        match built_in {
            Some(BuiltInTable::Default) => self.load_table(kind, *Tables::DEFAULT.of(kind)),
            Some(BuiltInTable::EqualDb) => self.load_table(kind, GainTable::EQUAL_DB),
            None => {}
        }
        *self.state.device.installed_tables.of_mut(kind) = *self.state.mixer.tables.of(kind);
    }

    pub(crate) fn load_tables(&mut self, tables: Tables) {
        self.load_table(TableKind::Strip, tables.strip);
        self.load_table(TableKind::Crosspoint, tables.crosspoint);
    }

    /// Loads a table. Levels stay as they are, and a fade through the old table finishes through
    /// the new.
    fn load_table(&mut self, kind: TableKind, table: GainTable) {
        let (now, mixer) = (self.state.now, &mut self.state.mixer);
        let old = std::mem::replace(mixer.tables.of_mut(kind), table);
        mixer.levels_mut(kind, |ramp| {
            if ramp.curve() == Curve::Table && ramp.end() > now {
                let (target, rest) = (Target::Gain(ramp.target()), ramp.end().since(now));
                let reached = GainRamp::steady(ramp.at(now, &old));
                *ramp = reached.fade_to(target, now, rest, Curve::Table, &table);
            }
        });
        self.changes.strips = true;
        self.changes.levels.add(Channels::ALL, Channels::ALL);
    }
}
