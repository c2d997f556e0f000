//! Diffuse-field equalisation: takes out what a measured head does to sound from every direction.
//!
//! That is its ear canal, its microphones and the loudspeaker that measured it. Under headphones
//! the listener's own ear canal adds its resonance, of some 15 dB, which would be heard twice.

use std::f32::consts::FRAC_PI_2;
use std::ops::RangeInclusive;

use realfft::RealFftPlanner;
use realfft::num_complex::Complex32;

use super::EARS;
use super::head::{BINS, Response};

/// These bins span 200 Hz to 15 kHz. Outside them a measurement is too weak to be worth lifting
/// further.
const TRUSTED_BINS: RangeInclusive<usize> = 2..=150;
/// No bin is lifted by more than 30 dB relative to another.
const POWER_FLOOR: f32 = 1e-3;
/// The cepstrum is faded out over so many terms, 3 ms, which keeps the filter short.
const CEPSTRUM_TERMS: usize = 132;

/// Equalises `responses`, which must not all be silent. The correction has minimum phase, so
/// nothing arrives any later.
pub(super) fn equalise(responses: &mut [[Response; EARS]]) {
    let responses = responses.as_flattened_mut();
    let powers: [f32; BINS] = std::array::from_fn(|bin| {
        let bin = bin.clamp(*TRUSTED_BINS.start(), *TRUSTED_BINS.end());
        responses.iter().map(|response| response.bins[bin].norm_sqr()).sum()
    });
    let highest = powers.into_iter().fold(0.0, f32::max);
    let mut logarithms =
        powers.map(|power| Complex32::from(-0.5 * (power / highest).max(POWER_FLOOR).ln()));

    // The transforms fail only for buffers of the wrong length.
    let (mut planner, mut cepstrum) = (RealFftPlanner::new(), [0.0; 2 * (BINS - 1)]);
    let length = cepstrum.len();
    let _ = planner.plan_fft_inverse(length).process(&mut logarithms, &mut cepstrum);
    for (index, term) in cepstrum.iter_mut().enumerate() {
        let fade =
            (FRAC_PI_2 * index.min(CEPSTRUM_TERMS) as f32 / CEPSTRUM_TERMS as f32).cos().powi(2);
        // What lay before time zero is folded onto what lies after.
        *term *= if index == 0 { 1.0 } else { 2.0 * fade } / length as f32;
    }
    let _ = planner.plan_fft_forward(length).process(&mut cepstrum, &mut logarithms);

    let correction = logarithms.map(Complex32::exp);
    for response in responses {
        for (bin, factor) in response.bins.iter_mut().zip(&correction) {
            *bin *= factor;
        }
    }
}
