//! A level on its way from one gain to another.

use super::{GainTable, progress};
use crate::{Gain, Time};

/// An exponential rise is 1 dB short of its target after this many time constants.
const RISE_TIME_CONSTANTS: f32 = 2.22;
/// An exponential fall has dropped 60 dB after this many time constants.
const FALL_TIME_CONSTANTS: f32 = 6.91;
/// Over a change of a quarter of a decibel, the built-in curves are within 0.07 dB of a line.
const SLIGHT_CHANGE: f32 = 0.03;

/// The shape of a fade. A table is crossed at constant speed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Curve {
    /// The fade goes through [`GainTable::SQUARE`].
    Square,
    /// The fade goes through [`GainTable::SINE`].
    Sine,
    /// The fade goes through the table that is passed along with the ramp.
    Table,
    /// The fade is quick at first, like an RC circuit, but arrives exactly on time.
    Exponential,
}

impl Curve {
    #[inline]
    fn table(self, given: &GainTable) -> Option<&GainTable> {
        match self {
            Self::Square => Some(&GainTable::SQUARE),
            Self::Sine => Some(&GainTable::SINE),
            Self::Table => Some(given),
            Self::Exponential => None,
        }
    }
}

/// Where a fade is going.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Target {
    /// A gain, which is not negative.
    Gain(Gain),
    /// An entry of the table.
    Step(u8),
}

/// A gain as a function of time: `from` until `start`, `to` once `duration` has passed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GainRamp {
    from: Gain,
    to: Gain,
    start: Time,
    duration: Time,
    curve: Curve,
    /// The stretch of the curve that is travelled: table positions, or time constants.
    span: [f32; 2],
    /// The change in gain per unit of the curve, which fits `span` to `from` and `to`.
    slope: f32,
    /// Whether the ramp is held. It then rests at `to`, and `from` is where it will go on release.
    is_held: bool,
}

impl GainRamp {
    /// A gain that stays as it is.
    pub const fn steady(gain: Gain) -> Self {
        let (start, duration, curve) = (Time::ZERO, Time::ZERO, Curve::Square);
        Self {
            from: gain,
            to: gain,
            start,
            duration,
            curve,
            span: [0.0; 2],
            slope: 0.0,
            is_held: false,
        }
    }

    /// The fade that takes over from this one at `now`.
    #[must_use]
    #[inline]
    pub fn fade_to(
        &self,
        target: Target,
        now: Time,
        duration: Time,
        curve: Curve,
        table: &GainTable,
    ) -> Self {
        let from = self.at(now, table);
        let to = match target {
            Target::Gain(gain) => gain,
            Target::Step(step) => table.step(step),
        };
        let line = Self {
            from,
            to,
            start: now,
            duration,
            curve,
            span: [0.0; 2],
            slope: 0.0,
            is_held: false,
        };
        // Most of a tracker's thousands of fades are slight, and need no search of a table.
        let is_slight = (to.0 - from.0).abs() <= SLIGHT_CHANGE * from.0;
        match curve {
            Curve::Square | Curve::Sine if is_slight => line,
            _ => line.fitted_to_curve(self, target, table),
        }
    }

    /// Fits this straight fade to its curve. It takes over from `previous`.
    fn fitted_to_curve(self, previous: &Self, target: Target, table: &GainTable) -> Self {
        let Self { from, to, start, curve, .. } = self;
        let span = match curve.table(table) {
            None => [0.0, if to > from { RISE_TIME_CONSTANTS } else { FALL_TIME_CONSTANTS }],
            Some(shape) => {
                // Tables end at unity, so a fade that goes higher stretches them.
                let ceiling = from.0.max(to.0).max(1.0);
                let mut first = shape.position_of(from.0 / ceiling);
                let mut last = shape.position_of(to.0 / ceiling);
                // A downloaded table may give one gain at several steps, so the step that was meant
                // is kept.
                if curve == Curve::Table && ceiling == 1.0 {
                    let reached = previous.position(start);
                    if previous.curve == curve && (shape.at(reached) - from.0).abs() < 1e-6 {
                        first = reached;
                    }
                    if let Target::Step(step) = target {
                        last = f32::from(step);
                    }
                }
                [first, last]
            }
        };
        let rise = self.shape(span[1], table) - self.shape(span[0], table);
        Self { span, slope: if rise.abs() > 1e-7 { (to.0 - from.0) / rise } else { 0.0 }, ..self }
    }

