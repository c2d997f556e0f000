//! The range, the unit and the taper of a number.

use haasbox_unit::headphones::Headphones;
use haasbox_unit::{Decibels, Delay, Time};

/// Pairs of a level and a fader's travel at that level. Below the first, the fader is off.
const FADER_LAW: [(f32, f32); 6] =
    [(-100.0, 0.0), (-60.0, 0.08), (-40.0, 0.2), (-20.0, 0.42), (-10.0, 0.6), (10.0, 1.0)];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Scale {
    pub(crate) min: f32,
    pub(crate) max: f32,
    /// What a double click gives.
    pub(crate) default: f32,
    pub(crate) unit: &'static str,
    pub(crate) decimals: usize,
    pub(crate) taper: Taper,
}

/// How a value is spread over a control's travel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Taper {
    Linear,
    /// Equal ratios take equal travel.
    Logarithmic,
    /// Travel is fine near the least value and coarse near the most.
    Cubic,
    /// Travel is fine near zero, and coarse toward `max` and its opposite.
    Centred,
    /// Decibels are spread as on a mixing console's fader.
    Fader,
}

impl Scale {
    /// An input's, an output's or a group's level.
    pub(crate) const LEVEL: Self = Self {
        min: Decibels::OFF.0,
        max: 10.0,
        default: 0.0,
        unit: "dB",
        decimals: 1,
        taper: Taper::Fader,
    };
    /// A level that cannot be raised above unity, such as a crosspoint's or a send's.
    pub(crate) const CUT: Self = Self { max: 0.0, ..Self::LEVEL };
    /// The level of the headphone preview.
    pub(crate) const PREVIEW: Self = Self::linear(-40.0, Headphones::LOUDEST.0, 0.0, "dB");
    pub(crate) const DELAY: Self =
        Self { taper: Taper::Cubic, decimals: 2, ..Self::linear(0.0, 2500.0, 0.0, "ms") };

    pub(crate) const fn linear(min: f32, max: f32, default: f32, unit: &'static str) -> Self {
        Self { min, max, default, unit, decimals: 1, taper: Taper::Linear }
    }

    /// A delay as a number on [`Scale::DELAY`].
    pub(crate) fn millis(delay: Delay) -> f32 {
        (delay.time().seconds() * 1000.0) as f32
    }

    /// The delay that a number on [`Scale::DELAY`] is, to the microsecond.
    pub(crate) fn delay(millis: f32) -> Delay {
        Delay::clamped(Time::from_units((f64::from(millis) * 1000.0).round() as u64, 1_000_000))
    }

    /// How far along the control `value` lies, from 0 to 1.
    pub(crate) fn travel(self, value: f32) -> f32 {
        let (value, span) = (value.clamp(self.min, self.max), self.max - self.min);
        match self.taper {
            Taper::Linear => (value - self.min) / span,
            Taper::Logarithmic => (value / self.min).ln() / (self.max / self.min).ln(),
            Taper::Cubic => ((value - self.min) / span).cbrt(),
            Taper::Centred => 0.5 + 0.5 * value.asinh() / self.max.asinh(),
            Taper::Fader => along(FADER_LAW, value) / along(FADER_LAW, self.max),
        }
    }

    /// The value at `travel`, rounded as it is shown.
    pub(crate) fn value(self, travel: f32) -> f32 {
        let (travel, span) = (travel.clamp(0.0, 1.0), self.max - self.min);
        let value = match self.taper {
            _ if travel == 0.0 => return self.min,
            Taper::Linear => self.min + span * travel,
            Taper::Logarithmic => self.min * (self.max / self.min).powf(travel),
            Taper::Cubic => self.min + span * travel.powi(3),
            Taper::Centred => ((2.0 * travel - 1.0) * self.max.asinh()).sinh(),
            Taper::Fader => {
                along(FADER_LAW.map(|(level, at)| (at, level)), travel * along(FADER_LAW, self.max))
            }
        };
        let steps = 10f32.powi(self.decimals as i32);
        ((value * steps).round() / steps).clamp(self.min, self.max)
    }

    /// Formats `value` without its unit.
    pub(crate) fn number(self, value: f32) -> String {
        let text = format!("{value:.*}", self.decimals);
        match text.strip_prefix('-') {
            Some("inf") => "off".into(),
            Some(size) if size.parse() == Ok(0.0) => size.into(),
            Some(size) => format!("−{size}"),
            None => text,
        }
    }

    pub(crate) fn text(self, value: f32) -> String {
        let unit = if value.is_finite() { self.unit } else { "" };
        format!("{} {unit}", self.number(value)).trim_end().into()
    }

    /// Parses what the user typed, with or without the unit, and brings it into range.
    pub(crate) fn parse(self, typed: &str) -> Option<f32> {
        let typed = typed.trim().to_lowercase().replace('−', "-").replace(',', ".");
        let number = typed.strip_suffix(&self.unit.to_lowercase()).unwrap_or(&typed).trim_end();
        if self.taper == Taper::Fader && matches!(number, "off" | "-inf" | "-∞") {
            return Some(self.min);
        }
        let value = match number.strip_suffix('k') {
            Some(thousands) => thousands.trim_end().parse::<f32>().ok()? * 1000.0,
            None => number.parse().ok()?,
        };
        // Whoever types "inf" for a level has left out the minus, and does not want the maximum.
        value.is_finite().then(|| value.clamp(self.min, self.max))
    }
}

/// Interpolates linearly between `points`, at `x`.
fn along(points: [(f32, f32); FADER_LAW.len()], x: f32) -> f32 {
    let next = points.partition_point(|&(at, _)| at < x).clamp(1, points.len() - 1);
    let ((x0, y0), (x1, y1)) = (points[next - 1], points[next]);
    y0 + (y1 - y0) * ((x - x0) / (x1 - x0)).clamp(0.0, 1.0)
}
