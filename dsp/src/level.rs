//! Levels as people state them and as samples are multiplied by them.

/// A level in decibels relative to unity.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Decibels(pub f32);

impl Decibels {
    /// Silence.
    pub const OFF: Self = Self(f32::NEG_INFINITY);
    /// No change.
    pub const UNITY: Self = Self(0.0);

    /// Whether this is silence.
    pub fn is_off(self) -> bool {
        self == Self::OFF
    }

    /// The amplitude factor.
    pub fn gain(self) -> Gain {
        Gain((f64::from(self.0) * (std::f64::consts::LOG2_10 / 20.0)).exp2() as f32)
    }
}

/// An amplitude factor. A negative one inverts polarity.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Gain(pub f32);

impl Gain {
    /// Silence.
    pub const OFF: Self = Self(0.0);
    /// No change.
    pub const UNITY: Self = Self(1.0);

    /// The level, whatever the polarity.
    pub fn decibels(self) -> Decibels {
        Decibels((20.0 * f64::from(self.0.abs()).log10()) as f32)
    }
}

impl std::ops::Mul for Gain {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self(self.0 * other.0)
    }
}
