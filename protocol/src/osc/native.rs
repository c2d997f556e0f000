//! `/haasbox/…`: the parts of the address, and then the arguments, are read as plain words.
//!
//! So every command has an address without a list of them being kept here.

use haasbox_unit::device::DeviceCommand;
use haasbox_unit::group::GroupCommand;
use haasbox_unit::headphones::HeadphonesCommand;
use haasbox_unit::master::MasterCommand;
use haasbox_unit::mixer::MixCommand;
use haasbox_unit::stage::{Place, Point, StageCommand};
use haasbox_unit::{Channel, Channels, Command, Decibels, Delay, Gain, State};
use rosc::OscType;

use super::{Meaning, as_word, write};
use crate::words;

/// Sent for a level that is off, since few receivers take an infinity. Set back, it is inaudible.
const QUIETEST: Decibels = Decibels(-150.0);

type Reading = Box<dyn Fn(&State) -> Vec<OscType> + Send>;

pub struct Question {
    address: String,
    read: Reading,
}

impl Question {
    pub(super) fn answer(&self, state: &State) -> Vec<u8> {
        write(self.address.clone(), (self.read)(state))
    }
}

/// Reads a message whose address is `/haasbox` and then `path`.
pub(super) fn decode(path: &[&str], args: &[OscType]) -> Result<Meaning, String> {
    let said = path.strip_prefix(&["do"]).unwrap_or(path).join(" ");
    if let Some(read) = args.is_empty().then(|| question(&said)).flatten() {
        let address = format!("/haasbox/{}", path.join("/"));
        return Ok(Meaning::Question(super::Question::Native(Question { address, read })));
    }
    let args: Option<Vec<_>> = args.iter().map(as_word).collect();
    let args = args.ok_or("an argument is a number, a string, true or false")?;
    let command = words::parse(&format!("{said} {}", args.join(" ")));
    command.map(Meaning::Command).map_err(|error| error.to_string())
}

/// Words ask for a value if all that they lack, to set it, is the value.
fn question(said: &str) -> Option<Reading> {
    if said == "cue" {
        let cue = |state: &State| state.show.current_cue.map(|cue| cue.to_string());
        return Some(Box::new(move |state| vec![cue(state).unwrap_or_default().into()]));
    }
    // Two numbers are a whole place, although a third could follow them.
    if matches!(words::parse(said), Ok(Command::Stage(StageCommand::Move { .. }))) {
        return None;
    }
    let completed = |value| reading(words::parse(&format!("{said} {value}")).ok()?);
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
            each(strips.iter(), |it, (side, n)| level(it.mixer.strip_gain(side, n, it.now)))
        }
        Command::Mix(MixCommand::SourceLevel { inputs, source, .. }) => {
            each(inputs.iter(), move |it, n| level(it.mixer.source_gain(n, source, it.now)))
        }
        Command::Mix(MixCommand::Delay { strips, .. }) => {
            each(strips.iter(), |it, (side, n)| millis(it.mixer.strip(side, n).delay))
        }
        Command::Mix(MixCommand::Switch { strips, switch, .. }) => {
            each(strips.iter(), move |it, (side, n)| {
                flag(it.mixer.switched(switch).side(side).contains(n))
            })
        }
        Command::Mix(MixCommand::CrosspointLevel { inputs, outputs, .. }) => {
            each(pairs(inputs, outputs), |it, (i, o)| level(it.mixer.crosspoint_gain(i, o, it.now)))
        }
        Command::Mix(MixCommand::CrosspointDelay { inputs, outputs, .. }) => {
            each(pairs(inputs, outputs), |it, (i, o)| {
                millis(it.mixer.crosspoint(i, o).delay.at(it.now))
            })
        }
        Command::Group(GroupCommand::Level { groups, .. }) => {
            each(groups.iter(), |it, group| level(it.groups.gain(group, it.now)))
        }
        Command::Group(GroupCommand::Mute { groups, .. }) => {
            each(groups.iter(), |it, group| flag(it.groups.muted.contains(group)))
        }
        Command::Group(GroupCommand::Solo { groups, .. }) => {
            each(groups.iter(), |it, group| flag(it.groups.soloed.contains(group)))
        }
        Command::Master(MasterCommand::Level { .. }) => {
            each(one(), |it, ()| level(it.master.gain(it.now)))
        }
        Command::Master(MasterCommand::Bypass(_)) => each(one(), |it, ()| flag(it.master.bypassed)),
        Command::Headphones(HeadphonesCommand::Enable(_)) => {
            each(one(), |it, ()| flag(it.headphones.on))
        }
        Command::Device(DeviceCommand::Gpo { output, .. }) => {
            each(one(), move |it, ()| flag(it.device.gpo[output.index()]))
        }
        Command::Stage(StageCommand::Width { inputs, .. }) => {
            each(inputs.iter(), |it, n| it.stage.sources[n.index()].width.into())
        }
        Command::Stage(StageCommand::Move { inputs, to: Place::Metres(stated), .. }) => {
            let axes = (0..3).filter(move |&axis| stated[axis].is_some());
            let keys = inputs.iter().flat_map(move |n| axes.clone().map(move |axis| (n, axis)));
            each(keys, |it, (n, axis)| position(it, n).to_array()[axis].into())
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
