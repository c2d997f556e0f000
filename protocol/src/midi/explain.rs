//! Any MIDI message in words, for the monitor.

use haasbox_unit::{Address, Time};

use super::form::Meaning;
use super::{Parser, UNIVERSAL_REAL_TIME, read, unwrap_datagram};
use crate::audiobox;

/// What some MIDI is called and whom it is for, with a semicolon between messages. `None` unless
/// all of it is sound; [`decode`](super::decode) says why a message is not.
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
    let name = match read(message).ok()? {
        Meaning::Bulk(bulk) => return Some(bulk.to_string()),
        Meaning::Request(name, _) | Meaning::Other(name) => name,
    };
    let details = match *message {
        [status @ 0x80..=0xEF, ref data @ ..] => {
            format!(" on channel {}:{}", (status & 0x0F) + 1, numbers(data))
        }
        [0xF1..=0xFF, ref data @ ..] if !data.is_empty() => format!(":{}", numbers(data)),
        _ => match audiobox::completed(message).and_then(|original| describe(&original)) {
            Some(original) => format!(" of {original}"),
            None => destination(super::addressee(message)),
        },
    };
    Some(format!("{name}{details}"))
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
