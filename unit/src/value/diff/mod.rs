//! The commands from one state to another, as few and as plain as a person would write.
//!
//! Each command is tried on a scratch unit as it is added. So what one command brings about, as a
//! preset does with a reverb's lines, is not said again.

mod mixer;
mod reverb;
mod stage;

use super::{Property, Values};
use crate::device::DeviceCommand;
use crate::group::GroupCommand;
use crate::mixer::{MixCommand, TableKind};
use crate::{Command, Control, Decibels, Engine, Fade, Gain, Group, Index, Level, Origin, Set};
use crate::{State, Time};

/// Long enough for any source to arrive and for its row to follow.
const SETTLING: Time = Time::from_millis(24 * 3_600_000);

impl State {
    /// The commands that take `values` from what they are here to what they are in `to`, fading
    /// over `time` wherever a value can. A fade that is running counts as having ended.
    ///
    /// Levels are rounded to 0.01 dB and crosspoint delays to 1 µs. Values of the
    /// [operator's layer](super::Layer::Operator) are left out.
    pub fn diff(&self, to: &Self, values: &Values, time: Time) -> Vec<Command> {
        Diff::new(self, to, values, time, false).finish()
    }

    /// The commands that take `values` to what they are here from any other state, as in
    /// [`State::diff`]. They must be levels, mutes, delays, positions or widths.
    pub fn restate(&self, values: &Values, time: Time) -> Vec<Command> {
        Diff::new(&Self::default(), self, values, time, true).finish()
    }
}

struct Diff<'a> {
    /// Where the commands so far have led.
    scratch: Control,
    to: &'a State,
    /// The values that are still to be seen to.
    values: Values,
    fade: Fade,
    /// Whether a value is stated even if the scratch unit has it already.
    states_all: bool,
    commands: Vec<Command>,
}

impl<'a> Diff<'a> {
    fn new(from: &State, to: &'a State, values: &Values, time: Time, states_all: bool) -> Self {
        let mut scratch = Control::default();
        scratch.state.copy_from(from);
        let (values, fade) = (values.clone(), Fade::over(time));
        let mut diff = Self { scratch, to, values, fade, states_all, commands: Vec::new() };
        diff.settle();
        diff
    }

    /// Whatever writes other values as a consequence comes before them.
    fn finish(mut self) -> Vec<Command> {
        self.settings();
        self.venue();
        self.strips();
        self.groups();
        self.eq();
        self.reverb_settings();
        self.stereo_pans();
        self.sources();
        self.crosspoints();
        self.unpanned_sources();
        self.reverb_levels();
        self.commands
    }

    fn settings(&mut self) {
        let (had, wanted) = (&self.scratch.state, self.wanted());
        let mut commands = Vec::new();
        wanted.device.settings.describe(&had.device.settings, &mut commands);
        for kind in TableKind::BOTH {
            wanted.mixer.tables.describe(kind, &had.mixer.tables, &mut commands);
        }
        for command in commands {
            self.say(command);
        }
        self.single(Property::SingleSolo, |state| MixCommand::SingleSolo(state.mixer.single_solo));
        self.single(Property::DelayAllocation, |state| {
            MixCommand::AllocateDelay(state.mixer.delay_allocation)
        });
        self.one_by_one(self.values.rows(Property::TempoSync), |state, engine: Engine| {
            DeviceCommand::FollowTempo {
                engine,
                beats: state.device.tempo.pre_delays[engine.index()],
            }
        });
    }

    fn groups(&mut self) {
        let fade = self.fade;
        self.grouped(
            self.values.columns(Property::GroupLevel),
            |state, group: Group| {
                let fader = state.groups.faders[group.index()];
                fader.step.map_or(rounded(fader.level.target()).into(), Level::Step)
            },
            |groups, level| GroupCommand::Level { groups, level, fade },
        );
        self.grouped(
            self.values.columns(Property::GroupMute),
            |state, group| state.groups.muted.contains(group),
            |groups, on| GroupCommand::Mute { groups, on },
        );
    }

    /// The scratch unit's state as it would be with all the values that are wanted, for a command
    /// that sets more than those.
    fn wanted(&self) -> Box<State> {
        let mut wanted = self.scratch.state.boxed_copy();
        wanted.take(self.to, &self.values);
        wanted
    }

    fn say(&mut self, command: impl Into<Command>) {
        let command = command.into();
        self.scratch.apply(&command, Origin::Local);
        self.commands.push(command);
    }

    fn settle(&mut self) {
        self.scratch.advance_to(self.scratch.state.now + SETTLING);
    }

    /// Sees to a property that has one value, given the command that sets it as a state has it.
    fn single<C: Into<Command> + PartialEq>(
        &mut self,
        property: Property,
        setter: impl Fn(&State) -> C,
    ) {
        self.one_by_one(self.values.columns::<1>(property), |state, _| setter(state));
    }

    /// Sees to values that need a command each.
    fn one_by_one<const N: usize, C: Into<Command> + PartialEq>(
        &mut self,
        among: Set<N>,
        setter: impl Fn(&State, Index<N>) -> C,
    ) {
        for member in among.iter() {
            let command = setter(self.to, member);
            if self.states_all || command != setter(&self.scratch.state, member) {
                self.say(command);
            }
        }
    }

    /// Sees to values of which those that are alike can share a command.
    fn grouped<const N: usize, T: PartialEq, C: Into<Command>>(
        &mut self,
        among: Set<N>,
        value: impl Fn(&State, Index<N>) -> T,
        setter: impl Fn(Set<N>, T) -> C,
    ) {
        for (members, value) in self.changes(among, value) {
            self.say(setter(members, value));
        }
    }

    /// Those of `among` whose value is still to be set, grouped by that value.
    fn changes<const N: usize, T: PartialEq>(
        &self,
        among: Set<N>,
        value: impl Fn(&State, Index<N>) -> T,
    ) -> Vec<(Set<N>, T)> {
        let mut groups = Vec::new();
        for member in among.iter() {
            let wanted = value(self.to, member);
            if self.states_all || wanted != value(&self.scratch.state, member) {
                gather(&mut groups, member, wanted);
            }
        }
        groups
    }
}

/// Adds `member` to the group that has `value`.
fn gather<const N: usize, T: PartialEq>(groups: &mut Vec<(Set<N>, T)>, member: Index<N>, value: T) {
    match groups.iter_mut().find(|group| group.1 == value) {
        Some((members, _)) => members.set(member, true),
        None => groups.push((member.into(), value)),
    }
}

/// To a hundredth of a decibel.
fn rounded(gain: Gain) -> Decibels {
    Decibels((gain.decibels().0 * 100.0).round() / 100.0 + 0.0)
}
