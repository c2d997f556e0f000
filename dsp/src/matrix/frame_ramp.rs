//! A delay ramp counted in frames, which is far cheaper to consult than one counted in time.

use crate::ramp::DelayRamp;
use crate::{Delay, SampleRate, Time};

/// The ramp is measured back from its target, so single precision is enough however long it is.
#[derive(Clone, Copy, Debug)]
pub(super) struct FrameRamp {
    pub(super) target: u32,
    /// The frame on which it reaches the target.
    pub(super) end: u64,
    /// The target less the origin.
    travel: f32,
    /// The share of `travel` that is covered in one frame.
    progress_per_frame: f32,
}

impl FrameRamp {
    pub(super) const DIRECT: Self =
        Self { target: 0, end: 0, travel: 0.0, progress_per_frame: 1.0 };

    #[inline]
    pub(super) fn of(ramp: &DelayRamp, rate: SampleRate) -> Self {
        let per_tick = rate.hertz() as f32 * (1.0 / Time::TICKS_PER_SECOND as f32);
        let between = |from: Time, to: Time| {
            to.ticks().wrapping_sub(from.ticks()).cast_signed() as f32 * per_tick
        };
        Self {
            target: frames(ramp.target(), rate),
            end: rate.frames(ramp.end()),
            travel: between(ramp.origin().time(), ramp.target().time()),
            progress_per_frame: between(ramp.start(), ramp.end()).max(1.0).recip(),
        }
    }

    /// The frames from `now` to the end.
    #[inline]
    pub(super) fn frames_left(&self, now: u64) -> u64 {
        self.end.saturating_sub(now)
    }

    /// The delay that is wanted at frame `at`, less `delay`.
    #[inline]
    pub(super) fn ahead_of(&self, delay: u32, at: u64) -> f32 {
        let to_go = (self.frames_left(at).cast_signed() as f32 * self.progress_per_frame).min(1.0);
        self.distance_from(delay) as f32 - self.travel * to_go
    }

    /// The target less `delay`.
    #[inline]
    pub(super) fn distance_from(&self, delay: u32) -> i32 {
        self.target.wrapping_sub(delay).cast_signed()
    }

    /// How many frames after `at` the ramp will be `gap` ahead of a tap that it is `ahead` of then.
    /// Returns `u64::MAX` if the ramp ends first.
    #[inline]
    pub(super) fn frames_until_gap(&self, gap: f32, ahead: f32, at: u64) -> u64 {
        let frames =
            (gap - ahead * self.travel.signum()) / (self.travel.abs() * self.progress_per_frame);
        let reached = frames < self.frames_left(at).cast_signed() as f32;
        if reached { u64::from(frames as u32) } else { u64::MAX }
    }
}

/// Converts a delay to the nearest frame. A delay is too short to overflow on the way.
#[inline]
pub(super) fn frames(delay: Delay, rate: SampleRate) -> u32 {
    let ticks = delay.time().ticks() * u64::from(rate.hertz());
    ((ticks + Time::TICKS_PER_SECOND / 2) / Time::TICKS_PER_SECOND) as u32
}
