//! Parametric EQ, vectorised across channels.

mod band;
mod biquad;
mod design;
mod prototype;

pub use band::{Band, BandError, Coefficients};
pub use biquad::Biquad;
pub use design::{Design, FilterKind, Hertz, Octaves};

/// Bands on a channel.
pub const BANDS: usize = 12;
