//! A biquad as the analogue filter of which it is the bilinear transform.
//!
//! Every stable biquad has one. Low frequencies crowd a biquad's coefficients into their last few
//! digits, but leave these well apart.

use std::f64::consts::PI;

use super::Biquad;
use crate::SampleRate;

/// The highest centre, as a share of the sample rate. At a half, the poles reach the unit circle.
const HIGHEST_CENTRE: f64 = 0.49;

/// `(high s² + band · damping s + low) / (s² + damping s + 1)`, with `s = j` at the centre.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Prototype {
    /// The centre frequency, from [`warp`].
    pub centre: f64,
    /// The damping, which is 1/Q.
    pub damping: f64,
    /// The gain far below the centre.
    pub low: f64,
    /// The gain of the band around it.
    pub band: f64,
    /// The gain far above it.
    pub high: f64,
}

/// Where the bilinear transform needs a frequency to be, for it to land on `hertz`.
pub(super) fn warp(hertz: f64, rate: SampleRate) -> f64 {
    (angle(hertz, rate) / 2.0).tan()
}

/// Radians per frame, kept below half the sample rate.
pub(super) fn angle(hertz: f64, rate: SampleRate) -> f64 {
    2.0 * PI * (hertz / f64::from(rate.hertz())).min(HIGHEST_CENTRE)
}

impl Prototype {
    /// The prototype of `biquad`, which must be stable.
    pub(super) fn of(biquad: &Biquad) -> Self {
        let parts = |[a, b, c]: [f64; 3]| [a + b + c, a - c, a - b + c];
        let [zeros_low, zeros_band, zeros_high] = parts(biquad.feedforward);
        let [low, band, high] = parts(biquad.denominator());
        Self {
            centre: (low / high).sqrt(),
            damping: 2.0 * band / (low * high).sqrt(),
            low: zeros_low / low,
            band: zeros_band / band,
            high: zeros_high / high,
        }
    }

    pub(super) fn biquad(&self) -> Biquad {
        let (squared, width) = (self.centre * self.centre, self.centre * self.damping);
        let terms = |low: f64, band: f64, high: f64| {
            [high + band + low, 2.0 * (low - high), high - band + low]
                .map(|term| term / (1.0 + width + squared))
        };
        let [_, feedback @ ..] = terms(squared, width, 1.0);
        Biquad { feedforward: terms(self.low * squared, self.band * width, self.high), feedback }
    }

    /// The same shape around the same frequency, at another sample rate.
    pub(super) fn resampled(self, from: SampleRate, to: SampleRate) -> Self {
        Self { centre: warp(self.centre.atan() / PI * f64::from(from.hertz()), to), ..self }
    }
}
