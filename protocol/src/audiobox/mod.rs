//! The Richmond AudioBox: an AB64 that also takes the commands of the 16-channel models.
//!
//! Its commands come in two envelopes: its own system exclusive, and MIDI Show Control's SET.

mod encode;
mod eq;
mod exclusive;
mod set;
mod values;

use haasbox_unit::{Address, Receipt, Request};

pub(super) use self::encode::encode;
use crate::midi_message::form::Meaning;
use crate::midi_message::{self, END, START};
use crate::{Invalid, msc};

/// The manufacturer's ID and the device type.
pub(super) const HEADER: [u8; 4] = [0x00, 0x00, 0x40, 0x02];
/// F0, the header, the two device IDs and F7.
const OVERHEAD: usize = 8;
const COMMAND_COMPLETE: u8 = 0x2A;

/// Reads an AudioBox's own message, from its header up to the F7.
pub(super) fn read(body: &[u8]) -> Result<Meaning, Invalid> {
    let Some(&[device, _source, ref command @ ..]) = body.strip_prefix(&HEADER) else {
        return Err(Invalid::Length { command: "AudioBox", length: body.len() + 2 });
    };
    if command.starts_with(&[COMMAND_COMPLETE]) {
        return Ok(Meaning::Other("RESPONSE COMMAND COMPLETE"));
    }
    let address = Address { device, ..Address::ANYONE };
    let (name, mut request) = exclusive::EXCLUSIVE.read(command, address)?;
    if command.starts_with(&[exclusive::ROW_WITH_NOTIFY]) {
        request.receipt = Some(receipt(command, device));
    }
    Ok(Meaning::Request(name, request))
}

/// Reads a SET, from its command byte on.
pub(super) fn read_set(
    command: &[u8],
    address: Address,
) -> Result<(&'static str, Request), Invalid> {
    let (name, mut request) = set::SET.read(command, address)?;
    if let [_, 0x10 | 0x11, ..] = command {
        let unpadded = &command[..command.len().min(set::TIMED_LENGTH)];
        request.receipt = Some(receipt(unpadded, address.device));
    }
    Ok((name, request))
}

/// The notice that `command`, which was sent to `device`, is complete.
fn receipt(command: &[u8], device: u8) -> Receipt {
    let parts: [&[u8]; 5] =
        [&[START], &HEADER, &[Address::ALL_CALL, device, COMMAND_COMPLETE], command, &[END]];
    parts.into_iter().flatten().copied().take(Receipt::new().capacity()).collect()
}

/// The message that a completion notice answers.
pub(super) fn completed(notice: &[u8]) -> Option<Vec<u8>> {
    match *notice.strip_prefix(&[START])?.strip_prefix(&HEADER)?.strip_suffix(&[END])? {
        [_, device, COMMAND_COMPLETE, ref command @ ..] => Some(envelope(command, device)),
        _ => None,
    }
}

/// A whole message for a command byte and its data. No command of the AudioBox's own has SET's code.
fn envelope(command: &[u8], device: u8) -> Vec<u8> {
    match command {
        [msc::SET, ..] => msc::message(Address { device, format: msc::SOUND }, &[command]),
        _ => midi_message::exclusive(&[&HEADER, &[device, Address::ALL_CALL], command]),
    }
}
