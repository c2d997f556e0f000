//! Plain MIDI messages, which mean what the unit's settings say.

use crate::image::ImageCommand;
use crate::{Channel, Control, Decibels, Fade, Group, Index, Level, MidiPort, Origin, Outcome};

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

impl Control {
    pub(crate) fn midi(&mut self, command: MidiCommand, origin: Origin) -> Outcome {
        let device = &self.state.device;
        let port = match origin {
            Origin::Midi(port) => port,
            Origin::Host => device.host_port,
            _ => MidiPort::One,
        };
        let listens_to = |channel| device.settings.midi_channel.is_none_or(|only| only == channel);
        let triggers_on = |channel| device.settings.triggers_on_any_channel || listens_to(channel);
        match command {
            MidiCommand::Controller { channel, number, value } if listens_to(channel) => {
                self.controller(port, number, value.min(127))
            }
            MidiCommand::Note { channel, key, velocity: 0x40.. } if triggers_on(channel) => {
                self.note_trigger(channel, key)
            }
            MidiCommand::Program { channel, number } if triggers_on(channel) => {
                self.program_trigger(port, channel, number)
            }
            MidiCommand::Clock => self.timing_clock().into(),
            _ => Outcome::Ignored,
        }
    }

    /// A controller that was assigned to a submaster drives it. Otherwise a TiMax's table applies.
    fn controller(&mut self, port: MidiPort, number: u8, value: u8) -> Outcome {
        let device = &self.state.device;
        let (group, level) = match (device.settings.groups.group_of(number), port) {
            (Some(group), _) => (Some(group), Level::Step(value)),
            (None, MidiPort::One) => (Group::new(number), timax_level(value).into()),
            (None, MidiPort::Two) => {
                let input = Channel::new(number).filter(|_| device.triggers.tracking);
                return input.map_or(Outcome::Ignored, |input| {
                    let (number, time) = (value.into(), None);
                    self.image(&ImageCommand::Recall { input, number, time, tracked: false }).into()
                });
            }
        };
        group.map_or(Outcome::Ignored, |group| {
            self.fade_groups(group.into(), level, Fade::NONE);
            Outcome::Applied
        })
    }
}

/// A TiMax spreads 0 to 127 over its own 0 to 1100: off, then tenths of a decibel up to +10 dB.
fn timax_level(value: u8) -> Decibels {
    match (u32::from(value) * 1100 + 63) / 127 {
        0 => Decibels::OFF,
        tenths => Decibels((tenths as f32 - 1000.0) / 10.0),
    }
}
