//! The names under which release 0.1 had items that have been renamed since.

use crate::Control;
use crate::show::{ChaseJob, ProjectSnapshot};

#[doc(hidden)]
pub use crate::Handoff as Parcel;

pub(crate) mod playback {
    #[doc(hidden)]
    pub use crate::playback::{KnownFile as Found, PageRequest as Want};
}

pub(crate) mod show {
    #[doc(hidden)]
    pub use crate::show::{
        ChaseJob as Rehearsal, PreparedShow as Opening, ProjectSnapshot as Bookmark,
    };
}

pub(crate) mod stage {
    #[doc(hidden)]
    pub use crate::stage::PlacedImage as Landmark;
}

#[doc(hidden)]
impl Control {
    pub fn take_rehearsal(&mut self) -> Option<Box<ChaseJob>> {
        self.take_chase_job()
    }

    pub fn mark(&self, snapshot: &mut ProjectSnapshot) {
        self.capture_project(snapshot);
    }

    pub fn take_on(&mut self, other: &mut Self) {
        self.load_project(other);
    }
}
