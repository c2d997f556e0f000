//! The one vocabulary into which every dialect is decoded.

use crate::clock::ClockCommand;
use crate::device::{DeviceCommand, MidiCommand};
use crate::eq::EqCommand;
use crate::group::GroupCommand;
use crate::headphones::HeadphonesCommand;
use crate::image::ImageCommand;
use crate::master::MasterCommand;
use crate::mixer::MixCommand;
use crate::playback::PlaybackCommand;
use crate::query::Query;
use crate::reverb::ReverbCommand;
use crate::show::ShowCommand;
use crate::stage::StageCommand;
use crate::value::{Behaviour, Effect};
use crate::{State, Time};

/// Something for the unit to do, in physical units.
///
/// A command owns no heap memory, so the audio thread can decode one, copy it and drop it.
#[derive(Clone, Debug, PartialEq)]
pub enum Command {
    /// Sources, inputs, crosspoints and outputs.
    Mix(MixCommand),
    /// Groups.
    Group(GroupCommand),
    /// The master fader and the bypass.
    Master(MasterCommand),
    /// Whole matrix rows that place an input on the stage.
    Image(ImageCommand),
    /// Loudspeakers, sources and the listener, by their place in the room.
    Stage(StageCommand),
    /// Input and output EQ.
    Eq(EqCommand),
    /// The reverb engines.
    Reverb(ReverbCommand),
    /// The preview of the loudspeakers on headphones.
    Headphones(HeadphonesCommand),
    /// The players and the recorder.
    Playback(PlaybackCommand),
    /// Shows and their cues.
    Show(ShowCommand),
    /// Clocks and timecode.
    Clock(ClockCommand),
    /// The unit as a piece of equipment.
    Device(DeviceCommand),
    /// A plain MIDI message, whose meaning depends on the unit's settings.
    Midi(MidiCommand),
    /// A question, to be answered where it came from.
    Query(Query),
}

/// Makes each kind of command convertible to a [`Command`], and passes questions about its
/// behaviour on to it.
macro_rules! kinds {
    ($($variant:ident($kind:ty)),* $(,)?) => {
        $(impl From<$kind> for Command {
            fn from(command: $kind) -> Self {
                Self::$variant(command)
            }
        })*

        impl Command {
            /// What it would change on a unit that is in `state`, and how long that would take.
            pub fn effect(&self, state: &State) -> Effect {
                match self {
                    $(Self::$variant(command) => command.effect(state),)*
                }
            }

            /// Makes it take `time`, if it is of a kind that can take any.
            pub fn set_duration(&mut self, time: Time) {
                match self {
                    $(Self::$variant(command) => command.set_duration(time),)*
                }
            }

            /// The command with which GO_OFF takes out what this one brought in.
            pub(crate) fn fade_out(&self, state: &State) -> Option<Self> {
                match self {
                    $(Self::$variant(command) => command.fade_out(state),)*
                }
            }
        }
    };
}

kinds!(
    Mix(MixCommand),
    Group(GroupCommand),
    Master(MasterCommand),
    Image(ImageCommand),
    Stage(StageCommand),
    Eq(EqCommand),
    Reverb(ReverbCommand),
    Headphones(HeadphonesCommand),
    Playback(PlaybackCommand),
    Show(ShowCommand),
    Clock(ClockCommand),
    Device(DeviceCommand),
    Midi(MidiCommand),
    Query(Query),
);
