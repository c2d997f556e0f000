//! Open Sound Control's packets, on which several dialects are built.

mod bundle;
pub(crate) mod pattern;

use std::error::Error;

pub(crate) use bundle::messages;
use rosc::{OscMessage, OscPacket, OscType};

use crate::printable::excerpt;
use crate::words::Words;
use crate::{DecodeError, Decoded};

/// Arrays mean nothing here, and freeing one takes stack in proportion to its depth.
const MOST_ARRAYS: usize = 16;
/// How many characters of an address an error quotes, and of a message the monitor shows.
const QUOTED: usize = 512;

/// Why some bytes are not OSC that any dialect could read.
#[derive(Debug, thiserror::Error)]
pub(crate) enum OscError {
    #[error("not an OSC message, or one that is cut short")]
    NotOsc,
    #[error("the message is full of arrays")]
    TooManyArrays,
    #[error("the OSC bundle is cut short")]
    BundleCutShort,
    #[error("OSC bundles can be nested at most {} deep", bundle::DEEPEST)]
    TooDeep,
    #[error("an address begins with {}", .0.join(" or "))]
    Foreign(Vec<String>),
}

impl From<OscError> for DecodeError {
    fn from(error: OscError) -> Self {
        Self::other(error)
    }
}

/// What is wrong with a message, after the address that it was sent to.
#[derive(Debug, thiserror::Error)]
#[error("{address}: {problem}")]
struct AddressedError<E> {
    address: String,
    problem: E,
}

/// One message.
pub(crate) struct Message {
    pub(crate) address: String,
    pub(crate) args: Vec<OscType>,
}

impl Message {
    /// The parts of the address between its slashes.
    pub(crate) fn path(&self) -> Vec<&str> {
        self.address.split('/').skip(1).collect()
    }

    pub(crate) fn error(&self, problem: impl Error + Send + Sync + 'static) -> DecodeError {
        DecodeError::other(AddressedError { address: excerpt(&self.address, QUOTED), problem })
    }
}

/// How a dialect that is built on OSC finds what a message asks for.
type Interpret<E> = fn(&Message) -> Result<Decoded, E>;

/// [`Dialect::decode`](crate::Dialect::decode), for such a dialect.
pub(crate) fn decode<E>(message: &[u8], interpret: Interpret<E>) -> Result<Decoded, DecodeError>
where
    E: Error + Send + Sync + 'static,
{
    let message = read(message)?;
    interpret(&message).map_err(|problem| message.error(problem))
}

/// [`Dialect::explain`](crate::Dialect::explain), for one whose messages are commands or questions.
pub(crate) fn explain<E>(message: &[u8], interpret: Interpret<E>) -> Result<String, DecodeError>
where
    E: Error + Send + Sync + 'static,
{
    let message = read(message)?;
    Ok(match interpret(&message).map_err(|problem| message.error(problem))? {
        Decoded::Request(request) => Words(&request.command).to_string(),
        _ => format!("asks for {}", excerpt(&message.address, QUOTED)),
    })
}

/// Reads one message, as [`messages`] gives it. This is the only call of rosc's decoder, which
/// recurses into bundles and arrays without limit, so it is shown no bundle and few arrays.
pub(crate) fn read(message: &[u8]) -> Result<Message, OscError> {
    if !message.starts_with(b"/") {
        return Err(OscError::NotOsc);
    }
    if type_tags(message).filter(|&&tag| tag == b'[').count() > MOST_ARRAYS {
        return Err(OscError::TooManyArrays);
    }
    let decode = |bytes: &[u8]| match rosc::decoder::decode_udp(bytes) {
        Ok((_, OscPacket::Message(OscMessage { addr, args }))) => {
            Some(Message { address: addr, args })
        }
        _ => None,
    };
    // Early senders leave out the list of types when it is empty.
    let untyped = || decode(&[message, b",\0\0\0"].concat()).filter(|read| read.args.is_empty());
    decode(message).or_else(untyped).ok_or(OscError::NotOsc)
}

/// The string that follows the address and its padding.
fn type_tags(message: &[u8]) -> impl Iterator<Item = &u8> {
    let address = message.iter().take_while(|&&byte| byte != 0).count();
    message.iter().skip((address + 1).next_multiple_of(4)).take_while(|&&byte| byte != 0)
}

pub(crate) fn write(addr: String, args: Vec<OscType>) -> Vec<u8> {
    let mut bytes = Vec::new();
    let Ok(_) =
        rosc::encoder::encode_into(&OscPacket::Message(OscMessage { addr, args }), &mut bytes);
    bytes
}

/// A message's address and arguments on one line, whatever they mean.
pub(crate) fn transcribe(message: &[u8]) -> Option<String> {
    let Message { address, args } = read(message).ok()?;
    let words = args.iter().filter_map(as_word).take(QUOTED);
    let line = words.fold(address, |line, word| line + " " + &word);
    // An answer in words has its summary on the first line, and details that are indented.
    Some(excerpt(line.split("\n  ").next()?, QUOTED))
}

/// Senders mix the kinds of number freely.
pub(crate) fn as_number(argument: &OscType) -> Option<f32> {
    let number = match *argument {
        OscType::Float(number) => number,
        OscType::Double(number) => number as f32,
        OscType::Int(number) => number as f32,
        OscType::Long(number) => number as f32,
        OscType::Bool(on) => on.into(),
        _ => return None,
    };
    (!number.is_nan()).then_some(number)
}

pub(crate) fn as_word(argument: &OscType) -> Option<String> {
    match argument {
        OscType::String(text) => Some(text.clone()),
        OscType::Int(number) => Some(number.to_string()),
        OscType::Float(f32::NEG_INFINITY) => Some("off".into()),
        _ => as_number(argument).map(|number| number.to_string()),
    }
}
