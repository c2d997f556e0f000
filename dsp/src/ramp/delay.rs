//! A delay on its way from one length to another.

use super::progress;
use crate::{Delay, Time};

/// How a delay gets to its new length.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DelayMove {
    /// The delay passes through every length on the way, in splices too short to hear, as on a
    /// TiMax.
    Glide,
    /// The delay changes in one crossfade that lasts the whole ramp, as on an AudioBox.
    Crossfade,
}

/// A delay as a function of time: `from` until `start`, `to` once `duration` has passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DelayRamp {
    from: Delay,
    to: Delay,
    start: Time,
    duration: Time,
    style: DelayMove,
    is_held: bool,
    /// If it is held, where it will go once it is released.
    held_target: Delay,
}

impl DelayRamp {
    /// A delay that stays as it is.
    pub const fn steady(delay: Delay) -> Self {
        let (start, duration) = (Time::ZERO, Time::ZERO);
        Self {
            from: delay,
            to: delay,
            start,
            duration,
            style: DelayMove::Glide,
            is_held: false,
            held_target: Delay::ZERO,
        }
    }

    /// The move that takes over from this one at `now`.
    ///
    /// A crossfade cannot be cut short, so the move waits for one that is under way, and takes the
    /// place of any move that was already waiting.
    #[must_use]
    #[inline]
    pub fn move_to(&self, to: Delay, now: Time, duration: Time, style: DelayMove) -> Self {
        let start = match self.style {
            _ if now < self.start => self.start,
            DelayMove::Crossfade if self.from != self.to => now.max(self.end()),
            _ => now,
        };
        let from = if now < self.start { self.from } else { self.at(start) };
        Self { from, to, start, duration, style, is_held: false, held_target: Delay::ZERO }
    }

    /// The rest of the ramp from the instant `from`, moved so that it starts at `to`.
    #[must_use]
    pub fn retimed(&self, from: Time, to: Time) -> Self {
        match self.end().since(from.max(self.start)) {
            _ if self.is_held => *self,
            Time::ZERO if self.start <= from => Self::steady(self.to),
            duration => {
                Self { from: self.at(from), start: to + self.start.since(from), duration, ..*self }
            }
        }
    }

    /// A copy that stays where it is at `now`, until it is released. A held crossfade would be a
    /// comb filter, so a crossfade finishes instead.
    #[must_use]
    pub fn held(&self, now: Time) -> Self {
        if self.style == DelayMove::Crossfade || !(self.start..self.end()).contains(&now) {
            return *self;
        }
        Self { is_held: true, held_target: self.to, ..Self::steady(self.at(now)) }
    }

    /// A copy that, if it is held, goes the rest of its way between `now` and `end`.
    #[must_use]
    pub fn released(&self, now: Time, end: Time) -> Self {
        let rest = || self.move_to(self.held_target, now, end.since(now), self.style);
        if self.is_held { rest() } else { *self }
    }

    /// The same move with a fixed delay added to both ends.
    #[must_use]
    #[inline]
    pub fn plus(&self, offset: Delay) -> Self {
        Self { from: self.from + offset, to: self.to + offset, ..*self }
    }

    /// The delay at `now`; during a crossfade, the mean of what is heard.
    #[inline]
    pub fn at(&self, now: Time) -> Delay {
        let [from, to] = [self.from, self.to].map(|delay| delay.time().ticks() as f64);
        let ticks = from + (to - from) * progress(self.start, self.duration, now);
        Delay::clamped(Time::from_ticks((ticks as u32).into()))
    }

    /// The delay from which this ramp sets off.
    #[inline]
    pub(crate) fn origin(&self) -> Delay {
        self.from
    }

    /// The delay at which this ramp comes to rest.
    #[inline]
    pub fn target(&self) -> Delay {
        self.to
    }

    /// When it sets off.
    #[inline]
    pub fn start(&self) -> Time {
        self.start
    }

    /// When it comes to rest.
    #[inline]
    pub fn end(&self) -> Time {
        self.start + self.duration
    }

    /// How it moves.
    #[inline]
    pub fn style(&self) -> DelayMove {
        self.style
    }
}
