//! A band as it was given, and what that means at each sample rate.

use super::prototype::Prototype;
use super::{Biquad, Design};
use crate::SampleRate;

/// The largest coefficient, which leaves room for a shelf at the largest gain that can be designed.
const LARGEST_COEFFICIENT: f64 = 256.0;

/// Coefficients as they were sent.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Coefficients {
    /// The filter.
    pub biquad: Biquad,
    /// The rate that it was made for.
    pub rate: SampleRate,
}

/// One band of EQ: its parameters, its coefficients, both or neither.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Band {
    /// The parameters. They are used if the coefficients are absent, all zero, or made for another
    /// rate.
    pub design: Option<Design>,
    /// The coefficients. They are used as they are at their own rate, and mapped to other rates if
    /// there is no usable design.
    pub coefficients: Option<Coefficients>,
}

/// Why a band cannot be used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum BandError {
    /// A pole is on or outside the unit circle.
    #[error("the filter is unstable")]
    Unstable,
    /// A coefficient is absurd, or not a number.
    #[error("a coefficient is outside -256 to 256")]
    Coefficient,
    /// The frequency is outside [`Design::FREQUENCIES`].
    #[error("the frequency is outside 10 Hz to 24 kHz")]
    Frequency,
    /// The gain is outside [`Design::GAINS`].
    #[error("the gain is outside -40 to +40 dB")]
    Gain,
    /// The width is outside [`Design::WIDTHS`].
    #[error("the width is outside 0.01 to 6 octaves")]
    Width,
}

impl Band {
    /// A band that is not in use.
    pub const FLAT: Self = Self { design: None, coefficients: None };

    /// Whether the band can be used, which does not depend on the sample rate.
    ///
    /// Parameters that come with coefficients may be anything, as an AudioBox only stores them.
    pub fn check(&self) -> Result<(), BandError> {
        let Some(Coefficients { biquad, .. }) = self.given() else {
            return self.design.as_ref().map_or(Ok(()), Design::check);
        };
        let mut values = biquad.feedforward.iter().chain(&biquad.feedback);
        if !values.all(|value| value.abs() <= LARGEST_COEFFICIENT) {
            Err(BandError::Coefficient)
        } else if !biquad.is_stable() {
            Err(BandError::Unstable)
        } else {
            Ok(())
        }
    }

    /// The filter that is heard at `rate`. A band that cannot be used is flat.
    pub fn biquad(&self, rate: SampleRate) -> Biquad {
        if self.check().is_err() {
            return Biquad::FLAT;
        }
        match (self.given(), self.design.filter(|design| design.check().is_ok())) {
            (Some(given), _) if given.rate == rate => given.biquad,
            (_, Some(design)) => design.biquad(rate),
            (Some(given), None) if given.biquad != Biquad::FLAT => {
                Prototype::of(&given.biquad).resampled(given.rate, rate).biquad()
            }
            _ => Biquad::FLAT,
        }
    }

    /// The coefficients, unless they are all zero, which asks for the design to be used.
    fn given(&self) -> Option<Coefficients> {
        self.coefficients.filter(|given| given.biquad != Biquad::ZERO || self.design.is_none())
    }
}

impl From<Design> for Band {
    fn from(design: Design) -> Self {
        Self { design: Some(design), coefficients: None }
    }
}

impl From<Coefficients> for Band {
    fn from(coefficients: Coefficients) -> Self {
        Self { design: None, coefficients: Some(coefficients) }
    }
}
