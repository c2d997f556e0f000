//! The plan of the stage, which a matrix shares so that its Sources' windows can draw it.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use haasbox_unit::mixer::{Source, Switch};
use haasbox_unit::stage::Point;
use haasbox_unit::{CHANNELS, Channel, Channels, Gain, Side, State};

use crate::cells::Place;

/// Where things are in a matrix's room, and which of its inputs are shut.
#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    /// Each output's loudspeaker.
    pub speakers: [Option<Point>; CHANNELS],
    /// Each input's source.
    pub sources: [Option<Point>; CHANNELS],
    /// The inputs on which a track cannot be heard: muted, or with their level or live fader off.
    pub shut: Channels,
}

impl Plan {
    /// The plan of a unit that is in `state`.
    pub fn of(State { stage, mixer, now, .. }: &State) -> Self {
        let sources = stage.sources.each_ref().map(|source| source.position(*now));
        let is_off = |&input: &Channel| {
            let live = mixer.source_gain(input, Source::Live, *now);
            [live, mixer.strip_gain(Side::Input, input, *now)].contains(&Gain::OFF)
        };
        let shut = mixer.switched(Switch::Mute).inputs | Channel::all().filter(is_off).collect();
        Self { speakers: stage.speakers, sources, shut }
    }
}

impl Default for Plan {
    fn default() -> Self {
        Self { speakers: [None; CHANNELS], sources: [None; CHANNELS], shut: Channels::NONE }
    }
}

#[repr(C)]
pub(crate) struct SharedPlan {
    speakers: [Place; CHANNELS],
    sources: [Place; CHANNELS],
    shut: AtomicU64,
}

impl SharedPlan {
    pub(crate) fn get(&self) -> Plan {
        let read = |places: &[Place; CHANNELS]| places.each_ref().map(Place::get);
        let shut = Channels::from_bits(self.shut.load(Relaxed));
        Plan { speakers: read(&self.speakers), sources: read(&self.sources), shut }
    }

    pub(crate) fn set(&self, plan: &Plan) {
        let places = self.speakers.iter().chain(&self.sources);
        for (place, &point) in places.zip(plan.speakers.iter().chain(&plan.sources)) {
            place.set(point);
        }
        self.shut.store(plan.shut.bits(), Relaxed);
    }
}
