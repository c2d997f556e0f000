//! Turns an arrival into impulse responses, at the rate that is running.

use std::f32::consts::{PI, TAU};
use std::sync::Arc;

use realfft::num_complex::Complex32;
use realfft::{ComplexToReal, RealFftPlanner};

use super::head::{BINS, LEAD, STEP_HERTZ};
use super::{Arrival, EARS, Head};
use crate::{SampleRate, Time};

/// The longest travel time: about 100 m.
const LONGEST_TRAVEL: Time = Time::from_millis(300);
/// The top of the band is faded out over this many bins, so that it rings only briefly.
const TAPER_BINS: f32 = 35.0;

pub(super) struct ResponseDesigner {
    rate: SampleRate,
    inverse: Arc<dyn ComplexToReal<f32>>,
    /// The weight of each bin: the taper at the band's edge, times the scale that the transform
    /// needs.
    weights: Vec<f32>,
    bins: Vec<Complex32>,
    scratch: Vec<Complex32>,
    responses: [Vec<f32>; EARS],
}

impl ResponseDesigner {
    pub(super) fn new(rate: SampleRate) -> Self {
        let length = (rate.hertz() as f32 / STEP_HERTZ as f32).round() as usize;
        let inverse = RealFftPlanner::new().plan_fft_inverse(length);
        let top = (length / 2).min(BINS - 1);
        let weight = |bin: usize| {
            let inside = ((top - bin) as f32 / TAPER_BINS.min(top as f32 / 6.0)).min(1.0);
            (0.5 - 0.5 * (PI * inside).cos()) / length as f32
        };
        Self {
            rate,
            weights: (0..top).map(weight).collect(),
            bins: inverse.make_input_vec(),
            scratch: inverse.make_scratch_vec(),
            responses: [inverse.make_output_vec(), inverse.make_output_vec()],
            inverse,
        }
    }

    /// Frames in a response.
    pub(super) fn length(&self) -> usize {
        self.inverse.len()
    }

    /// No response starts later than this frame.
    pub(super) fn latest_start(&self) -> usize {
        self.rate.frames(LONGEST_TRAVEL) as usize
    }

    /// Designs both ears' responses. Returns the frame on which they start, and the responses.
    pub(super) fn design(&mut self, head: &Head, arrival: &Arrival) -> (usize, [&[f32]; EARS]) {
        let hertz = f64::from(self.rate.hertz());
        let travel = arrival.travel.clamp(LEAD, LONGEST_TRAVEL);
        let start = (travel.since(LEAD).seconds() * hertz).floor();
        // What is left of the travel time, fractions of a frame included, is a slope of phase.
        let remainder = (travel.seconds() - start / hertz) as f32;
        for (response, samples) in head.responses(arrival.direction).iter().zip(&mut self.responses)
        {
            let cycles = (remainder + response.lag) * hertz as f32 / samples.len() as f32;
            let (step, mut phasor) =
                (Complex32::cis(-TAU * cycles), Complex32::from(arrival.gain.0));
            self.bins.fill(Complex32::ZERO);
            for ((bin, value), weight) in
                self.bins.iter_mut().zip(&response.bins).zip(&self.weights)
            {
                *bin = value * phasor * weight;
                phasor *= step;
            }
            // This fails only for buffers of the wrong length.
            let _ = self.inverse.process_with_scratch(&mut self.bins, samples, &mut self.scratch);
        }
        (start as usize, self.responses.each_ref().map(Vec::as_slice))
    }
}
