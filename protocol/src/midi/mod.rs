//! MIDI as it is on a wire, and the way in to every dialect that travels on it.
//!
//! A [`Parser`] cuts a stream into whole messages, and [`decode`] turns one of those into a request
//! without allocating, so the audio thread can do it for the host's MIDI.

pub mod bulk;
mod dialect;
mod explain;
mod parser;
mod plain;
mod realtime;

use haasbox_unit::{Address, Command, Request};

pub(crate) use self::dialect::Midi;
pub use self::explain::explain;
pub use self::parser::Parser;
use crate::midi_message::form::Meaning;
use crate::midi_message::{END, START, UNIVERSAL_REAL_TIME, exclusive, length_of};
use crate::{Invalid, audiobox, msc};

const ACTIVE_SENSING: u8 = 0xFE;
const SYSTEM_RESET: u8 = 0xFF;

/// What a grandMA puts before a length and its MIDI.
const GRAND_MA: &[u8] = b"GMA\0MSC\0";

const NEVER_ENDED: Invalid =
    Invalid::Malformed { command: "system exclusive", problem: "it was never ended with F7" };

/// Reads one whole message, which is `None` if it is valid but asks nothing of a unit like this.
/// System exclusive may come without its F0 and F7, as some hosts pass it on.
pub fn decode(message: &[u8]) -> Result<Option<Request>, Invalid> {
    Ok(match read(message)? {
        Meaning::Request(_, request) => Some(request),
        Meaning::Other(_) => None,
    })
}

/// The one message that carries `command` to the unit with this ID, if there is one. A level in
/// decibels becomes the nearest step of the default gain table.
pub fn encode(command: &Command, device_id: u8) -> Option<Vec<u8>> {
    let message = plain::encode(command)
        .or_else(|| realtime::encode(command, device_id))
        .or_else(|| msc::encode(command, device_id))
        .or_else(|| audiobox::encode(command, device_id))?;
    // Whatever does not fit its field shows as a message that cannot be read back.
    matches!(decode(&message), Ok(Some(_))).then_some(message)
}

/// The MIDI in a datagram, if that is what it holds.
pub fn unwrap_datagram(datagram: &[u8]) -> Option<&[u8]> {
    match datagram.strip_prefix(GRAND_MA) {
        // Consoles disagree on what the length counts, so it is skipped.
        Some(rest) => rest.get(size_of::<u32>()..).filter(|stream| !stream.is_empty()),
        None => datagram.starts_with(&[START]).then_some(datagram),
    }
}

/// Whom a message names, whether or not the rest of it can be read.
fn addressee(message: &[u8]) -> Address {
    match *message.strip_prefix(&[START]).unwrap_or(message) {
        [UNIVERSAL_REAL_TIME, device, msc::SUB_ID, format, ..] => Address { device, format },
        [UNIVERSAL_REAL_TIME, device, ..] => Address { device, ..Address::ANYONE },
        ref body => match body.strip_prefix(&audiobox::HEADER) {
            Some(&[device, ..]) => Address { device, ..Address::ANYONE },
            _ => Address::ANYONE,
        },
    }
}

/// A message as echo repeats it: in full, unless it only concerns the cable that it came by.
pub fn echo(message: &[u8]) -> Option<Vec<u8>> {
    match message {
        [] | [ACTIVE_SENSING | SYSTEM_RESET, ..] => None,
        [START | ..0x80, ..] => body(message).ok().map(|body| exclusive(&[body])),
        [status, ..] => message.get(..length_of(*status)).map(Vec::from),
    }
}

fn read(message: &[u8]) -> Result<Meaning, Invalid> {
    match *message {
        [] => Err(Invalid::Length { command: "a MIDI message", length: 0 }),
        [START | ..0x80, ..] => read_exclusive(body(message)?),
        [status, ref data @ ..] => plain::read(status, data),
    }
}

/// What stands between F0 and F7.
fn body(message: &[u8]) -> Result<&[u8], Invalid> {
    let body = match message {
        [START, body @ .., END] => body,
        [START, ..] => return Err(NEVER_ENDED),
        [body @ .., END] | body => body,
    };
    let problem = "a byte inside it is above 7F";
    body.is_ascii()
        .then_some(body)
        .ok_or(Invalid::Malformed { command: "system exclusive", problem })
}

fn read_exclusive(body: &[u8]) -> Result<Meaning, Invalid> {
    match *body {
        [] => Err(Invalid::Length { command: "system exclusive", length: 2 }),
        [UNIVERSAL_REAL_TIME, device, msc::SUB_ID, ref rest @ ..] => {
            msc::read(device, rest, audiobox::read_set)
        }
        [UNIVERSAL_REAL_TIME, device, ref rest @ ..] => realtime::read(device, rest),
        _ if body.starts_with(&audiobox::HEADER) => audiobox::read(body),
        _ => Ok(Meaning::Other(match bulk::read(body)? {
            Some(_) => "BULK DUMP",
            None => "system exclusive for other equipment",
        })),
    }
}
