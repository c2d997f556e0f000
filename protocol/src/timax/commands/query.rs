//! The status commands.

use haasbox_unit::reverb::Modulator;
use haasbox_unit::{Channel, Engine, Query};

use crate::timax::encoding::Encoding;
use crate::timax::fields::{Fields, Read};
use crate::timax::table::GetOp as Op;
use crate::timax::units;

/// The channels in one reply of those that come in pages.
pub(in crate::timax) const PAGE: usize = 8;

/// The first channel of the page that holds `channel`.
pub(in crate::timax) fn page_start(channel: Channel) -> Channel {
    Channel::new(channel.index() / PAGE * PAGE).unwrap_or(channel)
}

pub(super) fn read(op: Op, fields: &mut Fields) -> Read<Query> {
    Ok(match op {
        Op::Updates => match [fields.flag("en")?, fields.flag("all")?] {
            [true, everything] => Query::Updates { everything },
            [false, _] => Query::EndUpdates,
        },
        Op::CrosspointDelays => Query::CrosspointDelays(page(fields.index("startCh")?, fields)?),
        Op::CrosspointLevels => Query::CrosspointLevels(page(fields.index("startCh")?, fields)?),
        Op::Eq => {
            let (side, first) = fields.strip_number("startCh")?;
            Query::Eq(side, page(first, fields)?)
        }
        Op::ReverbModulation => {
            let index = fields.value()?.unsigned as usize;
            let engine = Engine::all().find(|engine| engine.index() * Modulator::ENTRIES == index);
            Query::ReverbModulation(
                engine.ok_or(fields.malformed("index must be 0, 1024, 2048 or 3072"))?,
            )
        }
        Op::Directory => Query::Directory,
        Op::Disk => Query::Disk,
        Op::Levels => Query::Levels,
        Op::Groups => Query::Groups,
        Op::Meters => Query::Meters,
        Op::Modules => Query::Modules,
        Op::Mutes => Query::Mutes,
        Op::Delays => Query::Delays,
        Op::Playback => Query::Playback,
        Op::Reverb => Query::Reverb,
        Op::ReverbEq => Query::ReverbEq,
        Op::ReverbLevels => Query::ReverbLevels,
        Op::ReverbOutputs => Query::ReverbOutputs,
        Op::Status => Query::Status,
        Op::Tracking => Query::Tracking,
        Op::Identity => Query::Identity,
    })
}

fn page(first: Channel, fields: &Fields) -> Read<Channel> {
    if page_start(first) == first {
        Ok(first)
    } else {
        Err(fields.malformed("startCh must be a multiple of 8"))
    }
}

pub(super) fn write(query: Query) -> Option<Encoding> {
    let bare = |op| Some(Encoding::new(op));
    match query {
        Query::Updates { everything } => Encoding::new(Op::Updates).with_each([true, everything]),
        Query::EndUpdates => Encoding::new(Op::Updates).with_each([false, false]),
        Query::CrosspointDelays(at) => Encoding::new(Op::CrosspointDelays).with(page_start(at)),
        Query::CrosspointLevels(at) => Encoding::new(Op::CrosspointLevels).with(page_start(at)),
        Query::Eq(side, at) => {
            Encoding::new(Op::Eq).with(units::strip_number((side, page_start(at))))
        }
        Query::ReverbModulation(engine) => {
            Encoding::new(Op::ReverbModulation).with(engine.index() * Modulator::ENTRIES)
        }
        Query::Directory => bare(Op::Directory),
        Query::Disk => bare(Op::Disk),
        Query::Levels => bare(Op::Levels),
        Query::Groups => bare(Op::Groups),
        Query::Meters => bare(Op::Meters),
        Query::Modules => bare(Op::Modules),
        Query::Mutes => bare(Op::Mutes),
        Query::Delays => bare(Op::Delays),
        Query::Playback => bare(Op::Playback),
        Query::Reverb => bare(Op::Reverb),
        Query::ReverbEq => bare(Op::ReverbEq),
        Query::ReverbLevels => bare(Op::ReverbLevels),
        Query::ReverbOutputs => bare(Op::ReverbOutputs),
        Query::Status => bare(Op::Status),
        Query::Tracking => bare(Op::Tracking),
        Query::Identity => bare(Op::Identity),
    }
}
