//! Every command but SET, as the show controller takes it.

use haasbox_unit::clock::{ClockCommand, FrameRate, Timecode};
use haasbox_unit::show::{ShowCommand, Step};
use haasbox_unit::{Command, Time};

use super::OVERHEAD;
use super::numbers::{GENERATOR, clock, cue, list, optional_list, pair, path};
use crate::Invalid;
use crate::midi_message::fields::Fields;
use crate::midi_message::form::{CommandTable, form};

/// These commands may be padded, because Eos and Hog desks put a zero before every F7.
pub(super) const CUES: CommandTable = CommandTable {
    name: "MSC",
    overhead: OVERHEAD,
    padded: true,
    forms: &[
        form("GO", &[0x01], |f| Ok(ShowCommand::Go { cue: cue(f)?, from: Time::ZERO }.into())),
        form("STOP", &[0x02], |f| Ok(ShowCommand::Pause(cue(f)?).into())),
        form("RESUME", &[0x03], |f| Ok(ShowCommand::Resume(cue(f)?).into())),
        form("TIMED_GO", &[0x04], |f| {
            Ok(ShowCommand::TimedGo { time: f.time()?.time(), cue: cue(f)? }.into())
        }),
        form("LOAD", &[0x05], |f| match cue(f)? {
            cue if cue.number.is_some() => Ok(ShowCommand::Load(cue).into()),
            _ => Err(f.malformed("it needs a cue number")),
        }),
        form("FIRE", &[0x07], |f| Ok(ShowCommand::Fire(f.byte()?).into())),
        form("ALL_OFF", &[0x08], |_| Ok(ShowCommand::AllOff.into())),
        form("RESTORE", &[0x09], |_| Ok(ShowCommand::Restore.into())),
        form("RESET", &[0x0A], |_| Ok(ShowCommand::Reset.into())),
        form("GO_OFF", &[0x0B], |f| Ok(ShowCommand::GoOff(cue(f)?).into())),
        form("GO/JAM_CLOCK", &[0x10], |f| Ok(ShowCommand::GoJam(cue(f)?).into())),
        form("STANDBY_+", &[0x11], |f| standby(f, Step::Next)),
        form("STANDBY_-", &[0x12], |f| standby(f, Step::Previous)),
        form("SEQUENCE_+", &[0x13], |f| standby(f, Step::NextParent)),
        form("SEQUENCE_-", &[0x14], |f| standby(f, Step::PreviousParent)),
        form("START_CLOCK", &[0x15], |f| Ok(ClockCommand::Start(clock(f)?).into())),
        form("STOP_CLOCK", &[0x16], |f| Ok(ClockCommand::Stop(clock(f)?).into())),
        form("ZERO_CLOCK", &[0x17], |f| {
            Ok(ClockCommand::Set(clock(f)?, Timecode::default()).into())
        }),
        form("SET_CLOCK", &[0x18], |f| {
            let time = f.time()?;
            Ok(ClockCommand::Set(clock(f)?, time).into())
        }),
        form("MTC_CHASE_ON", &[0x19], |f| chase(f, true)),
        form("MTC_CHASE_OFF", &[0x1A], |f| chase(f, false)),
        form("OPEN_CUE_LIST", &[0x1B], open_list),
        form("CLOSE_CUE_LIST", &[0x1C], |f| {
            let list = optional_list(f)?.ok_or(f.malformed("it needs a list number"))?;
            Ok(ShowCommand::CloseList(list).into())
        }),
        form("OPEN_CUE_PATH", &[0x1D], |f| open_or_close_path(f, true)),
        form("CLOSE_CUE_PATH", &[0x1E], |f| open_or_close_path(f, false)),
    ],
};

fn standby(f: &mut Fields<'_>, step: Step) -> Result<Command, Invalid> {
    Ok(ShowCommand::Standby { list: optional_list(f)?, step }.into())
}

fn chase(f: &mut Fields<'_>, on: bool) -> Result<Command, Invalid> {
    Ok(ClockCommand::Chase { list: optional_list(f)?, on }.into())
}

/// The standard sends a list; an AudioBox takes a show and a list, with zero for "as it is".
fn open_list(f: &mut Fields<'_>) -> Result<Command, Invalid> {
    let [first, second] = pair(f)?;
    let first = first.ok_or(f.malformed("it needs a show or list number"))?;
    let show = Some(f.check("the show or list", first, 0..=127)? as u8).filter(|&show| show > 0);
    Ok(match (show, second) {
        (Some(number), None) => ShowCommand::OpenListOrShow(number),
        (_, None | Some(0)) => ShowCommand::OpenList { show, list: None },
        (_, Some(number)) => ShowCommand::OpenList { show, list: Some(list(f, number)?) },
    }
    .into())
}

/// The standard sends a path; an AudioBox takes a list and a path, or the generator and its rate.
fn open_or_close_path(f: &mut Fields<'_>, open: bool) -> Result<Command, Invalid> {
    let generator = |rate| Ok(ClockCommand::EnableGenerator(rate).into());
    let (list, path) = match pair(f)? {
        [Some(GENERATOR), _] if !open => return generator(None),
        [Some(GENERATOR), Some(24)] => return generator(Some(FrameRate::Fps24)),
        [Some(GENERATOR), Some(25)] => return generator(Some(FrameRate::Fps25)),
        [Some(GENERATOR), Some(30) | None] => return generator(Some(FrameRate::Fps30)),
        [Some(GENERATOR), _] => return Err(f.malformed("the generator's rate is 24, 25 or 30")),
        [Some(first), Some(second)] => (Some(list(f, first)?), path(f, second)?),
        [Some(only), None] => (None, path(f, only)?),
        [None, _] => return Err(f.malformed("it needs a path number")),
    };
    Ok(match open {
        true => ShowCommand::OpenPath { list, path },
        false => ShowCommand::ClosePath { list, path },
    }
    .into())
}
