//! The range of each kind of value, and how it is shown and typed.
//!
//! Hosts record automation as a fraction of a range, so a range never changes.

use haasbox_unit::eq::FilterKind;
use haasbox_unit::show::CueNumber;
use haasbox_unit::{CHANNELS, Decibels};
use nice_plug::prelude::FloatRange;

/// The bottom of a fader, which is silence, as on a TiMax.
pub const OFF: f32 = -100.0;
/// A cue parameter counts in these parts of a whole cue number.
const CUE_POINTS: u32 = 100;

/// The values that a parameter can take.
#[derive(Clone, Copy)]
pub enum Scale {
    /// A quantity with a unit.
    Real(&'static Real),
    /// 0 or 1.
    Switch,
    /// A place in this list.
    Choice(&'static [&'static str]),
    /// A whole number from 1 to this.
    Number(i32),
    /// A whole number from 1 to this, or 0, which is shown as the word.
    NumberOr(&'static str, i32),
    /// A cue number in hundredths, or 0 for the cue in standby.
    Cue,
}

/// A quantity. It moves in steps, so that a value which a host has rounded and sent back is the
/// same value, and no change.
pub struct Real {
    pub(crate) range: FloatRange,
    decimals: usize,
    /// Each unit that can be typed, with its size. The first is the one that is shown.
    units: &'static [(&'static str, f32)],
}

const DECIBELS: &[(&str, f32)] = &[(" dB", 1.0)];
const MILLISECONDS: &[(&str, f32)] = &[(" ms", 1.0), ("s", 1000.0)];
const METRES: &[(&str, f32)] = &[(" m", 1.0), ("cm", 0.01), ("mm", 0.001), ("ft", 0.3048)];

/// Makes a skewed scale, on which a value lies at its fraction of the range raised to `factor`.
const fn real(
    [min, max]: [f32; 2],
    factor: f32,
    decimals: usize,
    units: &'static [(&'static str, f32)],
) -> Real {
    Real { range: FloatRange::Skewed { min, max, factor }, decimals, units }
}

#[allow(missing_docs, reason = "each is named for what it measures")]
impl Scale {
    pub const LEVEL: Self = Self::Real(&real([OFF, 10.0], 2.0, 2, DECIBELS));
    pub const CUT: Self = Self::Real(&real([OFF, 0.0], 2.0, 2, DECIBELS));
    pub const HEADPHONES: Self = Self::Real(&real([OFF, 30.0], 2.0, 2, DECIBELS));
    pub const DELAY: Self = Self::Real(&real([0.0, 2500.0], 0.25, 2, MILLISECONDS));
    /// Positions are linear, so that a straight line in an automation lane is a steady walk.
    pub const POSITION: Self = Self::Real(&real([-32.0, 32.0], 1.0, 3, METRES));
    pub const SPREAD: Self = Self::Real(&real([0.0, 32.0], 1.0, 2, METRES));
    pub const PERCENT: Self = Self::Real(&real([0.0, 100.0], 1.0, 1, &[(" %", 1.0)]));
    pub const DECAY: Self = Self::Real(&real([0.1, 30.0], 0.25, 2, &[(" s", 1.0), ("ms", 0.001)]));
    pub const SIZE: Self = Self::Real(&real([2.0, 60.0], 0.5, 1, METRES));
    pub const FREQUENCY: Self =
        Self::Real(&real([10.0, 24_000.0], 0.2, 1, &[(" Hz", 1.0), ("kHz", 1e3), ("k", 1e3)]));
    pub const EQ_GAIN: Self = Self::Real(&real([-40.0, 40.0], 1.0, 2, DECIBELS));
    pub const EQ_WIDTH: Self = Self::Real(&real([0.01, 6.0], 0.5, 2, &[(" oct", 1.0)]));
    /// The names are in the order of [`SHAPES`].
    pub const SHAPE: Self = Self::Choice(&[
        "Bell",
        "Low shelf",
        "High shelf",
        "Low pass",
        "High pass",
        "Notch",
        "Band pass",
    ]);
    /// The names after the first are in the order of [`haasbox_unit::reverb::Preset::ALL`].
    pub const PRESET: Self = Self::Choice(&["None", "Room", "Chamber", "Hall", "Church", "Plate"]);
    /// An image definition's tracking number.
    pub const IMAGE: Self = Self::NumberOr("None", 999);
    pub const INPUT: Self = Self::NumberOr("Auto", CHANNELS as i32);
}

impl Scale {
    /// The least value and the most.
    pub fn ends(self) -> [f32; 2] {
        match self {
            Self::Real(real) => [0.0, 1.0].map(|end| real.range.unnormalize(end)),
            Self::Switch => [0.0, 1.0],
            Self::Choice(names) => [0.0, (names.len() - 1) as f32],
            Self::Number(most) => [1.0, most as f32],
            Self::NumberOr(_, most) => [0.0, most as f32],
            Self::Cue => [0.0, (10_000 * CUE_POINTS - 1) as f32],
        }
    }

