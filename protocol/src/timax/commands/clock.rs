//! The timecode generator and the show clock.

use haasbox_unit::clock::{Clock, ClockCommand, FrameRate, Timecode};

use super::device::write_date;
use crate::timax::encoding::Encoding;
use crate::timax::fields::{Fields, Read};
use crate::timax::table::ClockOp as Op;

pub(super) fn read(op: Op, fields: &mut Fields) -> Read<ClockCommand> {
    Ok(match op {
        Op::RunGenerator => {
            let rate = fields.choice("rate", FrameRate::ALL)?;
            ClockCommand::RunGenerator(timecode(fields, rate, rate.labels() - 1)?)
        }
        Op::SetGenerator => {
            // Here alone frame 30 is allowed. It is the start of the next second.
            let label = timecode(fields, FrameRate::Fps30, 30)?;
            ClockCommand::Set(Clock::Generator, Timecode::from_time(label.time(), label.rate))
        }
        Op::StartGenerator => ClockCommand::Start(Clock::Generator),
        Op::StopGenerator => ClockCommand::Stop(Clock::Generator),
        Op::RunShow => ClockCommand::RunShowClock(fields.millis("ms")?),
        Op::SetShow => ClockCommand::SetShowClock(fields.millis("ms")?),
        Op::StartShow => ClockCommand::ShowClockRunning(true),
        Op::StopShow => ClockCommand::ShowClockRunning(false),
    })
}

fn timecode(fields: &mut Fields, rate: FrameRate, last_frame: u8) -> Read<Timecode> {
    Ok(Timecode {
        hours: fields.int("h", 0..=23)?,
        minutes: fields.int("m", 0..=59)?,
        seconds: fields.int("s", 0..=59)?,
        frames: fields.int("f", 0..=last_frame)?,
        subframes: 0,
        rate,
    })
}

pub(super) fn write(command: &ClockCommand) -> Option<Encoding> {
    let label = |at: Timecode| [at.hours, at.minutes, at.seconds, at.frames];
    match *command {
        ClockCommand::RunGenerator(at) => {
            Encoding::new(Op::RunGenerator).with(at.rate as u8)?.with_each(label(at))
        }
        ClockCommand::Set(Clock::Generator, at) => {
            Encoding::new(Op::SetGenerator).with_each(label(at))
        }
        ClockCommand::Start(Clock::Generator) => Some(Encoding::new(Op::StartGenerator)),
        ClockCommand::Stop(Clock::Generator) => Some(Encoding::new(Op::StopGenerator)),
        ClockCommand::RunShowClock(time) => Encoding::new(Op::RunShow).with(time),
        ClockCommand::SetShowClock(time) => Encoding::new(Op::SetShow).with(time),
        ClockCommand::ShowClockRunning(true) => Some(Encoding::new(Op::StartShow)),
        ClockCommand::ShowClockRunning(false) => Some(Encoding::new(Op::StopShow)),
        ClockCommand::SetDate(date) => write_date(date),
        _ => None,
    }
}
