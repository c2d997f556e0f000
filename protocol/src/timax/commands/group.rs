//! Groups.

use haasbox_unit::group::{GroupCommand, GroupSet};
use haasbox_unit::{CHANNELS, Fade, Group, Level, Strips, Time};

use crate::timax::encoding::{Encoding, only};
use crate::timax::fields::{Fields, Read};
use crate::timax::table::GroupOp as Op;
use crate::timax::units::{self, LOUDEST};

pub(super) fn read(op: Op, fields: &mut Fields) -> Read<GroupCommand> {
    let groups = match op {
        Op::ClearAll | Op::Zero => GroupSet::ALL,
        Op::ClearFrom => GroupSet::span(fields.index("group")?, Group::LAST),
        _ => fields.index("group")?.into(),
    };
    let fade = Fade::NONE;
    Ok(match op {
        Op::Assign => GroupCommand::Members { groups, members: members(fields)? },
        Op::ClearAll | Op::Clear | Op::ClearFrom => {
            GroupCommand::Members { groups, members: Strips::NONE }
        }
        Op::Level => {
            GroupCommand::Level { groups, level: fields.level("ampl", LOUDEST)?.into(), fade }
        }
        Op::Mute => GroupCommand::Mute { groups, on: fields.flag("state")? },
        Op::Solo => GroupCommand::Solo { groups, on: fields.flag("state")? },
        Op::Zero => GroupCommand::Level { groups, level: Level::OFF, fade },
    })
}

fn members(fields: &mut Fields) -> Read<Strips> {
    let mut members = Strips::NONE;
    for (side, channel) in fields.list::<_, { 2 * CHANNELS }>(|f| f.strip_number("a channel"))? {
        members.set(Strips::on(side, channel), true);
    }
    Ok(members)
}

pub(super) fn write(command: &GroupCommand) -> Option<Encoding> {
    match *command {
        GroupCommand::Level { fade, .. } if fade.time > Time::ZERO => None,
        GroupCommand::Level { groups: GroupSet::ALL, level, .. } if level == Level::OFF => {
            Some(Encoding::new(Op::Zero))
        }
        GroupCommand::Level { groups, level, .. } => {
            Encoding::new(Op::Level).with(groups)?.with(level)
        }
        GroupCommand::Mute { groups, on } => Encoding::new(Op::Mute).with(groups)?.with(on),
        GroupCommand::Solo { groups, on } => Encoding::new(Op::Solo).with(groups)?.with(on),
        GroupCommand::Members { groups: GroupSet::ALL, members: Strips::NONE } => {
            Some(Encoding::new(Op::ClearAll))
        }
        GroupCommand::Members { groups, members: Strips::NONE } if only(groups).is_none() => {
            let first = groups.iter().next()?;
            Encoding::new(Op::ClearFrom)
                .with(first)
                .filter(|_| groups == GroupSet::span(first, Group::LAST))
        }
        GroupCommand::Members { groups, members: Strips::NONE } => {
            Encoding::new(Op::Clear).with(groups)
        }
        GroupCommand::Members { groups, members } => Encoding::new(Op::Assign)
            .with(groups)?
            .with_each(members.iter().map(units::strip_number)),
        _ => None,
    }
}
