//! Any MIDI message in words, for the monitor.

use haasbox_unit::{Address, Time};

use super::{Parser, body, bulk, read, unwrap_datagram};
use crate::audiobox;
use crate::midi_message::UNIVERSAL_REAL_TIME;
use crate::midi_message::form::Meaning;

/// What some MIDI is called and whom it is for, with a semicolon between messages. `None` unless
/// all of it is valid; [`decode`](super::decode) says why a message is not.
pub fn explain(bytes: &[u8]) -> Option<String> {
    let bytes = unwrap_datagram(bytes).unwrap_or(bytes);
    // Without its F0, only these beginnings tell system exclusive from other protocols.
    if bytes.starts_with(&[UNIVERSAL_REAL_TIME]) || bytes.starts_with(&audiobox::HEADER) {
        return describe(bytes);
    }
    let (mut parser, mut meanings) = (Parser::default(), Vec::new());
    for &byte in bytes {
        if let Some(message) = parser.push(byte, Time::ZERO) {
            meanings.push(describe(message.ok()?)?);
        }
    }
    (parser.finish().is_none() && !meanings.is_empty()).then(|| meanings.join("; "))
}

fn describe(message: &[u8]) -> Option<String> {
    if let Ok(Some(bulk)) = body(message).and_then(bulk::read) {
        return Some(bulk.to_string());
    }
    // A notice can quote a notice, to any depth, so only the first quotation is read.
    let quoted = audiobox::completed(message)
        .and_then(|original| Some(format!(" of {}{}", name(&original)?, details(&original))));
    Some(format!("{}{}", name(message)?, quoted.unwrap_or_else(|| details(message))))
}

fn name(message: &[u8]) -> Option<&'static str> {
    let (Meaning::Request(name, _) | Meaning::Other(name)) = read(message).ok()?;
    Some(name)
}

fn details(message: &[u8]) -> String {
    match *message {
        [status @ 0x80..=0xEF, ref data @ ..] => {
            format!(" on channel {}:{}", (status & 0x0F) + 1, numbers(data))
        }
        [0xF1..=0xFF, ref data @ ..] if !data.is_empty() => format!(":{}", numbers(data)),
        _ => destination(super::addressee(message)),
    }
}

fn numbers(data: &[u8]) -> String {
    data.iter().map(|byte| format!(" {byte}")).collect()
}

fn destination(Address { device, format }: Address) -> String {
    let device = match device {
        Address::ALL_CALL => String::new(),
        0x70.. => format!(" to group ID {device:02X}H"),
        _ => format!(" to device {device}"),
    };
    let kind = match format {
        0x13 | Address::ALL_CALL => return device,
        0x01..=0x0F => "lighting",
        0x10..=0x1F => "sound",
        0x20..=0x2F => "machinery",
        0x30..=0x3F => "video",
        0x40..=0x4F => "projection",
        0x50..=0x5F => "process control",
        0x60..=0x6F => "pyro",
        _ => "undefined",
    };
    format!("{device} (format {format:02X}H, {kind})")
}