    /// The value at this fraction of the range.
    pub fn at(self, fraction: f32) -> f32 {
        let [min, max] = self.ends();
        match self {
            Self::Real(real) => real.round(real.range.unnormalize(fraction)),
            _ => (min + fraction * (max - min)).round(),
        }
    }

    /// The fraction of the range at which `value`, or the nearest to it, lies.
    pub fn fraction_of(self, value: f32) -> f32 {
        let [min, max] = self.ends();
        match self {
            Self::Real(real) => real.range.normalize(value),
            _ => FloatRange::Linear { min, max }.normalize(value),
        }
    }

    /// Brings `value` into range, and rounds it to the figure that is shown.
    pub fn nearest(self, value: f32) -> f32 {
        let [min, max] = self.ends();
        match self {
            Self::Real(real) => real.round(value.clamp(min, max)),
            _ => value.clamp(min, max).round(),
        }
    }

    /// The unit that is shown, with a space before it, or nothing.
    pub fn unit(self) -> &'static str {
        if let Self::Real(real) = self { real.units[0].0 } else { "" }
    }

    /// Formats `value` without its unit.
    pub fn show(self, value: f32) -> String {
        match self {
            Self::Real(real) if real.has_off() && value <= OFF => "-inf".into(),
            Self::Real(real) => format!("{:.*}", real.decimals, real.round(value)),
            Self::Switch => if value == 0.0 { "Off" } else { "On" }.into(),
            Self::Choice(names) => names.get(value as usize).unwrap_or(&"?").to_string(),
            Self::NumberOr(word, _) if value == 0.0 => word.into(),
            Self::Number(_) | Self::NumberOr(..) => value.to_string(),
            Self::Cue => cue_number(value).map_or("Next".into(), |cue| cue.to_string()),
        }
    }

    /// Parses typed text. A quantity beyond its range is left for the parameter to limit, as a
    /// fader would. A number that names something is refused, since the nearest would name
    /// something else.
    pub fn parse(self, text: &str) -> Option<f32> {
        let text = text.trim().to_lowercase().replace('−', "-").replace(',', ".");
        let value = match (self, text.as_str()) {
            (Self::Real(real), _) => return real.parse(&text),
            (Self::Switch, "off" | "no" | "false") => 0,
            (Self::NumberOr(word, _), _) if word.eq_ignore_ascii_case(&text) => 0,
            (Self::Switch, "on" | "yes" | "true") => 1,
            (Self::Cue, "next") => 0,
            (Self::Cue, _) => match CueNumber::parse(&text)?.0.map(u32::from) {
                [whole, point @ ..CUE_POINTS, 0, 0, 0] => whole * CUE_POINTS + point,
                _ => return None,
            },
            (Self::Choice(names), _) => {
                names.iter().position(|name| name.eq_ignore_ascii_case(&text))? as u32
            }
            _ => text.parse().ok()?,
        };
        let [min, max] = self.ends();
        Some(value as f32).filter(|value| (min..=max).contains(value))
    }
}

impl Real {
    pub(crate) fn step(&self) -> f32 {
        10_f32.powi(-(self.decimals as i32))
    }

    /// Rounds to the figure that is shown, which is then also the one that is heard and saved.
    fn round(&self, value: f32) -> f32 {
        let steps = 10_f64.powi(self.decimals as i32);
        ((f64::from(value) * steps).round() / steps) as f32 + 0.0
    }

    fn has_off(&self) -> bool {
        self.range.unnormalize(0.0) == OFF
    }

    fn parse(&self, text: &str) -> Option<f32> {
        let in_unit = |&(unit, size): &(&str, f32)| {
            let value = match text.strip_suffix(&unit.trim().to_lowercase())?.trim() {
                "off" | "-inf" | "-∞" if self.has_off() => OFF,
                number => number.parse().ok()?,
            };
            Some(value * size).filter(|value| value.is_finite())
        };
        self.units.iter().chain(&[("", 1.0)]).find_map(in_unit)
    }
}

/// The filter that each place on [`Scale::SHAPE`] stands for.
pub const SHAPES: [FilterKind; 7] = {
    use FilterKind::*;
    [Bell, LowShelf, HighShelf, LowPass, HighPass, Notch, BandPass]
};

/// The level that a fader's value stands for.
pub fn decibels(value: f32) -> Decibels {
    if value <= OFF { Decibels::OFF } else { Decibels(value) }
}

/// The cue that a value on [`Scale::Cue`] names, or `None` for the one in standby.
pub fn cue_number(value: f32) -> Option<CueNumber> {
    let [whole, point] = [value as u32 / CUE_POINTS, value as u32 % CUE_POINTS];
    (value > 0.0).then_some(CueNumber([whole as u16, point as u16, 0, 0, 0]))
}
