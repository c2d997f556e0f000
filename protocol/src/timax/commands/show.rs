//! Shows and their cues.

use haasbox_unit::Time;
use haasbox_unit::show::{CueNumber, CueRef, ShowCommand, ShowRef};

use crate::timax::encoding::Encoding;
use crate::timax::fields::{Fields, LONGEST, Read};
use crate::timax::table::ShowOp as Op;

pub(super) fn read(op: Op, fields: &mut Fields) -> Read<ShowCommand> {
    Ok(match op {
        Op::Go => ShowCommand::Go { cue: cue(fields)?.into(), from: fields.millis("ms")? },
        Op::Open => ShowCommand::OpenShow(ShowRef::Number(fields.int("fileNumber", 0..=LONGEST)?)),
        Op::SetCueClock => {
            ShowCommand::SetCueClock { cue: cue(fields)?, time: fields.millis("ms")? }
        }
        Op::StopAll => ShowCommand::StopAll,
        Op::StopAllCues => ShowCommand::Cancel(CueRef::ANY),
        Op::StopCue => ShowCommand::Cancel(cue(fields)?.into()),
    })
}

fn cue(fields: &mut Fields) -> Read<CueNumber> {
    let major = fields.int("cn", 0..=65_532)?;
    Ok(CueNumber([major, fields.int("s1", 0..=255)?, fields.int("s2", 0..=255)?, 0, 0]))
}

pub(super) fn write(command: &ShowCommand) -> Option<Encoding> {
    let timed = |op, cue, time: Time| with_cue(op, cue)?.with(time);
    match *command {
        ShowCommand::Go { cue, from } => timed(Op::Go, cue, from),
        ShowCommand::OpenShow(ShowRef::Number(number)) => Encoding::new(Op::Open).with(number),
        ShowCommand::SetCueClock { cue, time } => timed(Op::SetCueClock, cue.into(), time),
        ShowCommand::StopAll => Some(Encoding::new(Op::StopAll)),
        ShowCommand::Cancel(CueRef::ANY) => Some(Encoding::new(Op::StopAllCues)),
        ShowCommand::Cancel(cue) => with_cue(Op::StopCue, cue),
        _ => None,
    }
}

/// A TiMax knows a cue by three numbers, and has neither lists nor paths.
fn with_cue(op: Op, cue: CueRef) -> Option<Encoding> {
    match cue {
        CueRef { number: Some(CueNumber([parts @ .., 0, 0])), list: None, path: None, .. } => {
            Encoding::new(op).with_each(parts)
        }
        _ => None,
    }
}
