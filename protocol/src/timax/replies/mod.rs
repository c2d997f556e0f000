//! The answers to the status commands.

mod disk;
mod explain;
mod identity;
mod mixer;
pub(super) mod packed;
mod reverb;
mod status;
pub(super) mod structs;

pub use explain::explain_reply;
use haasbox_unit::{Channel, Engine, Gain, Index, Query, Side, Snapshot};
pub use identity::Identity;

use self::packed::Packed;
use super::commands::{PAGE, page_start};
use super::table::{GetOp, Op};
use super::units;
use crate::Diagnostics;

/// The datagrams that answer `query`. Asked for updates, it gives everything that they cover.
pub fn answer(query: Query, snapshot: &Snapshot, diagnostics: &Diagnostics) -> Vec<Vec<u8>> {
    let (state, rate) = (&snapshot.state, units::reported_rate(snapshot.rate));
    match query {
        Query::Identity => reply(GetOp::Identity, [identity::inquiry(state, diagnostics)]),
        Query::Levels => reply(GetOp::Levels, [mixer::levels(state)]),
        Query::CrosspointLevels(at) => {
            reply(GetOp::CrosspointLevels, [mixer::crosspoint_levels(state, at)])
        }
        Query::CrosspointDelays(at) => {
            reply(GetOp::CrosspointDelays, [mixer::crosspoint_delays(state, at)])
        }
        Query::Delays => reply(GetOp::Delays, [mixer::delays(state, rate)]),
        Query::Mutes => reply(GetOp::Mutes, [mixer::mutes(state)]),
        Query::Groups => reply(GetOp::Groups, [mixer::groups(state)]),
        Query::Eq(side, at) => reply(GetOp::Eq, [mixer::eq(state, side, at)]),
        Query::Meters => reply(GetOp::Meters, [mixer::meters(&snapshot.meters)]),
        Query::Tracking => reply(GetOp::Tracking, [mixer::tracking(state)]),
        Query::Playback => reply(GetOp::Playback, [disk::players(state)]),
        Query::Directory => reply(GetOp::Directory, disk::directory(&diagnostics.directory)),
        Query::Disk => reply(GetOp::Disk, [disk::state(state, diagnostics)]),
        Query::Modules => reply(GetOp::Modules, [status::modules(state, rate)]),
        Query::Status => reply(GetOp::Status, [status::status(state, rate, diagnostics)]),
        Query::Reverb => reply(GetOp::Reverb, [reverb::settings(state, rate)]),
        Query::ReverbEq => reply(GetOp::ReverbEq, [reverb::prefilters(state, rate)]),
        Query::ReverbLevels => reply(GetOp::ReverbLevels, [reverb::levels(state)]),
        Query::ReverbModulation(engine) => {
            reply(GetOp::ReverbModulation, [reverb::modulator(state, engine)])
        }
        Query::ReverbOutputs => {
            reply(GetOp::ReverbOutputs, pages().map(|at| reverb::outputs(state, at)))
        }
        Query::Updates { .. } => {
            updated().flat_map(|query| answer(query, snapshot, diagnostics)).collect()
        }
        Query::EndUpdates => Vec::new(),
    }
}

/// What AUTOUPDATE covers: every GET but that of the directory.
fn updated() -> impl Iterator<Item = Query> {
    let paged = pages().flat_map(|first| {
        let [inputs, outputs] = Side::BOTH.map(|side| Query::Eq(side, first));
        [Query::CrosspointLevels(first), Query::CrosspointDelays(first), inputs, outputs]
    });
    let single = [
        Query::Status,
        Query::Modules,
        Query::Disk,
        Query::Levels,
        Query::Delays,
        Query::Mutes,
        Query::Groups,
        Query::Meters,
        Query::Tracking,
        Query::Playback,
        Query::Reverb,
        Query::ReverbEq,
        Query::ReverbLevels,
        Query::ReverbOutputs,
    ];
    single.into_iter().chain(paged).chain(Engine::all().map(Query::ReverbModulation))
}

fn reply(op: GetOp, structs: impl IntoIterator<Item: Packed>) -> Vec<Vec<u8>> {
    structs.into_iter().map(|fields| fields.after(Op::Get(op).row().code)).collect()
}

/// The first channel of each page.
fn pages() -> impl Iterator<Item = Channel> {
    Channel::all().step_by(PAGE)
}

/// The channels of the page that holds `channel`.
fn page(channel: Channel) -> [Channel; PAGE] {
    std::array::from_fn(|place| {
        Channel::new(page_start(channel).index() + place).unwrap_or(channel)
    })
}

/// A value for each channel, group or engine.
fn each<T, const N: usize>(value: impl Fn(Index<N>) -> T) -> [T; N] {
    std::array::from_fn(|index| value(Index::new(index).unwrap_or(Index::FIRST)))
}

/// A submaster can boost by more than a TiMax can say.
fn amplitude(gain: Gain) -> u16 {
    units::amplitude(gain.decibels()).min(units::LOUDEST)
}

/// A count that stops at the largest that the hardware's signed integers hold.
fn count(value: impl TryInto<i32>) -> u32 {
    value.try_into().unwrap_or(i32::MAX).cast_unsigned()
}
