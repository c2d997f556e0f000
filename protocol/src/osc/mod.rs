//! Open Sound Control: ADM-OSC 1.0, and the plain words as addresses under `/haasbox`.

mod adm;
mod bundle;
mod native;
mod pattern;

pub use bundle::messages;
use haasbox_unit::{Command, State};
use rosc::{OscMessage, OscPacket, OscType};

use super::words::Words;

/// Arrays mean nothing here, and freeing one takes stack in proportion to its depth.
const MOST_BRACKETS: usize = 256;

/// What a message asks for.
pub enum Meaning {
    /// A change.
    Command(Command),
    /// A value to be sent back.
    Question(Question),
}

/// A message without arguments, to be sent back with them.
pub enum Question {
    /// One of ADM-OSC.
    Adm(adm::Question),
    /// One under `/haasbox`.
    Native(native::Question),
}

impl Question {
    /// The replies, one datagram each.
    pub fn answer(&self, state: &State) -> Vec<Vec<u8>> {
        match self {
            Self::Adm(question) => question.answer(state),
            Self::Native(question) => vec![question.answer(state)],
        }
    }
}

/// Reads one message, as [`messages`] gives it.
pub fn decode(message: &[u8]) -> Result<Meaning, String> {
    let OscMessage { addr, args } = read(message)?;
    let meaning = match addr.split('/').collect::<Vec<_>>()[1..] {
        ["adm", ref path @ ..] => adm::decode(path, &args),
        ["haasbox", ref path @ ..] => native::decode(path, &args),
        _ => Err("an address begins with /adm or /haasbox".into()),
    };
    meaning.map_err(|reason| format!("{addr}: {reason}"))
}

/// What each message in a datagram asks for, in plain words.
///
/// # Errors
/// Why the datagram, or the first such message in it, is not valid.
pub fn explain(datagram: &[u8]) -> Result<Vec<String>, String> {
    let explain = |message| match decode(message)? {
        Meaning::Command(command) => Ok(Words(&command).to_string()),
        Meaning::Question(_) => Ok(format!("asks for {}", read(message)?.addr)),
    };
    messages(datagram)?.into_iter().map(explain).collect()
}

/// A message's address and arguments, whatever they mean.
pub fn transcribe(message: &[u8]) -> Option<String> {
    let OscMessage { addr, args } = read(message).ok()?;
    Some(args.iter().filter_map(as_word).fold(addr, |line, word| line + " " + &word))
}

/// The answer to a question that has no value of its own to send back.
pub fn text_reply(text: String) -> Vec<u8> {
    write("/haasbox/reply".into(), vec![text.into()])
}

fn read(message: &[u8]) -> Result<OscMessage, String> {
    if message.iter().filter(|&&byte| byte == b'[').count() > MOST_BRACKETS {
        return Err("the message is full of arrays".into());
    }
    // Early senders leave out the list of types when it is empty.
    match rosc::decoder::decode_udp(message) {
        Ok((_, OscPacket::Message(message))) => Ok(message),
        _ => match rosc::decoder::decode_udp(&[message, b",\0\0\0"].concat()) {
            Ok((_, OscPacket::Message(message))) if message.args.is_empty() => Ok(message),
            _ => Err("not an OSC message, or one that is cut short".into()),
        },
    }
}

fn write(addr: String, args: Vec<OscType>) -> Vec<u8> {
    let mut bytes = Vec::new();
    let Ok(_) =
        rosc::encoder::encode_into(&OscPacket::Message(OscMessage { addr, args }), &mut bytes);
    bytes
}

/// Senders mix the kinds of number freely.
fn as_number(argument: &OscType) -> Option<f32> {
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

fn as_word(argument: &OscType) -> Option<String> {
    match argument {
        OscType::String(text) => Some(text.clone()),
        OscType::Int(number) => Some(number.to_string()),
        OscType::Float(f32::NEG_INFINITY) => Some("off".into()),
        _ => as_number(argument).map(|number| number.to_string()),
    }
}