    /// The rest of the ramp from the instant `from`, moved so that it starts at `to`.
    #[must_use]
    pub fn retimed(&self, from: Time, to: Time, table: &GainTable) -> Self {
        match self.end().since(from) {
            _ if self.is_held => *self,
            Time::ZERO => Self::steady(self.to),
            duration => {
                let span = [self.position(from), self.span[1]];
                Self { from: self.at(from, table), start: to, duration, span, ..*self }
            }
        }
    }

    /// A copy that stays where it is at `now`, until it is released.
    #[must_use]
    pub fn held(&self, now: Time, table: &GainTable) -> Self {
        if self.end() <= now {
            return *self;
        }
        let rest = self.retimed(now, Time::ZERO, table);
        Self { from: rest.to, to: rest.from, duration: Time::ZERO, is_held: true, ..rest }
    }

    /// A copy that, if it is held, goes the rest of its way between `now` and `end`.
    #[must_use]
    pub fn released(&self, now: Time, end: Time) -> Self {
        let (from, to, duration) = (self.to, self.from, end.since(now));
        let rest = Self { from, to, start: now, duration, is_held: false, ..*self };
        if self.is_held { rest } else { *self }
    }

    /// The gain at `now`. `table` is the one with which the fade was made.
    #[inline]
    pub fn at(&self, now: Time, table: &GainTable) -> Gain {
        if now >= self.end() {
            return self.to;
        }
        if now <= self.start {
            return self.from;
        }
        if self.slope == 0.0 {
            let progress = progress(self.start, self.duration, now) as f32;
            return Gain(self.from.0 + (self.to.0 - self.from.0) * progress);
        }
        let travelled = self.shape(self.position(now), table) - self.shape(self.span[0], table);
        // The ceiling matters only if the table has been replaced since.
        let ceiling = self.from.0.max(self.to.0).max(1.0);
        Gain((self.from.0 + self.slope * travelled).max(0.0).min(ceiling))
    }

    /// The gain at which this ramp comes to rest.
    #[inline]
    pub fn target(&self) -> Gain {
        self.to
    }

    /// When it comes to rest.
    #[inline]
    pub fn end(&self) -> Time {
        self.start + self.duration
    }

    /// The shape of the fade.
    pub fn curve(&self) -> Curve {
        self.curve
    }

    /// When it sets off.
    #[inline]
    pub(super) fn start(&self) -> Time {
        self.start
    }

    /// The gain from which it sets off.
    #[inline]
    pub(super) fn origin(&self) -> Gain {
        self.from
    }

    /// The longest time over which a straight line stays within about 5e-4 of the curve, unless
    /// one does all the way.
    #[inline]
    pub(super) fn chord(&self) -> Option<Time> {
        let span = (self.span[1] - self.span[0]).abs();
        let chords = match self.curve {
            Curve::Square | Curve::Sine => span / 4.0,
            Curve::Table => span * 2.0,
            Curve::Exponential => span * (self.slope.abs() / 4e-3).sqrt(),
        };
        (chords > 1.0).then(|| Time::from_ticks((self.duration.ticks() as f32 / chords) as u64))
    }

    #[inline]
    fn position(&self, now: Time) -> f32 {
        let [first, last] = self.span;
        first + (last - first) * progress(self.start, self.duration, now) as f32
    }

    #[inline]
    fn shape(&self, position: f32, table: &GainTable) -> f32 {
        match self.curve.table(table) {
            Some(table) => table.at(position),
            None => -(-position).exp(),
        }
    }
}
