//! What the router gives the ports to send.

use std::net::{IpAddr, SocketAddr, SocketAddrV4};

use haasbox_protocol::Wire;
use haasbox_unit::{MidiPort, Time};

use crate::report::Report;

/// Bytes that are to leave the unit.
pub(crate) struct Message {
    pub(crate) time: Time,
    pub(crate) destination: Destination,
    pub(crate) bytes: Vec<u8>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Destination {
    Midi(MidiPort),
    /// Back to somebody who wrote to the control port.
    Sender(SocketAddr),
    /// Back to the computer of somebody who wrote to the OSC port.
    Osc(IpAddr),
    /// To an address that a command named, which the user must have allowed.
    Equipment(SocketAddrV4),
    /// Only into the log: the answer to a question that came by no port.
    Log,
}

impl Destination {
    pub(crate) fn midi_port(self) -> Option<MidiPort> {
        if let Self::Midi(port) = self { Some(port) } else { None }
    }
}

impl From<Message> for Report {
    fn from(Message { time, destination, bytes }: Message) -> Self {
        let wire = match destination {
            Destination::Midi(port) => Wire::Midi(port),
            Destination::Osc(_) => Wire::Osc,
            _ => Wire::Udp,
        };
        Self::Sent { time, wire, bytes }
    }
}
