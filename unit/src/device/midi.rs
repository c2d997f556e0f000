//! Plain MIDI messages, which mean what the unit's settings say.

use super::Device;
use crate::group::GroupCommand;
use crate::image::ImageCommand;
use crate::value::{Behaviour, Effect};
use crate::{Channel, Command, Control, Decibels, Fade, Group, Index, Level, MidiPort};
use crate::{Origin, Outcome, State};

/// A MIDI message that is not system-exclusive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "fields are named for what they hold")]
pub enum MidiCommand {
    /// Drives a group, or on port 2 recalls an image definition.
    Controller { channel: Index<16>, number: u8, value: u8 },
    /// A Note On, which fires the cues that name it.
    Note { channel: Index<16>, key: u8, velocity: u8 },
    /// A Program Change, which fires the cues that name it, or else the cue of that number.
    Program { channel: Index<16>, number: u8 },
    /// One of the 24 timing clocks in a beat.
    Clock,
}

impl Behaviour for MidiCommand {
    /// A controller is taken to arrive on port 1. [`Control::apply`] goes by its real port.
    fn effect(&self, state: &State) -> Effect {
        self.effect_from(Origin::Local, state)
    }
}

impl MidiCommand {
    /// A message has no place for a time, so a cue can neither retime it nor hold it.
    #[deny(clippy::wildcard_enum_match_arm)]
    pub(crate) fn effect_from(self, origin: Origin, state: &State) -> Effect {
        match self {
            Self::Controller { .. } => (state.device.controller_command(self, origin))
                .map_or_else(Effect::none, |command| command.effect(state).untimed()),
            Self::Note { .. } | Self::Program { .. } | Self::Clock => Effect::none(),
        }
    }
}

impl Control {
    pub(crate) fn midi(&mut self, command: MidiCommand, origin: Origin) -> Outcome {
        let device = &self.state.device;
        let triggers_on =
            |channel| device.settings.triggers_on_any_channel || device.listens_to(channel);
        match command {
            MidiCommand::Controller { .. } => (device.controller_command(command, origin))
                .map_or(Outcome::Ignored, |command| self.apply(&command, origin)),
            MidiCommand::Note { channel, key, velocity: 0x40.. } if triggers_on(channel) => {
                self.note_trigger(channel, key)
            }
            MidiCommand::Program { channel, number } if triggers_on(channel) => {
                self.program_trigger(device.port_of(origin), channel, number)
            }
            MidiCommand::Clock => self.timing_clock().into(),
            MidiCommand::Note { .. } | MidiCommand::Program { .. } => Outcome::Ignored,
        }
    }
}

impl Device {
    /// The command for which a controller message stands. A controller that is assigned to a
    /// submaster drives that. For any other, a TiMax's fixed table applies.
    fn controller_command(&self, message: MidiCommand, origin: Origin) -> Option<Command> {
        let MidiCommand::Controller { channel, number, value } = message else { return None };
        let value = Some(value.min(127)).filter(|_| self.listens_to(channel))?;
        let (group, level) = match (self.settings.groups.group_of(number), self.port_of(origin)) {
            (Some(group), _) => (group, Level::Step(value)),
            (None, MidiPort::One) => (Group::new(number)?, timax_level(value).into()),
            (None, MidiPort::Two) => {
                let input = Channel::new(number).filter(|_| self.triggers.tracking)?;
                let (number, time) = (value.into(), None);
                return Some(ImageCommand::Recall { input, number, time, tracked: false }.into());
            }
        };
        Some(GroupCommand::Level { groups: group.into(), level, fade: Fade::NONE }.into())
    }

    fn listens_to(&self, channel: Index<16>) -> bool {
        self.settings.midi_channel.is_none_or(|only| only == channel)
    }

    fn port_of(&self, origin: Origin) -> MidiPort {
        match origin {
            Origin::Midi(port) => port,
            Origin::Host => self.host_port,
            Origin::Udp(_) | Origin::Osc(_) | Origin::Psn(_) | Origin::Local => MidiPort::One,
        }
    }
}

/// A TiMax spreads 0 to 127 over its own 0 to 1100: off, then tenths of a decibel up to +10 dB.
fn timax_level(value: u8) -> Decibels {
    match (u32::from(value) * 1100 + 63) / 127 {
        0 => Decibels::OFF,
        tenths => Decibels((tenths as f32 - 1000.0) / 10.0),
    }
}
