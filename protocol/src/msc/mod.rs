//! MIDI Show Control 1.0, with the AudioBox's additions and the habits of real senders.

mod cues;
mod encode;
mod numbers;
mod playback;

use haasbox_unit::{Address, Request};

pub(super) use self::encode::encode;
use crate::Invalid;
use crate::midi_message::form::Meaning;
use crate::midi_message::{UNIVERSAL_REAL_TIME, exclusive};

pub(super) const SUB_ID: u8 = 0x02;
pub(super) const SOUND: u8 = 0x10;
pub(super) const SET: u8 = 0x06;
const EXTENSION: u8 = 0x00;
/// F0, 7F, the device ID, the sub-ID, the format and F7.
pub(super) const OVERHEAD: usize = 6;
const LONGEST_MESSAGE: usize = 128;

/// Reads a SET for sound equipment, whose meaning the specification leaves to each maker.
type ReadSet = fn(&[u8], Address) -> Result<(&'static str, Request), Invalid>;

/// Reads what follows the sub-ID.
pub(super) fn read(device: u8, bytes: &[u8], read_set: ReadSet) -> Result<Meaning, Invalid> {
    let length = OVERHEAD + bytes.len() - 1;
    let (&format, command) = bytes
        .split_first()
        .filter(|_| length <= LONGEST_MESSAGE)
        .ok_or(Invalid::Length { command: "MSC", length })?;
    let address = Address { device, format };
    let (name, request) = match (format, command) {
        (EXTENSION, _) => return Ok(Meaning::Other("MSC in an extended format")),
        (playback::FORMAT, _) => playback::PLAYBACK.read(command, address)?,
        (SOUND..=0x1F | Address::ALL_CALL, [SET, ..]) => read_set(command, address)?,
        // A lighting desk's submaster 1 has the number of an AudioBox's first crosspoint row.
        (_, [SET, ..]) => return Ok(Meaning::Other("SET for other equipment")),
        _ => cues::CUES.read(command, address)?,
    };
    Ok(Meaning::Request(name, request))
}

/// A whole message, of which `parts` are the command and its data.
pub(super) fn message(Address { device, format }: Address, parts: &[&[u8]]) -> Vec<u8> {
    exclusive(&[&[UNIVERSAL_REAL_TIME, device, SUB_ID, format], &parts.concat()])
}
