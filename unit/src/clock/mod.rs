//! The clocks that cues can wait for. All of them count samples, never the wall clock.

mod command;
mod date;
mod stopwatch;
mod timecode;

pub use command::{Clock, ClockCommand, ClockSource};
pub use date::Date;
pub use stopwatch::Stopwatch;
pub use timecode::{FrameRate, Timecode};

use crate::Time;

/// The clocks that belong to no list.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Clocks {
    /// The show clock.
    pub show: Stopwatch,
    /// The timecode generator.
    pub generator: TimecodeClock,
    /// Incoming MIDI Time Code.
    pub incoming: TimecodeClock,
    date: Option<Date>,
}

impl Clocks {
    /// The date and time of day, once they have been set.
    pub fn date(&self, _now: Time) -> Option<Date> {
        self.date
    }
}

/// A clock that is read in frames.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct TimecodeClock {
    /// The time since its midnight.
    pub watch: Stopwatch,
    /// How it counts frames.
    pub rate: FrameRate,
}

impl TimecodeClock {
    /// What it shows at `now`.
    pub fn timecode(&self, now: Time) -> Timecode {
        Timecode::from_time(self.watch.at(now), self.rate)
    }
}
