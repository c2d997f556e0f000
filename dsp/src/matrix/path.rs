//! The delay that is really heard: one tap at rest, or a linear crossfade between two.

use crate::ramp::DelayMove;
use crate::ramp::{DelayRamp, Leg, SETTLING};
use crate::{Delay, SampleRate};

/// The frames in a region crossfade, as on the hardware: too slow to click, too quick to hear as
/// an echo.
pub(super) const REGION_FADE: u64 = 2048;

/// Follows a delay ramp from wherever the delay really is.
#[derive(Clone, Debug)]
pub(super) struct Path {
    /// The delay being left and the delay being reached, in frames. At rest they are equal.
    pub(super) delays: [u32; 2],
    /// The share of the second. The next decision is due when this leg ends.
    pub(super) share: Leg,
    ramp: DelayRamp,
    changed: bool,
}

impl Path {
    pub(super) const DIRECT: Self = Self {
        delays: [0; 2],
        share: Leg::steady(1.0),
        ramp: DelayRamp::steady(Delay::ZERO),
        changed: false,
    };

    /// Returns whether this is a change.
    #[inline]
    pub(super) fn set_ramp(&mut self, ramp: DelayRamp) -> bool {
        let changed = ramp != self.ramp;
        self.ramp = ramp;
        self.changed |= changed;
        changed
    }

    /// Goes straight to where the ramp is, which only a silent tap can do.
    pub(super) fn jump(&mut self, now: u64, rate: SampleRate) {
        let [start, end] = [self.ramp.start(), self.ramp.end()].map(|time| rate.frame_from(time));
        self.changed = false;
        if self.ramp.style() == DelayMove::Crossfade && (start..end).contains(&now) {
            self.delays = [self.ramp.origin(), self.ramp.target()].map(|delay| frames(delay, rate));
            self.share = Leg::new(start, end.max(now + rate.frames(SETTLING)), 0.0, 1.0);
        } else {
            self.delays = [frames(self.ramp.at(rate.time(now)), rate); 2];
            self.rest_until(now);
        }
    }

    /// Takes whatever decision is due at frame `now`.
    #[inline]
    pub(super) fn advance(&mut self, now: u64, rate: SampleRate) {
        if std::mem::take(&mut self.changed) {
            self.take_in(now, rate);
        }
        if now >= self.share.end {
            self.decide(now, rate);
        }
    }

    fn take_in(&mut self, now: u64, rate: SampleRate) {
        if self.delays[0] == self.delays[1] {
            self.rest_until(now);
        } else if self.share.end > (now + REGION_FADE).max(rate.frame_from(self.ramp.start())) {
            // The ramp does not wait for this long crossfade, so that ends soon, on its nearer side.
            let share = self.share.at(now);
            if share < 0.5 {
                self.delays.reverse();
            }
            self.share = Leg::new(now, now + rate.frames(SETTLING), share.max(1.0 - share), 1.0);
        }
    }

    fn decide(&mut self, now: u64, rate: SampleRate) {
        let heard = self.delays[1];
        let [start, end] = [self.ramp.start(), self.ramp.end()].map(|time| rate.frame_from(time));
        let (goal, by, next) = match now < start {
            true => (self.ramp.origin(), start, start),
            false => (self.ramp.target(), end, u64::MAX),
        };
        self.delays = [heard, frames(goal, rate)];
        if self.delays[1] == heard {
            self.rest_until(next);
        } else {
            let end =
                if now < by { by.max(now + rate.frames(SETTLING)) } else { now + REGION_FADE };
            self.share = Leg::new(now, end, 0.0, 1.0);
        }
    }

    fn rest_until(&mut self, end: u64) {
        self.share = Leg { end, ..Leg::steady(1.0) };
    }
}

#[inline]
pub(super) fn frames(delay: Delay, rate: SampleRate) -> u32 {
    rate.frames(delay.time()) as u32
}
