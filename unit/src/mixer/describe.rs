//! The mixer's state as the commands that rebuild it.

use super::apply::pairs;
use super::{Crosspoint, List, MixCommand, Mixer, Source, Switch, TableKind, Tables, pan};
use crate::level::decibels_of;
use crate::{CHANNELS, Channel, Channels, Command, Delay, Fade, Gain, Level, Side, Strips, Time};

/// Lists each channel's value, up to the last that is not `usual`. Returns `None` if all are.
fn list<T: PartialEq>(usual: T, value: impl Fn(Channel) -> T) -> Option<List<T>> {
    let last = Channel::all().rfind(|&channel| value(channel) != usual)?;
    Some(Channel::all().take(last.index() + 1).map(value).collect())
}

fn level(gain: Gain) -> Level {
    decibels_of(gain).into()
}

impl Mixer {
    /// Adds the commands that rebuild the mixer. `installed` are the gain tables that earlier
    /// commands have left loaded.
    pub(crate) fn describe(&self, installed: &Tables, commands: &mut Vec<Command>) {
        self.tables.describe(TableKind::Strip, installed, commands);
        self.tables.describe(TableKind::Crosspoint, installed, commands);
        let mut push = |command: MixCommand| commands.push(command.into());
        self.describe_sources(&mut push);
        self.describe_strips(&mut push);
        for input in Channel::all() {
            self.describe_row(input, &mut push);
        }
        if usize::from(self.delay_allocation) != CHANNELS {
            push(MixCommand::AllocateDelay(self.delay_allocation));
        }
    }

    fn describe_sources(&self, push: &mut impl FnMut(MixCommand)) {
        for source in Source::ALL {
            let of = |input: Channel| self.sources[input.index()].levels[source.index()].target();
            if let Some(levels) = list(Level::UNITY, |input| level(of(input))) {
                push(MixCommand::SourceLevels { source, levels });
            }
        }
        for (input, mix) in Channel::all().zip(&self.sources) {
            if mix.patch.is_some() {
                push(MixCommand::Patch { input, from: mix.patch });
            }
        }
    }

    fn describe_strips(&self, push: &mut impl FnMut(MixCommand)) {
        for side in Side::BOTH {
            let strip = |channel| self.strip(side, channel);
            if let Some(levels) = list(Level::OFF, |channel| level(strip(channel).level.target())) {
                push(MixCommand::Levels { side, levels, fade: Fade::NONE });
            }
            if let Some(delays) = list(Delay::ZERO, |channel| strip(channel).delay) {
                push(MixCommand::Delays { side, delays });
            }
        }
        for switch in Switch::ALL {
            if self.switched(switch) != Strips::NONE {
                push(MixCommand::Switch { strips: self.switched(switch), switch, on: true });
            }
        }
    }

    fn describe_row(&self, input: Channel, push: &mut impl FnMut(MixCommand)) {
        let (inputs, fade) = (Channels::from(input), Fade::NONE);
        let point = |output| self.crosspoint(input, output);
        let outputs_with = |flag: fn(&Crosspoint) -> bool| -> Channels {
            Channel::all().filter(|&output| flag(point(output))).collect()
        };

        let position = self.pans[input.index()];
        if position != pan::CENTRE {
            push(MixCommand::Pan { input, position, fade });
        }
        // Enabling the pan sets a level, which may have been changed since, so the level is set
        // again.
        let panned = outputs_with(|point| point.panned);
        for (input, output) in pairs(inputs, panned) {
            push(MixCommand::EnablePan { input, output, on: true, fade });
        }
        if !panned.is_empty() {
            push(MixCommand::CrosspointLevel { inputs, outputs: panned, level: Level::OFF, fade });
        }

        if let Some(levels) = list(Level::OFF, |output| level(point(output).level.target())) {
            push(MixCommand::RowLevels { inputs, levels, fade, except_panned: false });
        }
        if let Some(delays) = list(Delay::ZERO, |output| point(output).delay.target()) {
            push(MixCommand::RowDelays { inputs, delays, time: Time::ZERO });
        }
        let outputs = outputs_with(|point| point.inverted);
        if !outputs.is_empty() {
            push(MixCommand::CrosspointInvert { inputs, outputs, on: true });
        }
    }
}
