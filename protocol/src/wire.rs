//! The ways by which raw bytes reach the unit and leave it.

use std::fmt;

use haasbox_unit::{MidiPort, Origin};

/// A raw source, as a script names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wire {
    /// The UDP control port: TiMax commands, or MIDI in a datagram.
    Udp,
    /// A MIDI port: a stream of bytes.
    Midi(MidiPort),
    /// The OSC port.
    Osc,
    /// The PosiStageNet port.
    Psn,
}

impl Wire {
    /// Every wire.
    pub const ALL: [Self; 5] =
        [Self::Udp, Self::Midi(MidiPort::One), Self::Midi(MidiPort::Two), Self::Osc, Self::Psn];

    /// The wire by which a request came, if it came by one.
    pub const fn of(origin: Origin) -> Option<Self> {
        match origin {
            Origin::Udp(_) => Some(Self::Udp),
            Origin::Midi(port) => Some(Self::Midi(port)),
            Origin::Osc(_) => Some(Self::Osc),
            Origin::Psn(_) => Some(Self::Psn),
            _ => None,
        }
    }

    /// Its name in a script.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Udp => "udp",
            Self::Midi(MidiPort::One) => "midi1",
            Self::Midi(MidiPort::Two) => "midi2",
            Self::Osc => "osc",
            Self::Psn => "psn",
        }
    }
}

impl fmt::Display for Wire {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
