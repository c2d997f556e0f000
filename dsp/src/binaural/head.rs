//! What a head does to sound from each direction.
//!
//! A head is held as frequency responses on a grid of hertz, not as samples, so the same one
//! serves at every sample rate.

use realfft::num_complex::Complex32;

use super::measured::{self, HeadError, Measured, Measurement};
use super::{EARS, model};
use crate::{SampleRate, Time};

/// The grid's step. A response lasts one cycle of it, 10 ms, which is longer than a head rings.
pub(super) const STEP_HERTZ: u32 = 100;
/// The grid runs from 0 to 22 kHz.
pub(super) const BINS: usize = 221;
/// How long before the sound reaches the middle of the head its response begins. The nearer ear
/// takes under half of this, and the rest lets the edge of the band ring.
pub(super) const LEAD: Time = Time::from_millis(1);

/// A direction from the middle of the head, as a unit vector.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Direction {
    pub(super) right: f32,
    pub(super) ahead: f32,
    pub(super) up: f32,
}

impl Direction {
    pub(super) const AHEAD: Self = Self { right: 0.0, ahead: 1.0, up: 0.0 };

    /// The direction toward a place. The middle of the head itself counts as straight ahead.
    pub fn toward(right: f32, ahead: f32, up: f32) -> Self {
        let length = (right * right + ahead * ahead + up * up).sqrt();
        if !length.is_normal() {
            return Self::AHEAD;
        }
        Self { right: right / length, ahead: ahead / length, up: up / length }
    }

    /// The cosine of the angle to `other`.
    pub(super) fn cosine_to(self, other: Self) -> f32 {
        self.right * other.right + self.ahead * other.ahead + self.up * other.up
    }
}

/// The frequency response from one direction to one ear.
#[derive(Clone, Copy)]
pub(super) struct Response {
    pub bins: [Complex32; BINS],
    /// The delay in seconds to add to the bins' own, counted from when the sound reaches the middle
    /// of the head.
    pub lag: f32,
}

/// A listener's head and ears. The default is computed, and needs no data.
#[derive(Default)]
pub struct Head(Option<Measured>);

impl Head {
    /// A head that was measured at `rate`. Each loudspeaker takes the nearest measurement.
    ///
    /// The one nearest to straight ahead sets the level and the time for all of them, so that the
    /// room and the equipment in which they were made add neither gain nor delay. The colour
    /// that all directions share is taken out.
    ///
    /// # Errors
    /// If the measurements cannot be those of a head.
    pub fn measured(rate: SampleRate, measurements: &[Measurement<'_>]) -> Result<Self, HeadError> {
        measured::analyse(rate, measurements).map(|measured| Self(Some(measured)))
    }

    pub(super) fn responses(&self, direction: Direction) -> [Response; EARS] {
        match &self.0 {
            Some(measured) => measured.nearest(direction),
            None => model::responses(direction),
        }
    }
}

impl std::fmt::Debug for Head {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(if self.0.is_some() { "Head(measured)" } else { "Head(computed)" })
    }
}
