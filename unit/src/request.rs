//! A command in its envelope: whom it is for, where it came from, and what became of it.

use std::net::SocketAddr;

use arrayvec::ArrayVec;

use crate::{Command, Refusal};

/// A command as one message carries it.
#[derive(Clone, Debug, PartialEq)]
pub struct Request {
    /// What to do.
    pub command: Command,
    /// Who is to do it.
    pub address: Address,
    /// The message to send back when the command's fade has ended.
    pub receipt: Option<Receipt>,
}

impl<T: Into<Command>> From<T> for Request {
    fn from(command: T) -> Self {
        Self { command: command.into(), address: Address::ANYONE, receipt: None }
    }
}

/// A complete MIDI message that says that a command has finished.
pub type Receipt = ArrayVec<u8, 96>;

/// The device that a MIDI system-exclusive message is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Address {
    /// An individual ID up to 6FH, a group ID up to 7EH, or 7FH for all.
    pub device: u8,
    /// The kind of equipment, as a MIDI Show Control command format, or 7FH for all.
    pub format: u8,
}

impl Address {
    /// The device ID, and the format, that everything answers to.
    pub const ALL_CALL: u8 = 0x7F;
    /// The address that every device answers to.
    pub const ANYONE: Self = Self { device: Self::ALL_CALL, format: Self::ALL_CALL };
}

/// One of the unit's two pairs of MIDI sockets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum MidiPort {
    /// Port 1.
    One,
    /// Port 2.
    Two,
}

impl MidiPort {
    /// Both, in order.
    pub const BOTH: [Self; 2] = [Self::One, Self::Two];

    /// 0 for port 1, 1 for port 2.
    pub const fn index(self) -> usize {
        self as usize
    }
}

/// Where a request came from, and so where its answers go.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Origin {
    /// A MIDI port.
    Midi(MidiPort),
    /// The host's MIDI, which counts as whichever port the settings say.
    Host,
    /// A sender on the UDP control port.
    Udp(SocketAddr),
    /// A sender on the OSC port.
    Osc(SocketAddr),
    /// A tracking system that speaks PosiStageNet.
    Psn(SocketAddr),
    /// Plain words, or the program that holds the unit.
    Local,
}

/// What became of a request.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Outcome {
    /// It was carried out.
    Applied,
    /// It was for another device or MIDI channel, or means nothing to this unit as it is set up.
    Ignored,
    /// It changed nothing, for this reason.
    Refused(Refusal),
}

impl From<Result<(), Refusal>> for Outcome {
    fn from(result: Result<(), Refusal>) -> Self {
        result.map_or_else(Self::Refused, |()| Self::Applied)
    }
}
