//! The plan of the stage, which a matrix shares so that its Sources' windows can draw it.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use haasbox_unit::mixer::{Source, Switch};
use haasbox_unit::stage::Point;
use haasbox_unit::{CHANNELS, Channel, Channels, Decibels, Gain, Side, State};

use crate::cells::{Float, Place};

/// Where things are in a matrix's room, and how its inputs are set.
#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    /// Each output's loudspeaker.
    pub speakers: [Option<Point>; CHANNELS],
    /// Each input's source.
    pub sources: [Option<Point>; CHANNELS],
    /// The inputs on which a track cannot be heard: muted, or with their level or live fader off.
    pub shut: Channels,
    /// The inputs that are muted.
    pub muted: Channels,
    /// Where each input's fader is, or is going.
    pub levels: [Decibels; CHANNELS],
}

impl Plan {
    /// The plan of a unit that is in `state`.
    pub fn of(State { stage, mixer, now, .. }: &State) -> Self {
        let sources = stage.sources.each_ref().map(|source| source.position(*now));
        let is_off = |&input: &Channel| {
            let live = mixer.source_gain(input, Source::Live, *now);
            [live, mixer.strip_gain(Side::Input, input, *now)].contains(&Gain::OFF)
        };
        let muted = mixer.switched(Switch::Mute).inputs;
        let shut = muted | Channel::all().filter(is_off).collect();
        let mut levels = [Decibels::UNITY; CHANNELS];
        for input in Channel::all() {
            levels[input.index()] = mixer.strip(Side::Input, input).level.target().decibels();
        }
        Self { speakers: stage.speakers, sources, shut, muted, levels }
    }
}

impl Default for Plan {
    fn default() -> Self {
        Self {
            speakers: [None; CHANNELS],
            sources: [None; CHANNELS],
            shut: Channels::NONE,
            muted: Channels::NONE,
            levels: [Decibels::UNITY; CHANNELS],
        }
    }
}

#[repr(C)]
pub(crate) struct SharedPlan {
    speakers: [Place; CHANNELS],
    sources: [Place; CHANNELS],
    shut: AtomicU64,
    muted: AtomicU64,
    levels: [Float; CHANNELS],
}

impl SharedPlan {
    pub(crate) fn get(&self) -> Plan {
        let read = |places: &[Place; CHANNELS]| places.each_ref().map(Place::get);
        let [shut, muted] =
            [&self.shut, &self.muted].map(|set| Channels::from_bits(set.load(Relaxed)));
        let levels = self.levels.each_ref().map(|level| Decibels(level.get()));
        Plan { speakers: read(&self.speakers), sources: read(&self.sources), shut, muted, levels }
    }

    pub(crate) fn set(&self, plan: &Plan) {
        let places = self.speakers.iter().chain(&self.sources);
        for (place, &point) in places.zip(plan.speakers.iter().chain(&plan.sources)) {
            place.set(point);
        }
        self.shut.store(plan.shut.bits(), Relaxed);
        self.muted.store(plan.muted.bits(), Relaxed);
        for (cell, level) in self.levels.iter().zip(plan.levels) {
            cell.set(level.0);
        }
    }
}
