//! Parts of the state that can be taken out and put back by themselves, as a bulk dump does.

use std::mem::swap;

use crate::changes::Changes;
use crate::device::{SCENE, SETTINGS};
use crate::eq::{ACTIVE_PROPERTIES, BAND_PROPERTIES, EqCommand};
use crate::mixer::{MixCommand, TableKind};
use crate::value::{Effect, Members, Property};
use crate::{Channel, Command, Control, Event, Side, State, Strips};

/// A part of the state that can be dumped and restored by itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Memory {
    /// Every level, delay, switch and EQ, the groups' faders, and the reverbs.
    Scene,
    /// The EQ of one input or output.
    Eq(Side, Channel),
    /// The device's settings, the groups' members, and the gain tables.
    Setup,
}

impl Memory {
    fn effect(self) -> Effect {
        match self {
            Self::Scene => Effect::none().sets_all(SCENE),
            Self::Eq(side, channel) => Effect::none()
                .sets_strips(BAND_PROPERTIES, Members::ALL, Strips::on(side, channel))
                .sets_strips(ACTIVE_PROPERTIES, Members::ALL, Strips::on(side, channel)),
            Self::Setup => Effect::none().sets_all(SETTINGS).sets_all(&[Property::GainTable]),
        }
    }
}

impl State {
    /// Those of [`State::commands`] that rebuild one part.
    pub fn commands_of(&self, memory: Memory) -> Vec<Command> {
        let mut commands = Vec::new();
        match memory {
            Memory::Scene => {
                self.mixer.describe(&self.mixer.tables, &mut commands);
                self.eq.describe(&mut commands);
                self.reverbs.describe(&mut commands);
                self.groups.describe(&mut commands);
                commands.push(MixCommand::SingleSolo(self.mixer.single_solo).into());
            }
            Memory::Eq(side, channel) => {
                self.eq.describe(&mut commands);
                commands.retain(|command| {
                    matches!(
                        command,
                        Command::Eq(EqCommand::Set { strips, .. } | EqCommand::ActiveBands { strips, .. })
                            if *strips == Strips::on(side, channel)
                    )
                });
            }
            Memory::Setup => {
                self.device.describe(&mut commands);
                for kind in TableKind::BOTH {
                    self.mixer.tables.describe(kind, &self.device.installed_tables, &mut commands);
                }
            }
        }
        commands
    }
}

impl Control {
    /// Replaces one part of the state with that of `other`, all at one instant.
    pub(crate) fn recall(&mut self, memory: Memory, other: &mut State) {
        let state = &mut *self.state;
        match memory {
            Memory::Scene => {
                other.mixer.tables = state.mixer.tables;
                swap(&mut state.mixer, &mut other.mixer);
                swap(&mut state.eq, &mut other.eq);
                swap(&mut state.reverbs, &mut other.reverbs);
                state.groups = other.groups;
                self.changes = Changes::EVERYTHING;
            }
            Memory::Eq(side, channel) => {
                *state.eq.strip_mut(side, channel) = *other.eq.strip(side, channel);
                self.changes.eq.set(Strips::on(side, channel), true);
            }
            Memory::Setup => {
                state.device = other.device;
                self.load_tables(other.mixer.tables);
                self.emit(Event::SettingsChanged);
            }
        }
        self.reread_steps();
        self.note_effect(&memory.effect());
    }
}
