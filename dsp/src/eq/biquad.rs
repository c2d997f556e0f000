//! A second-order section as the protocols send it.

use std::f64::consts::TAU;

use super::Hertz;
use crate::{Decibels, SampleRate};

/// `(ff₀ + ff₁ z⁻¹ + ff₂ z⁻²) / (1 + fb₀ z⁻¹ + fb₁ z⁻²)`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Biquad {
    /// The numerator, undelayed term first.
    pub feedforward: [f64; 3],
    /// The denominator, after its leading 1.
    pub feedback: [f64; 2],
}

impl Biquad {
    /// Passes its input unchanged.
    pub const FLAT: Self = Self { feedforward: [1.0, 0.0, 0.0], feedback: [0.0; 2] };
    /// All five coefficients zero, which a sender uses to mean "design it yourself".
    pub const ZERO: Self = Self { feedforward: [0.0; 3], feedback: [0.0; 2] };

    /// Whether both poles lie inside the unit circle.
    pub fn is_stable(&self) -> bool {
        let [first, second] = self.feedback;
        second < 1.0 && 1.0 + first + second > 0.0 && 1.0 - first + second > 0.0
    }

    /// The level of a tone after the filter, relative to before.
    pub fn response(&self, frequency: Hertz, rate: SampleRate) -> Decibels {
        let (sin, cos) = (TAU * f64::from(frequency.0) / f64::from(rate.hertz())).sin_cos();
        let magnitude = |[a, b, c]: [f64; 3]| ((a + c) * cos + b).hypot((a - c) * sin);
        let gain = magnitude(self.feedforward) / magnitude(self.denominator());
        Decibels((20.0 * gain.log10()) as f32)
    }

    pub(super) fn denominator(&self) -> [f64; 3] {
        [1.0, self.feedback[0], self.feedback[1]]
    }
}
