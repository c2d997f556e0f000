//! Filters from their parameters, equal to those of the Audio EQ Cookbook.

use std::f64::consts::{LN_2, SQRT_2};
use std::ops::RangeInclusive;

use super::prototype::{Prototype, angle, warp};
use super::{BandError, Biquad};
use crate::{Decibels, SampleRate};

/// The shape of a band.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FilterKind {
    /// Boosts or cuts around the frequency.
    Bell,
    /// Boosts or cuts below it.
    LowShelf,
    /// Boosts or cuts above it.
    HighShelf,
    /// Falls by 12 dB an octave above it.
    LowPass,
    /// Falls by 12 dB an octave below it.
    HighPass,
    /// Removes it.
    Notch,
    /// Leaves only what is around it.
    BandPass,
}

impl FilterKind {
    /// Whether [`Design::gain`] matters.
    pub fn has_gain(self) -> bool {
        matches!(self, Self::Bell | Self::LowShelf | Self::HighShelf)
    }

    /// Whether [`Design::width`] matters. The others are as steep as they can be without a bump.
    pub fn has_width(self) -> bool {
        matches!(self, Self::Bell | Self::Notch | Self::BandPass)
    }
}

/// A frequency.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Hertz(pub f32);

/// A bandwidth.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Octaves(pub f32);

impl Octaves {
    /// Converts the distance between the band's edges as a fraction of its centre, which is 1/Q.
    pub fn from_fraction(fraction: f32) -> Self {
        Self(((f64::from(fraction) / 2.0).asinh() * 2.0 / LN_2) as f32)
    }

    /// The distance between the band's edges as a fraction of its centre.
    pub fn fraction(self) -> f32 {
        fraction(f64::from(self.0)) as f32
    }
}

fn fraction(octaves: f64) -> f64 {
    2.0 * (octaves * LN_2 / 2.0).sinh()
}

/// A band as a person describes it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Design {
    /// Its shape.
    pub kind: FilterKind,
    /// Its centre, its corner, or the middle of its slope.
    pub frequency: Hertz,
    /// Its boost or cut.
    pub gain: Decibels,
    /// Its width between the points of half the gain in decibels for a bell, or else of −3 dB.
    pub width: Octaves,
}

impl Design {
    /// The frequencies that can be designed.
    pub const FREQUENCIES: RangeInclusive<Hertz> = Hertz(10.0)..=Hertz(24_000.0);
    /// The gains that can be designed.
    pub const GAINS: RangeInclusive<Decibels> = Decibels(-40.0)..=Decibels(40.0);
    /// The widths that can be designed.
    pub const WIDTHS: RangeInclusive<Octaves> = Octaves(0.01)..=Octaves(6.0);

    /// Whether the parameters that this kind of filter uses are in range.
    pub fn check(&self) -> Result<(), BandError> {
        if !Self::FREQUENCIES.contains(&self.frequency) {
            Err(BandError::Frequency)
        } else if self.kind.has_gain() && !Self::GAINS.contains(&self.gain) {
            Err(BandError::Gain)
        } else if self.kind.has_width() && !Self::WIDTHS.contains(&self.width) {
            Err(BandError::Width)
        } else {
            Ok(())
        }
    }

    /// The coefficients at `rate`. A frequency too high for that rate is taken as its highest.
    pub fn biquad(&self, rate: SampleRate) -> Biquad {
        if self.kind.has_gain() && self.gain == Decibels::UNITY {
            return Biquad::FLAT;
        }
        let centre = warp(f64::from(self.frequency.0), rate);
        let half = 10f64.powf(f64::from(self.gain.0) / 40.0);
        let full = half * half;
        let (centre, damping, [low, band, high]) = match self.kind {
            FilterKind::Bell => (centre, self.damping(rate) / half, [1.0, full, 1.0]),
            FilterKind::LowShelf => (centre / half.sqrt(), SQRT_2, [full, half, 1.0]),
            FilterKind::HighShelf => (centre * half.sqrt(), SQRT_2, [1.0, half, full]),
            FilterKind::LowPass => (centre, SQRT_2, [1.0, 0.0, 0.0]),
            FilterKind::HighPass => (centre, SQRT_2, [0.0, 0.0, 1.0]),
            FilterKind::Notch => (centre, self.damping(rate), [1.0, 0.0, 1.0]),
            FilterKind::BandPass => (centre, self.damping(rate), [0.0, 1.0, 0.0]),
        };
        Prototype { centre, damping, low, band, high }.biquad()
    }

    fn damping(&self, rate: SampleRate) -> f64 {
        let (hertz, octaves) = (f64::from(self.frequency.0), f64::from(self.width.0));
        let angle = angle(hertz, rate);
        // Close to half the sample rate the Cookbook's correction runs away, and a wide bell at
        // 20 kHz would lift the bass. Its lower edge stops an octave below the whole width.
        let lowest_edge = (angle / 2.0 / (octaves + 1.0).exp2()).tan() / warp(hertz, rate);
        fraction(octaves * angle / angle.sin()).min(1.0 / lowest_edge - lowest_edge)
    }
}
