//! The mixer's share of holding fades and of taking on a chase.

use super::Mixer;
use super::apply::pairs;
use crate::ramps::RampEdit;
use crate::show::Reach;
use crate::{Channels, Time};

impl Mixer {
    pub(crate) fn edit_ramps(&mut self, reach: Reach, edit: RampEdit, now: Time) {
        for input in reach.sources.iter() {
            for ramp in &mut self.sources[input.index()].levels {
                edit.gain(ramp, now, &self.tables.strip);
            }
        }
        for (side, channel) in reach.strips.iter() {
            let ramp = &mut self.strips[side.index()][channel.index()].level;
            edit.gain(ramp, now, &self.tables.strip);
        }
        for (input, output) in pairs(reach.rows, reach.columns) {
            let crosspoint = &mut self.crosspoints[input.index()][output.index()];
            edit.gain(&mut crosspoint.level, now, &self.tables.crosspoint);
            edit.delay(&mut crosspoint.delay, now);
        }
    }

    pub(crate) fn take_over(&mut self, other: &Self, reach: Reach) {
        for input in reach.sources.iter() {
            self.sources[input.index()] = other.sources[input.index()];
        }
        for (side, channel) in reach.strips.iter() {
            *self.strip_mut(side, channel) = *other.strip(side, channel);
        }
        for (ours, theirs) in self.switches.iter_mut().zip(other.switches) {
            ours.inputs =
                ours.inputs & !reach.switches.inputs | theirs.inputs & reach.switches.inputs;
            ours.outputs =
                ours.outputs & !reach.switches.outputs | theirs.outputs & reach.switches.outputs;
        }
        for (input, output) in pairs(reach.rows, reach.columns) {
            *self.crosspoint_mut(input, output) = *other.crosspoint(input, output);
            self.pans[input.index()] = other.pans[input.index()];
        }
        // A cue that loads a table reaches everything that fades through one.
        if reach.rows == Channels::ALL && reach.strips == crate::Strips::ALL {
            self.tables = other.tables;
        }
    }
}
