//! Plain words in a datagram, as a dialect.

use std::borrow::Cow;
use std::fmt::Display;

use haasbox_unit::{Command, SampleRate};

use super::{DATAGRAM_PREFIX, TooLong, Words, check_length, may_stop, parse};
use crate::{DecodeError, Decoded, Dialect, Direction, Printable};

/// `do` and a command, answered by `ok` or by the reason why not.
pub(crate) struct PlainWords;

impl Dialect for PlainWords {
    fn prefix(&self) -> &'static [u8] {
        DATAGRAM_PREFIX
    }

    fn decode(&self, message: &[u8], _: SampleRate) -> Result<Decoded, DecodeError> {
        Ok(Decoded::Request(command(message)?.into()))
    }

    fn explain(&self, message: &[u8], _: SampleRate) -> Result<String, DecodeError> {
        Ok(Words(&command(message)?).to_string())
    }

    fn transcribe(&self, message: &[u8], direction: Direction) -> Option<String> {
        let text = str::from_utf8(message).ok().filter(|text| !text.contains(char::is_control))?;
        (direction == Direction::Out).then(|| Printable(text).to_string())
    }

    fn may_stop(&self, message: &[u8]) -> bool {
        text(message).is_ok_and(|text| may_stop(&text))
    }

    fn acknowledge(&self, verdict: &dyn Display) -> Option<Vec<u8>> {
        Some(verdict.to_string().into_bytes())
    }
}

fn text(message: &[u8]) -> Result<Cow<'_, str>, TooLong> {
    let text = String::from_utf8_lossy(message.strip_prefix(DATAGRAM_PREFIX).unwrap_or(message));
    check_length(&text)?;
    Ok(text)
}

fn command(message: &[u8]) -> Result<Command, DecodeError> {
    parse(&text(message).map_err(DecodeError::other)?).map_err(DecodeError::other)
}
