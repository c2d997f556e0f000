//! Time that is exact at every sample rate.
//!
//! The tick is 1/705,600,000 s. It divides a sample at all usual rates, a tenth of a millisecond,
//! and a timecode frame and subframe, so no protocol's unit is rounded on the way in.

use std::ops::{Add, AddAssign};

/// An instant since power-on, or a duration.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time(u64);

impl Time {
    /// Ticks in a second.
    pub const TICKS_PER_SECOND: u64 = 705_600_000;
    /// Power-on, or no time at all.
    pub const ZERO: Self = Self(0);

    /// The time of this many ticks.
    pub const fn from_ticks(ticks: u64) -> Self {
        Self(ticks)
    }

    /// `count` units, of which `per_second` make a second, to the nearest tick.
    pub const fn from_units(count: u64, per_second: u32) -> Self {
        Self(scale(count, Self::TICKS_PER_SECOND, per_second as u64))
    }

    /// The time of this many milliseconds.
    pub const fn from_millis(millis: u64) -> Self {
        Self::from_units(millis, 1000)
    }

    /// The time of this many seconds, to the nearest tick. A negative number or NaN gives zero.
    pub fn from_seconds(seconds: f64) -> Self {
        Self((seconds * Self::TICKS_PER_SECOND as f64).round() as u64)
    }

    /// The time in ticks.
    #[inline]
    pub const fn ticks(self) -> u64 {
        self.0
    }

    /// The time in units of which `per_second` make a second, rounded to the nearest.
    #[inline]
    pub const fn units(self, per_second: u32) -> u64 {
        scale(self.0, per_second as u64, Self::TICKS_PER_SECOND)
    }

    /// The time in milliseconds, rounded to the nearest.
    pub const fn millis(self) -> u64 {
        self.units(1000)
    }

    /// The time in seconds.
    pub fn seconds(self) -> f64 {
        self.0 as f64 / Self::TICKS_PER_SECOND as f64
    }

    /// The time from `earlier` to this instant, or zero if `earlier` is still to come.
    #[inline]
    pub const fn since(self, earlier: Self) -> Self {
        Self(self.0.saturating_sub(earlier.0))
    }
}

/// `value × times ÷ over`, rounded half up, without overflow on the way.
#[inline]
const fn scale(value: u64, times: u64, over: u64) -> u64 {
    let whole = (value / over).saturating_mul(times);
    whole.saturating_add((value % over * times + over / 2) / over)
}

impl Add for Time {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}

impl AddAssign for Time {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

/// A signal delay, from nothing to [`Delay::MAX`]. Sums stop at that limit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Delay(u32);

impl Delay {
    /// No delay.
    pub const ZERO: Self = Self(0);
    /// 2.5 s, the length of the delay lines.
    pub const MAX: Self = Self(Time::from_millis(2500).0 as u32);

    /// Makes a delay, unless `time` is beyond [`Delay::MAX`].
    pub fn new(time: Time) -> Option<Self> {
        (time <= Self::MAX.time()).then_some(Self(time.0 as u32))
    }

    /// `time`, or [`Delay::MAX`] if that is shorter.
    #[inline]
    pub fn clamped(time: Time) -> Self {
        Self(time.min(Self::MAX.time()).0 as u32)
    }

    /// The delay as a duration.
    #[inline]
    pub const fn time(self) -> Time {
        Time(self.0 as u64)
    }
}

impl Add for Delay {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::clamped(self.time() + other.time())
    }
}

/// Frames per second.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct SampleRate {
    hertz: u32,
    /// Ticks in a frame, or 0 if that is not a whole number. It saves three divisions a call.
    period: u32,
}

impl SampleRate {
    /// The rate of the hardware, in which its protocols count samples.
    pub const HZ_48000: Self = Self::of(48_000);
    /// The rates that can be run, in hertz.
    pub const RANGE: std::ops::RangeInclusive<u32> = 8_000..=384_000;

    /// Makes a rate, if `hertz` is within [`SampleRate::RANGE`].
    pub fn new(hertz: u32) -> Option<Self> {
        Self::RANGE.contains(&hertz).then(|| Self::of(hertz))
    }

    const fn of(hertz: u32) -> Self {
        let ticks = Time::TICKS_PER_SECOND as u32;
        Self { hertz, period: if ticks.is_multiple_of(hertz) { ticks / hertz } else { 0 } }
    }

    /// The rate in hertz.
    #[inline]
    pub const fn hertz(self) -> u32 {
        self.hertz
    }

    /// How long `frames` last, which is also when that frame begins.
    #[inline]
    pub const fn time(self, frames: u64) -> Time {
        match self.period {
            0 => Time::from_units(frames, self.hertz),
            period => Time(frames.saturating_mul(period as u64)),
        }
    }

    /// The nearest whole number of frames.
    #[inline]
    pub const fn frames(self, time: Time) -> u64 {
        time.units(self.hertz)
    }

    /// The first frame that begins at or after `time`.
    #[inline]
    pub const fn frame_from(self, time: Time) -> u64 {
        let nearest = self.frames(time);
        nearest + (self.time(nearest).0 < time.0) as u64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_year_of_frames_converts_both_ways_at_any_rate() {
        for hertz in [44_100, 47_999, 192_000] {
            let rate = SampleRate::new(hertz).unwrap();
            let frames = u64::from(hertz) * 86_400 * 365 + 1;
            assert_eq!(rate.frames(rate.time(frames)), frames);
        }
    }

    #[test]
    fn an_instant_between_frames_belongs_to_the_later_one() {
        for hertz in [48_000, 47_999] {
            let rate = SampleRate::new(hertz).unwrap();
            assert_eq!(rate.frame_from(rate.time(1000)), 1000);
            assert_eq!(rate.frame_from(rate.time(1000) + Time::from_ticks(1)), 1001);
        }
    }

    #[test]
    fn delays_add_up_to_the_length_of_the_line() {
        let second = Delay::new(Time::from_millis(1000)).unwrap();
        assert_eq!((second + second).time().millis(), 2000);
        assert_eq!((second + second + second).time().millis(), 2500);
        assert_eq!(Delay::new(Time::from_millis(2501)), None);
    }
}
