//! The messages that are not system-exclusive.

use haasbox_unit::clock::ClockCommand;
use haasbox_unit::device::MidiCommand;
use haasbox_unit::playback::{FileRef, PlaybackCommand};
use haasbox_unit::{Command, Index};

use crate::Invalid;
use crate::midi_message::form::Meaning;
use crate::midi_message::length_of;

const NOTE_ON: u8 = 0x90;
const CONTROLLER: u8 = 0xB0;
const PROGRAM: u8 = 0xC0;
const QUARTER_FRAME: u8 = 0xF1;
const SONG_SELECT: u8 = 0xF3;
const TIMING_CLOCK: u8 = 0xF8;

const fn name(status: u8) -> Option<&'static str> {
    Some(match status {
        0x80..=0x8F => "NOTE OFF",
        0x90..=0x9F => "NOTE ON",
        0xA0..=0xAF => "KEY PRESSURE",
        0xB0..=0xBF => "CONTROL CHANGE",
        0xC0..=0xCF => "PROGRAM CHANGE",
        0xD0..=0xDF => "CHANNEL PRESSURE",
        0xE0..=0xEF => "PITCH BEND",
        0xF1 => "MTC QUARTER FRAME",
        0xF2 => "SONG POSITION",
        0xF3 => "SONG SELECT",
        0xF6 => "TUNE REQUEST",
        0xF8 => "TIMING CLOCK",
        0xFA => "START",
        0xFB => "CONTINUE",
        0xFC => "STOP SEQUENCE",
        0xFE => "ACTIVE SENSING",
        0xFF => "SYSTEM RESET",
        _ => return None,
    })
}

pub(super) fn read(status: u8, data: &[u8]) -> Result<Meaning, Invalid> {
    let name = name(status).ok_or(Invalid::Unknown { dialect: "MIDI", code: status.into() })?;
    // Hosts keep every short message in three bytes, and pass on the spare ones.
    let data = data
        .get(..length_of(status) - 1)
        .filter(|_| data.len() < 3)
        .ok_or(Invalid::Length { command: name, length: 1 + data.len() })?;
    if !data.is_ascii() {
        return Err(Invalid::Malformed { command: name, problem: "a data byte is above 7F" });
    }
    let channel = Index::new(status & 0x0F).unwrap_or(Index::FIRST);
    let kind = if status < 0xF0 { status & 0xF0 } else { status };
    let command: Command = match (kind, data) {
        (NOTE_ON, &[key, velocity]) => MidiCommand::Note { channel, key, velocity }.into(),
        (CONTROLLER, &[number, value]) => MidiCommand::Controller { channel, number, value }.into(),
        (PROGRAM, &[number]) => MidiCommand::Program { channel, number }.into(),
        (QUARTER_FRAME, &[piece]) => ClockCommand::QuarterFrame(piece).into(),
        (SONG_SELECT, &[song]) => {
            PlaybackCommand::Song(FileRef::Number(u32::from(song) + 1)).into()
        }
        (TIMING_CLOCK, _) => MidiCommand::Clock.into(),
        _ => return Ok(Meaning::Other(name)),
    };
    Ok(Meaning::Request(name, command.into()))
}

pub(super) fn encode(command: &Command) -> Option<Vec<u8>> {
    let on = |kind: u8, channel: Index<16>| kind | channel.index() as u8;
    Some(match *command {
        Command::Midi(MidiCommand::Note { channel, key, velocity }) => {
            vec![on(NOTE_ON, channel), key, velocity]
        }
        Command::Midi(MidiCommand::Controller { channel, number, value }) => {
            vec![on(CONTROLLER, channel), number, value]
        }
        Command::Midi(MidiCommand::Program { channel, number }) => {
            vec![on(PROGRAM, channel), number]
        }
        Command::Midi(MidiCommand::Clock) => vec![TIMING_CLOCK],
        Command::Clock(ClockCommand::QuarterFrame(piece)) => vec![QUARTER_FRAME, piece],
        Command::Playback(PlaybackCommand::Song(FileRef::Number(file @ 1..=128))) => {
            vec![SONG_SELECT, (file - 1) as u8]
        }
        _ => return None,
    })
}
