//! Show, clock and playback commands as MIDI Show Control.

use haasbox_unit::clock::{Clock, ClockCommand, FrameRate, Timecode};
use haasbox_unit::show::{CueRef, ListNumber, PathNumber, ShowCommand, Step};
use haasbox_unit::{Address, Command, Time};

use super::numbers::GENERATOR;
use super::{SOUND, message, playback};
use crate::midi_message::fields::{duration_bytes, time_bytes};

pub(crate) fn encode(command: &Command, device: u8) -> Option<Vec<u8>> {
    let (format, data) = match *command {
        Command::Show(command) => (SOUND, show(command)?),
        Command::Clock(command) => (SOUND, clock(command)?),
        Command::Playback(command) => (playback::FORMAT, playback::encode(command)?),
        _ => return None,
    };
    Some(message(Address { device, format }, &[&data]))
}

fn show(command: ShowCommand) -> Option<Vec<u8>> {
    use ShowCommand as Show;

    Some(match command {
        Show::Go { cue, from: Time::ZERO } => with(0x01, cue_text(cue)),
        Show::Pause(cue) => with(0x02, cue_text(cue)),
        Show::Resume(cue) => with(0x03, cue_text(cue)),
        Show::TimedGo { cue, time } => timed(0x04, duration_bytes(time)?, cue_text(cue)),
        Show::Load(cue) => with(0x05, cue_text(cue)),
        Show::Fire(number) => vec![0x07, number],
        Show::AllOff => vec![0x08],
        Show::Restore => vec![0x09],
        Show::Reset => vec![0x0A],
        Show::GoOff(cue) => with(0x0B, cue_text(cue)),
        Show::GoJam(cue) => with(0x10, cue_text(cue)),
        Show::Standby { list, step: Step::Next } => with(0x11, text(list)),
        Show::Standby { list, step: Step::Previous } => with(0x12, text(list)),
        Show::Standby { list, step: Step::NextParent } => with(0x13, text(list)),
        Show::Standby { list, step: Step::PreviousParent } => with(0x14, text(list)),
        Show::OpenListOrShow(number) => with(0x1B, number.to_string()),
        Show::OpenList { show, list } => {
            let list = list.map_or(0, |list| list.index() + 1);
            with(0x1B, format!("{}.{list}", show.unwrap_or(0)))
        }
        Show::CloseList(list) => with(0x1C, list.to_string()),
        Show::OpenPath { list, path } => with(0x1D, path_text(list, path)?),
        Show::ClosePath { list, path } => with(0x1E, path_text(list, path)?),
        _ => return None,
    })
}

fn clock(command: ClockCommand) -> Option<Vec<u8>> {
    Some(match command {
        ClockCommand::Start(clock) => with(0x15, clock_text(clock)),
        ClockCommand::Stop(clock) => with(0x16, clock_text(clock)),
        ClockCommand::Set(clock, time) if time == Timecode::default() => {
            with(0x17, clock_text(clock))
        }
        ClockCommand::Set(clock, time) => timed(0x18, time_bytes(time), clock_text(clock)),
        ClockCommand::Chase { list, on: true } => with(0x19, text(list)),
        ClockCommand::Chase { list, on: false } => with(0x1A, text(list)),
        ClockCommand::EnableGenerator(Some(rate)) if rate != FrameRate::Fps30Drop => {
            with(0x1D, format!("{GENERATOR}.{}", rate.labels()))
        }
        ClockCommand::EnableGenerator(None) => with(0x1E, GENERATOR.to_string()),
        _ => return None,
    })
}

fn with(code: u8, text: String) -> Vec<u8> {
    [&[code], text.as_bytes()].concat()
}

fn timed(code: u8, time: [u8; 5], text: String) -> Vec<u8> {
    [&[code][..], &time, text.as_bytes()].concat()
}

fn text(number: Option<impl ToString>) -> String {
    number.map_or_else(String::new, |number| number.to_string())
}

fn cue_text(cue: CueRef) -> String {
    [text(cue.number), text(cue.list), text(cue.path)].join("\0").trim_end_matches('\0').into()
}

fn clock_text(clock: Clock) -> String {
    match clock {
        Clock::All => String::new(),
        Clock::List(list) => list.to_string(),
        Clock::Generator | Clock::EnabledGenerator => GENERATOR.to_string(),
    }
}

/// Gives `None` for the one path number that a receiver would take for the timecode generator.
fn path_text(list: Option<ListNumber>, path: PathNumber) -> Option<String> {
    match list {
        Some(list) => Some(format!("{list}.{path}")),
        None => (u32::from(path.get()) != GENERATOR).then(|| path.to_string()),
    }
}
