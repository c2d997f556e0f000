//! MIDI as a dialect.

use haasbox_unit::{Address, SampleRate};

use super::{addressee, bulk, decode, explain, unwrap_datagram};
use crate::words::Words;
use crate::{DecodeError, Decoded, Dialect, Direction};

/// Plain MIDI, and all that travels in system exclusive.
pub(crate) struct Midi;

impl Dialect for Midi {
    fn decode(&self, message: &[u8], _: SampleRate) -> Result<Decoded, DecodeError> {
        Ok(match decode(message)? {
            Some(request) => Decoded::Request(request),
            None if bulk::own(message).is_some() => Decoded::Bulk,
            None => Decoded::Nothing,
        })
    }

    fn explain(&self, message: &[u8], _: SampleRate) -> Result<String, DecodeError> {
        let (request, name) = (decode(message)?, explain(message).unwrap_or_default());
        Ok(match request {
            Some(request) => format!("{}  # {name}", Words(&request.command)),
            None => name,
        })
    }

    fn transcribe(&self, message: &[u8], _: Direction) -> Option<String> {
        explain(message)
    }

    fn addressee(&self, message: &[u8]) -> Address {
        addressee(unwrap_datagram(message).unwrap_or(message))
    }
}
