//! Levels and fades as commands state them.

use haasbox_dsp::ramp::{Curve, GainRamp, GainTable, Target};

use crate::{Decibels, Gain, Refusal, Time};

/// A level to be set.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Level {
    /// A level in decibels.
    Decibels(Decibels),
    /// An AudioBox amplitude from 0 to 127, whose meaning depends on the unit's gain tables or, for
    /// a group, on its submaster settings.
    Step(u8),
}

impl Level {
    /// Silence.
    pub const OFF: Self = Self::Decibels(Decibels::OFF);
    /// No change.
    pub const UNITY: Self = Self::Decibels(Decibels::UNITY);
    /// The most that a source, an input, an output or a group can be set to.
    pub const MAX: Decibels = Decibels(10.0);

    /// Refuses a level above `max`, or one that is not a number.
    pub(crate) fn check(self, max: Decibels) -> Result<(), Refusal> {
        match self {
            Self::Decibels(level) if level <= max => Ok(()),
            Self::Decibels(_) => Err(Refusal::LevelTooHigh(max)),
            Self::Step(0..=127) => Ok(()),
            Self::Step(_) => Err(Refusal::OutOfRange("a step runs from 0 to 127")),
        }
    }

    pub(crate) fn target(self) -> Target {
        match self {
            Self::Decibels(level) => Target::Gain(level.gain()),
            Self::Step(step) => Target::Step(step),
        }
    }
}

impl From<Decibels> for Level {
    fn from(level: Decibels) -> Self {
        Self::Decibels(level)
    }
}

/// The level that gives `gain`: the round figure that somebody set, if there is one.
pub fn decibels_of(gain: Gain) -> Decibels {
    let exact = gain.decibels();
    let round = Decibels((exact.0 * 100.0).round() / 100.0 + 0.0);
    if round.gain() == gain { round } else { exact }
}

/// How a level gets to its new value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fade {
    /// How long it takes.
    pub time: Time,
    /// Its shape.
    pub curve: FadeCurve,
}

/// The shape of a fade.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FadeCurve {
    /// The fade goes through the default gain table: constant power for crosspoints, square law for
    /// the rest.
    Standard,
    /// The fade goes through the gain table that is loaded.
    Table,
    /// The fade is quick at first and slow at the end.
    Exponential,
}

impl Fade {
    /// No fade: the level is set at once, and the signal path still smooths the step.
    pub const NONE: Self = Self::over(Time::ZERO);

    /// A fade of the standard shape.
    pub const fn over(time: Time) -> Self {
        Self { time, curve: FadeCurve::Standard }
    }

    /// Starts this fade on `ramp`. `standard` and `table` are the curve and the gain table for that
    /// kind of level.
    pub(crate) fn start(
        self,
        ramp: &mut GainRamp,
        level: Level,
        now: Time,
        (standard, table): (Curve, &GainTable),
    ) {
        let curve = match self.curve {
            FadeCurve::Standard => standard,
            FadeCurve::Table => Curve::Table,
            FadeCurve::Exponential => Curve::Exponential,
        };
        *ramp = ramp.fade_to(level.target(), now, self.time, curve, table);
    }
}
