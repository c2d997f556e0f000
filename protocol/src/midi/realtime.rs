//! Universal real-time messages other than show control: timecode and MIDI Machine Control.

use haasbox_unit::clock::ClockCommand;
use haasbox_unit::playback::{PlaybackCommand, Transport};
use haasbox_unit::{Address, Command};

use crate::Invalid;
use crate::midi_message::fields::time_bytes;
use crate::midi_message::form::{CommandTable, Meaning, form};
use crate::midi_message::{UNIVERSAL_REAL_TIME, exclusive};

const TIMECODE: u8 = 0x01;
const FULL_FRAME: u8 = 0x01;
const USER_BITS: u8 = 0x02;
const MACHINE_CONTROL: u8 = 0x06;

const MTC: CommandTable = CommandTable {
    name: "MTC",
    overhead: 5,
    padded: false,
    forms: &[form("MTC FULL FRAME", &[FULL_FRAME], |f| {
        let [hours, minutes, seconds, frames] = f.bytes()?;
        Ok(ClockCommand::FullFrame(f.timecode([hours, minutes, seconds, frames, 0])?).into())
    })],
};

const MMC: CommandTable = CommandTable {
    name: "MMC",
    overhead: 5,
    padded: false,
    forms: &[
        form("MMC STOP", &[0x01], |_| key(Transport::Stop)),
        form("MMC PLAY", &[0x02], |_| key(Transport::Play)),
        form("MMC DEFERRED PLAY", &[0x03], |_| key(Transport::Play)),
        form("MMC RECORD STROBE", &[0x06], |_| key(Transport::Record)),
        form("MMC RECORD EXIT", &[0x07], |_| key(Transport::EndRecord)),
        form("MMC PAUSE", &[0x09], |_| key(Transport::Pause)),
    ],
};

fn key(key: Transport) -> Result<Command, Invalid> {
    Ok(PlaybackCommand::Transport(key).into())
}

/// Reads what follows the device ID.
pub(super) fn read(device: u8, bytes: &[u8]) -> Result<Meaning, Invalid> {
    let (dialect, rest) = match bytes {
        [TIMECODE, USER_BITS, ..] => return Ok(Meaning::Other("MTC USER BITS")),
        [TIMECODE, rest @ ..] => (MTC, rest),
        [MACHINE_CONTROL, rest @ ..] => (MMC, rest),
        _ => return Ok(Meaning::Other("system exclusive for other equipment")),
    };
    let (name, request) = dialect.read(rest, Address { device, ..Address::ANYONE })?;
    Ok(Meaning::Request(name, request))
}

pub(super) fn encode(command: &Command, device: u8) -> Option<Vec<u8>> {
    let message = |data: &[u8]| Some(exclusive(&[&[UNIVERSAL_REAL_TIME, device], data]));
    match *command {
        Command::Clock(ClockCommand::FullFrame(time)) => {
            let [hours, minutes, seconds, frames, _] = time_bytes(time);
            message(&[TIMECODE, FULL_FRAME, hours, minutes, seconds, frames])
        }
        Command::Playback(PlaybackCommand::Transport(key)) => {
            let code = match key {
                Transport::Stop => 0x01,
                Transport::Play => 0x02,
                Transport::Record => 0x06,
                Transport::EndRecord => 0x07,
                Transport::Pause => 0x09,
            };
            message(&[MACHINE_CONTROL, code])
        }
        _ => None,
    }
}
