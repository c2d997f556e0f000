//! Reads back the values that some words would set.

use haasbox_unit::device::DeviceCommand;
use haasbox_unit::group::GroupCommand;
use haasbox_unit::headphones::HeadphonesCommand;
use haasbox_unit::master::MasterCommand;
use haasbox_unit::mixer::MixCommand;
use haasbox_unit::stage::{Place, Point, StageCommand};
use haasbox_unit::{Channel, Channels, Command, Decibels, Delay, Gain, State};
use rosc::OscType;

use crate::words;

/// Sent for a level that is off, since few receivers take an infinity. Set back, it is inaudible.
const QUIETEST: Decibels = Decibels(-150.0);

pub(super) type Reading = Box<dyn Fn(&State) -> Vec<OscType> + Send>;

/// Words ask for a value if all that they lack, to set it, is the value.
pub(super) fn asked_by(said: &str) -> Option<Reading> {
    if said == "cue" {
        let cue = |state: &State| state.show.current_cue.map(|cue| cue.to_string());
        return Some(Box::new(move |state| vec![cue(state).unwrap_or_default().into()]));
    }
    // Two numbers are a whole place, although a third could follow them.
    if matches!(words::try_parse(said), Some(Command::Stage(StageCommand::Move { .. }))) {
        return None;
    }
    let completed = |value| reading(words::try_parse(&format!("{said} {value}"))?);
    completed("0 0 0").or_else(|| completed("0"))
}

/// How to read back what `command` sets: a value for each channel that it names, in order.
fn reading(command: Command) -> Option<Reading> {
    fn each<K: Copy + Send + 'static>(
        keys: impl Iterator<Item = K>,
        value: impl Fn(&State, K) -> OscType + Send + 'static,
    ) -> Option<Reading> {
        let keys: Vec<_> = keys.collect();
        Some(Box::new(move |state| keys.iter().map(|&key| value(state, key)).collect()))
    }
    let one = || std::iter::once(());
    let pairs = |inputs: Channels, outputs: Channels| {
        inputs.iter().flat_map(move |input| outputs.iter().map(move |output| (input, output)))
    };
    match command {
        Command::Mix(MixCommand::Level { strips, .. }) => {
            each(strips.iter(), |state, (side, n)| {
                level(state.mixer.strip_gain(side, n, state.now))
            })
        }
        Command::Mix(MixCommand::SourceLevel { inputs, source, .. }) => {
            each(inputs.iter(), move |state, n| {
                level(state.mixer.source_gain(n, source, state.now))
            })
        }
        Command::Mix(MixCommand::Delay { strips, .. }) => {
            each(strips.iter(), |state, (side, n)| millis(state.mixer.strip(side, n).delay))
        }
        Command::Mix(MixCommand::Switch { strips, switch, .. }) => {
            each(strips.iter(), move |state, (side, n)| {
                flag(state.mixer.switched(switch).side(side).contains(n))
            })
        }
        Command::Mix(MixCommand::CrosspointLevel { inputs, outputs, .. }) => {
            each(pairs(inputs, outputs), |state, (i, o)| {
                level(state.mixer.crosspoint_gain(i, o, state.now))
            })
        }
        Command::Mix(MixCommand::CrosspointDelay { inputs, outputs, .. }) => {
            each(pairs(inputs, outputs), |state, (i, o)| {
                millis(state.mixer.crosspoint(i, o).delay.at(state.now))
            })
        }
        Command::Group(GroupCommand::Level { groups, .. }) => {
            each(groups.iter(), |state, group| level(state.groups.gain(group, state.now)))
        }
        Command::Group(GroupCommand::Mute { groups, .. }) => {
            each(groups.iter(), |state, group| flag(state.groups.muted.contains(group)))
        }
        Command::Group(GroupCommand::Solo { groups, .. }) => {
            each(groups.iter(), |state, group| flag(state.groups.soloed.contains(group)))
        }
        Command::Master(MasterCommand::Level { .. }) => {
            each(one(), |state, ()| level(state.master.gain(state.now)))
        }
        Command::Master(MasterCommand::Bypass(_)) => {
            each(one(), |state, ()| flag(state.master.bypassed))
        }
        Command::Headphones(HeadphonesCommand::Enable(_)) => {
            each(one(), |state, ()| flag(state.headphones.on))
        }
        Command::Device(DeviceCommand::Gpo { output, .. }) => {
            each(one(), move |state, ()| flag(state.device.gpo[output.index()]))
        }
        Command::Stage(StageCommand::Width { inputs, .. }) => {
            each(inputs.iter(), |state, n| state.stage.sources[n.index()].width.into())
        }
        Command::Stage(StageCommand::Move { inputs, to: Place::Metres(stated), .. }) => {
            let axes = (0..3).filter(move |&axis| stated[axis].is_some());
            let keys = inputs.iter().flat_map(move |n| axes.clone().map(move |axis| (n, axis)));
            each(keys, |state, (n, axis)| position(state, n).to_array()[axis].into())
        }
        _ => None,
    }
}

fn position(state: &State, input: Channel) -> Point {
    let source = &state.stage.sources[input.index()];
    source.position(state.now).unwrap_or_else(|| state.stage.room().centre())
}

fn level(gain: Gain) -> OscType {
    ((gain.decibels().0.max(QUIETEST.0) * 100.0).round() / 100.0).into()
}

fn millis(delay: Delay) -> OscType {
    ((delay.time().seconds() * 1000.0) as f32).into()
}

fn flag(on: bool) -> OscType {
    i32::from(on).into()
}
