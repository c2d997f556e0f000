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

macro_rules! command_from {
    ($($variant:ident($kind:ty)),* $(,)?) => {$(
        impl From<$kind> for Command {
            fn from(command: $kind) -> Self {
                Self::$variant(command)
            }
        }
    )*};
}

command_from!(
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
