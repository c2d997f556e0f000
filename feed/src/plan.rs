//! The plan of the stage, which a matrix shares so that its Sources' windows can draw it.

use haasbox_unit::stage::Point;
use haasbox_unit::{CHANNELS, State};

use crate::cells::Place;

/// Where things are in a matrix's room.
#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    /// Each output's loudspeaker.
    pub speakers: [Option<Point>; CHANNELS],
    /// Each input's source.
    pub sources: [Option<Point>; CHANNELS],
}

impl Plan {
    /// The plan of a unit that is in `state`.
    pub fn of(state: &State) -> Self {
        let sources = state.stage.sources.each_ref().map(|source| source.position(state.now));
        Self { speakers: state.stage.speakers, sources }
    }
}

impl Default for Plan {
    fn default() -> Self {
        Self { speakers: [None; CHANNELS], sources: [None; CHANNELS] }
    }
}

#[repr(C)]
pub(crate) struct SharedPlan {
    speakers: [Place; CHANNELS],
    sources: [Place; CHANNELS],
}

impl SharedPlan {
    pub(crate) fn get(&self) -> Plan {
        let read = |places: &[Place; CHANNELS]| places.each_ref().map(Place::get);
        Plan { speakers: read(&self.speakers), sources: read(&self.sources) }
    }

    pub(crate) fn set(&self, plan: &Plan) {
        let places = self.speakers.iter().chain(&self.sources);
        for (place, &point) in places.zip(plan.speakers.iter().chain(&plan.sources)) {
            place.set(point);
        }
    }
}
