//! The clocks that cues can wait for. All of them count samples, never the wall clock.

mod apply;
mod behaviour;
mod command;
mod date;
mod generator;
mod receiver;
mod stopwatch;
mod timecode;

pub use command::{Clock, ClockCommand, ClockSource};
pub(crate) use date::DAY;
pub use date::Date;
pub use stopwatch::Stopwatch;
pub use timecode::{FrameRate, Timecode};

use self::receiver::MtcReceiver;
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
    /// The host's playhead, once the host has said where it is.
    pub host: Option<Stopwatch>,
    /// The time since 2000 began, once it has been set.
    pub(crate) calendar: Option<Stopwatch>,
    /// Whether the generator can be started, and followed.
    generator_enabled: bool,
    /// The generator's reading at its next quarter frame, and which of the eight that is.
    next_quarter: (Time, u8),
    receiver: MtcReceiver,
}

impl Clocks {
    /// The date and time of day, once they have been set.
    pub fn date(&self, now: Time) -> Option<Date> {
        self.calendar.map(|calendar| Date::from_time(calendar.at(now)))
    }

    /// A source's reading, and its frame rate if it has one. `None` until the source gives a time.
    pub(crate) fn source(&self, source: ClockSource) -> Option<(Stopwatch, Option<FrameRate>)> {
        let (clock, has_time) = match source {
            ClockSource::Mtc => (self.incoming, self.receiver.has_heard()),
            ClockSource::Generator => (self.generator, self.generator_enabled),
            ClockSource::Host => return Some((self.host?, None)),
        };
        has_time.then_some((clock.watch, Some(clock.rate)))
    }

    /// When the next quarter frame is to be sent, or incoming timecode times out.
    pub(crate) fn next_due(&self) -> Option<Time> {
        let quarter = self.generator.watch.when(self.next_quarter.0);
        quarter.into_iter().chain(self.receiver.deadline(&self.incoming)).min()
    }

    /// Copies the show clock from `other`, so that it reads at `to` what it read there at `from`.
    pub(crate) fn take_show_clock(&mut self, other: &Self, from: Time, to: Time) {
        self.show = other.show;
        self.show.retime(from, to);
    }

    /// Copies the generator from `other`, so that it reads at `to` what it read there at `from`.
    pub(crate) fn take_generator(&mut self, other: &Self, from: Time, to: Time) {
        (self.generator_enabled, self.generator) = (other.generator_enabled, other.generator);
        self.generator.watch.retime(from, to);
        self.begin_quarters(to);
    }
}

/// How a clock got from one reading to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Motion {
    /// It ran on, so the cues between the two readings are due.
    Ran,
    /// It was set, or jumped.
    Located,
    /// It was found already running at the new reading, and may have begun a few frames earlier.
    Found,
}

/// How far apart two readings are.
pub(crate) fn distance(one: Time, other: Time) -> Time {
    one.since(other).max(other.since(one))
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
