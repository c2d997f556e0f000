//! The ways by which raw bytes reach the unit and leave it.

use std::fmt;

use haasbox_unit::MidiPort;

/// A raw source, as a script names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wire {
    /// The UDP control port: TiMax commands, or MIDI in a datagram.
    Udp,
    /// A MIDI port: a stream of bytes.
    Midi(MidiPort),
}

impl Wire {
    /// Every wire.
    pub const ALL: [Self; 3] = [Self::Udp, Self::Midi(MidiPort::One), Self::Midi(MidiPort::Two)];

    /// Its name in a script.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Udp => "udp",
            Self::Midi(MidiPort::One) => "midi1",
            Self::Midi(MidiPort::Two) => "midi2",
        }
    }
}

impl fmt::Display for Wire {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
