//! Parametric EQ, vectorised across channels.
//!
//! Any stable biquad can be run, and any can follow any other without a click. What is not a
//! number never stays in a filter and never comes out of one.

mod band;
mod bank;
mod biquad;
mod design;
mod prototype;
mod section;
mod stage;

pub use band::{Band, BandError, Coefficients};
pub use bank::Equaliser;
pub use biquad::Biquad;
pub use design::{Design, FilterKind, Hertz, Octaves};

/// How many bands a channel has.
pub const BANDS: usize = 12;
