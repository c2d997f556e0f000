//! Twelve bands of EQ on every input and output.

mod command;

pub use command::{BandSet, EqCommand, Slot};
pub use haasbox_dsp::eq::{BANDS, Band, Biquad, Coefficients, Design, FilterKind, Hertz, Octaves};
