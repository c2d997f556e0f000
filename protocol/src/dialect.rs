//! What every dialect does, whichever port or transport carries it.

use std::error::Error;
use std::fmt::Display;
use std::net::SocketAddr;
use std::sync::Arc;

use haasbox_unit::{Address, Event, Query, Request, SampleRate, Snapshot, State, Time};

use crate::{Diagnostics, Invalid};

/// A language in which the unit can be controlled. It sees one whole message at a time, and never
/// the port that the message came by.
pub trait Dialect: Sync {
    /// How each of its messages begins. The empty prefix takes whatever is left on its port.
    fn prefix(&self) -> &'static [u8] {
        b""
    }

    /// Reads one message that was sent to a unit which runs at `rate`.
    ///
    /// # Errors
    /// Why the message is not valid.
    fn decode(&self, message: &[u8], rate: SampleRate) -> Result<Decoded, DecodeError>;

    /// What a message asks for, in plain words, as `haasbox decode` prints it.
    ///
    /// # Errors
    /// Why the message is not valid.
    fn explain(&self, message: &[u8], rate: SampleRate) -> Result<String, DecodeError>;

    /// What the monitor shows for a message that is no command, such as a reply.
    fn transcribe(&self, _message: &[u8], _direction: Direction) -> Option<String> {
        None
    }

    /// A quick first look, by which a stop is found behind a flood. It may be `false` only if the
    /// message is certainly no command that stops cues, clocks, players or fades.
    fn may_stop(&self, _message: &[u8]) -> bool {
        true
    }

    /// Whom a message names, even one that is not valid.
    fn addressee(&self, _message: &[u8]) -> Address {
        Address::ANYONE
    }

    /// The reply that tells a sender what became of its message, if the dialect has one.
    fn acknowledge(&self, _verdict: &dyn Display) -> Option<Vec<u8>> {
        None
    }

    /// Makes what answers the unit's own [queries](Query) on this dialect's port.
    fn responder(&self) -> Option<Box<dyn Responder>> {
        None
    }
}

/// What a valid message asks for.
pub enum Decoded {
    /// One command.
    Request(Request),
    /// Any number of commands, which share one line of the log.
    Batch(Vec<Request>),
    /// Values to be read from the state, in the dialect's own terms.
    Question(Box<dyn Question>),
    /// A block of a [bulk dump](crate::midi::bulk) for this unit, or a request for one.
    Bulk,
    /// Nothing that a unit like this one does.
    Nothing,
}

/// A question that a dialect answers itself.
pub trait Question: Send {
    /// The replies, one message each.
    fn answer(&self, state: &State) -> Vec<Vec<u8>>;
}

/// Answers queries for one unit, and remembers who has asked to be kept up to date.
pub trait Responder: Send {
    /// The replies, one message each.
    fn answer(&mut self, query: Query, asking: &Asking<'_>) -> Vec<Vec<u8>>;

    /// Who is to be told of `event`, and in what message.
    fn notify(&self, _event: &Event, _time: Time) -> Vec<(SocketAddr, Vec<u8>)> {
        Vec::new()
    }
}

/// All that the answer to a query can depend on.
#[derive(Clone, Copy, Debug)]
pub struct Asking<'a> {
    /// Who asks, if it is over the network.
    pub asker: Option<SocketAddr>,
    /// When, on the unit's clock.
    pub time: Time,
    /// The unit, after every command that came before the query.
    pub snapshot: &'a Snapshot,
    /// Its ports and its disk.
    pub diagnostics: &'a Diagnostics,
}

/// Which way a message went.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// To the unit.
    In,
    /// From the unit.
    Out,
}

/// Why a message is not valid.
#[derive(Clone, Debug, thiserror::Error)]
pub enum DecodeError {
    /// The fault in a binary message.
    #[error(transparent)]
    Invalid(#[from] Invalid),
    /// An error of the dialect's own type, which can quote the message.
    #[error(transparent)]
    Other(Arc<dyn Error + Send + Sync>),
}

impl DecodeError {
    /// Wraps an error of a dialect's own type.
    pub fn other(error: impl Error + Send + Sync + 'static) -> Self {
        Self::Other(Arc::new(error))
    }
}
