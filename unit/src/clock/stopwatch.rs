//! A clock that can be set, stopped and started.

use crate::Time;

/// A reading as a function of the unit's time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Stopwatch {
    reading: Time,
    /// When it had that reading, if it is running.
    since: Option<Time>,
}

impl Stopwatch {
    /// One that shows `reading` at `now`.
    pub fn new(reading: Time, running: bool, now: Time) -> Self {
        Self { reading, since: running.then_some(now) }
    }

    /// What it shows at `now`.
    pub fn at(&self, now: Time) -> Time {
        self.reading + self.since.map_or(Time::ZERO, |since| now.since(since))
    }

    /// Whether it is running.
    pub fn is_running(&self) -> bool {
        self.since.is_some()
    }
}
