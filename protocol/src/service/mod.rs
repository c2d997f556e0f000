//! The table of what each network port speaks.
//!
//! A service knows nothing of sockets: a transport hands it whole packets, whether they came as
//! datagrams or were cut from a stream. Two services can share dialects, and a wire.

mod frame;

use std::fmt;
use std::hash::{Hash, Hasher};
use std::net::SocketAddr;

use haasbox_unit::{Origin, SampleRate};

use self::frame::Framing;
pub use self::frame::{Frame, MidiStream};
use crate::midi::Midi;
use crate::{DecodeError, Dialect, Direction, Responder, Wire};
use crate::{adm, osc, osc_words, psn, timax, words};

/// The UDP control port.
pub static CONTROL: Service = Service {
    name: "UDP",
    wire: Wire::Udp,
    framing: Framing::WholeOrMidi,
    dialects: &[&words::PlainWords, &timax::Timax],
};

/// The OSC port.
pub static OSC: Service = Service {
    name: "OSC",
    wire: Wire::Osc,
    framing: Framing::Osc,
    dialects: &[&adm::AdmOsc, &osc_words::OscWords],
};

/// The trackers' port.
pub static PSN: Service =
    Service { name: "PSN", wire: Wire::Psn, framing: Framing::Whole, dialects: &[&psn::Psn] };

/// Every service. The first on each wire is the one that a script reaches by that wire's name.
pub static ALL: &[&Service] = &[&CONTROL, &OSC, &PSN];

/// The dialects of one port, and how its packets are cut into their messages.
pub struct Service {
    name: &'static str,
    wire: Wire,
    framing: Framing,
    /// A message belongs to the first whose prefix it has.
    dialects: &'static [&'static dyn Dialect],
}

impl Service {
    /// The service that a script reaches by `wire`. A MIDI port has a [`MidiStream`] instead.
    pub fn on(wire: Wire) -> Option<&'static Self> {
        ALL.iter().copied().find(|service| service.wire == wire)
    }

    /// What the user is told that the port is for. No two services have the same name.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The kind of bytes that it carries, as the log and scripts say it.
    pub fn wire(&self) -> Wire {
        self.wire
    }

    /// How the unit and the log know a sender on this service.
    pub fn origin(&self, sender: SocketAddr) -> Origin {
        match self.wire {
            Wire::Osc => Origin::Osc(sender),
            Wire::Psn => Origin::Psn(sender),
            Wire::Udp | Wire::Midi(_) => Origin::Udp(sender),
        }
    }

    /// The messages in a packet, in order. None is decoded yet, so this is quick.
    pub fn split(&self, packet: &[u8]) -> Vec<Frame> {
        self.framing.split(packet, self.dialects)
    }

    /// What each message in a packet asks for, in plain words.
    ///
    /// # Errors
    /// Why the packet, or the first such message in it, is not valid.
    pub fn explain(&self, packet: &[u8], rate: SampleRate) -> Result<Vec<String>, DecodeError> {
        self.split(packet).iter().map(|frame| frame.explain(rate)).collect()
    }

    /// Makes what answers queries on this service, if any of its dialects can ask one.
    pub fn responder(&self) -> Option<Box<dyn Responder>> {
        self.dialects.iter().find_map(|dialect| dialect.responder())
    }

    fn transcribe(&self, message: &[u8], direction: Direction) -> Option<String> {
        let own = self.dialects.iter().find_map(|dialect| dialect.transcribe(message, direction));
        own.or_else(|| match self.framing {
            Framing::Whole => None,
            Framing::WholeOrMidi => Midi.transcribe(message, direction),
            Framing::Osc => osc::transcribe(message),
        })
    }
}

/// One line on a message that is no command, if it can be made out. The message need not be
/// valid, nor come from a sender who is allowed.
pub fn transcribe(wire: Wire, message: &[u8], direction: Direction) -> Option<String> {
    let text = match wire {
        Wire::Midi(_) => Midi.transcribe(message, direction),
        _ => (ALL.iter().filter(|service| service.wire == wire))
            .find_map(|service| service.transcribe(message, direction)),
    };
    text?.lines().next().map(String::from)
}

impl PartialEq for Service {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Eq for Service {}

impl Hash for Service {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name.hash(state);
    }
}

impl fmt::Debug for Service {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}
