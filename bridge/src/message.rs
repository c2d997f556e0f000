//! Who the unit talks to, and what the router gives the ports to send.

use std::net::{SocketAddr, SocketAddrV4};

use haasbox_protocol::{Service, Wire};
use haasbox_unit::{MidiPort, Origin, Time};

use crate::report::Report;

/// The sender of a message. Unlike the unit's [`Origin`], it tells one service from another on
/// the same wire, so that a reply leaves by the port that its question came by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Peer {
    /// The program that holds the unit, or a cue.
    Local,
    /// The host's MIDI.
    Host,
    Midi(MidiPort),
    Network(&'static Service, SocketAddr),
}

impl Peer {
    pub(crate) fn origin(self) -> Origin {
        match self {
            Self::Local => Origin::Local,
            Self::Host => Origin::Host,
            Self::Midi(port) => Origin::Midi(port),
            Self::Network(service, address) => service.origin(address),
        }
    }
}

/// A sender on the network is taken to have used the first service of its wire.
impl From<Origin> for Peer {
    fn from(origin: Origin) -> Self {
        match origin {
            Origin::Local => Self::Local,
            Origin::Host => Self::Host,
            Origin::Midi(port) => Self::Midi(port),
            Origin::Udp(address) | Origin::Osc(address) | Origin::Psn(address) => {
                let service = Wire::of(origin).and_then(Service::on);
                service.map_or(Self::Local, |service| Self::Network(service, address))
            }
        }
    }
}

/// Bytes that are to leave the unit.
pub(crate) struct Message {
    pub(crate) time: Time,
    pub(crate) destination: Destination,
    pub(crate) bytes: Vec<u8>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Destination {
    Midi(MidiPort),
    /// Back to somebody who wrote to this service.
    Reply(&'static Service, SocketAddr),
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
            Destination::Reply(service, _) => service.wire(),
            Destination::Equipment(_) | Destination::Log => Wire::Udp,
        };
        Self::Sent { time, wire, bytes }
    }
}
