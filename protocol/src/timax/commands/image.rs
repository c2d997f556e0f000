//! Image definitions and tracking.

use haasbox_unit::image::{Image, ImageCommand, PanspacePoint, RecallRamp};
use haasbox_unit::{Channels, Time};

use super::mix::is_cut;
use crate::timax::encoding::Encoding;
use crate::timax::fields::{Fields, LONGEST, Read};
use crate::timax::table::ImageOp as Op;

/// The ramp that stands for the one of SET TRACKING RECALL RAMP.
const RECALL_RAMP: i32 = -1;

pub(super) fn read(op: Op, fields: &mut Fields) -> Read<ImageCommand> {
    Ok(match op {
        Op::Recall | Op::TrackedRecall => ImageCommand::Recall {
            input: fields.channel()?,
            number: fields.int("index", 0..=LONGEST)?,
            time: recall_time(fields)?,
            tracked: op == Op::TrackedRecall,
        },
        Op::Set | Op::Point | Op::TrackedPoint => ImageCommand::Set {
            input: fields.channel()?,
            time: fields.millis("ramp")?,
            point: if op == Op::Set { None } else { Some(point(fields)?) },
            image: Image {
                levels: fields.array(|fields| fields.crosspoint_level("an amplitude"))?,
                delays: fields.array(|fields| fields.delay("a delay"))?,
                sends: fields.array(|fields| fields.crosspoint_level("a reverb value"))?,
            },
            tracked: op == Op::TrackedPoint,
        },
        Op::Tracking => ImageCommand::Tracking(tracked_inputs(fields)?),
        Op::RecallRamp => ImageCommand::RecallRamp(RecallRamp {
            levels: fields.flag("gre")?,
            delays: fields.flag("dre")?,
            time: fields.millis("rtime")?,
        }),
    })
}

fn recall_time(fields: &mut Fields) -> Read<Option<Time>> {
    let ramp = fields.value()?;
    if ramp.signed() == RECALL_RAMP {
        return Ok(None);
    }
    let millis = fields.check("ramp", ramp.unsigned.into(), 0..=LONGEST)?;
    Ok(Some(Time::from_millis(millis.into())))
}

fn point(fields: &mut Fields) -> Read<PanspacePoint> {
    let mut coordinate = |field| fields.int(field, 0..=PanspacePoint::MAX);
    let decimetres = [coordinate("xCoord")?, coordinate("yCoord")?, coordinate("zCoord")?];
    Ok(PanspacePoint { decimetres, subspace: fields.int("subsp", 0..=u16::MAX)? })
}

/// Zero is both a channel and padding. Nobody lists a channel twice, so two zeros or three that
/// round off the list are padding.
fn tracked_inputs(fields: &mut Fields) -> Read<Channels> {
    let list = fields.bytes();
    let channels = match list[..] {
        [ref channels @ .., 0, 0, 0] | [ref channels @ .., 0, 0]
            if list.len().is_multiple_of(4) =>
        {
            channels
        }
        ref channels => channels,
    };
    channels.iter().map(|&channel| fields.check_index("a channel", channel.into())).collect()
}

pub(super) fn write(command: &ImageCommand) -> Option<Encoding> {
    match *command {
        ImageCommand::Set {
            input,
            image: Image { levels, delays, sends },
            time,
            point,
            tracked,
        } => {
            let head = match point {
                None if tracked => return None,
                None => Encoding::on(Op::Set, input).with(time)?,
                Some(PanspacePoint { decimetres, subspace }) => {
                    let op = if tracked { Op::TrackedPoint } else { Op::Point };
                    Encoding::on(op, input).with(time)?.with_each(decimetres)?.with(subspace)?
                }
            };
            let only_cuts = levels.iter().chain(&sends).all(|&level| is_cut(&level.into()));
            head.with_each(levels)?.with_each(delays)?.with_each(sends).filter(|_| only_cuts)
        }
        ImageCommand::Recall { input, number, time, tracked } => {
            let op = if tracked { Op::TrackedRecall } else { Op::Recall };
            let encoding = Encoding::on(op, input).with(number)?;
            if let Some(time) = time { encoding.with(time) } else { encoding.with(RECALL_RAMP) }
        }
        ImageCommand::Tracking(inputs) => Encoding::new(Op::Tracking).with_each(inputs.iter()),
        ImageCommand::RecallRamp(RecallRamp { levels, delays, time }) => {
            Encoding::new(Op::RecallRamp).with_each([levels, delays])?.with(time)
        }
    }
}
