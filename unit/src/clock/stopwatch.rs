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
    /// Makes a stopwatch that shows `reading` at `now`.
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

    /// Starts or stops it, keeping its reading.
    pub(crate) fn run(&mut self, running: bool, now: Time) {
        *self = Self::new(self.at(now), running, now);
    }

    /// When it shows `reading`, or was last set if that is past. `None` if it is stopped.
    pub(crate) fn when(&self, reading: Time) -> Option<Time> {
        Some(self.since? + reading.since(self.reading))
    }

    /// Starts a new day if the stopwatch has run to the end of one, and returns the time taken off.
    pub(crate) fn wrap(&mut self, day: Time, now: Time) -> Option<Time> {
        let reading = self.at(now);
        (self.is_running() && reading >= day).then(|| {
            *self = Self::new(Time::from_ticks(reading.ticks() % day.ticks()), true, now);
            reading.since(self.reading)
        })
    }

    /// Makes it show at `to` what it showed at `from`.
    pub(crate) fn retime(&mut self, from: Time, to: Time) {
        *self = Self::new(self.at(from), self.is_running(), to);
    }
}
