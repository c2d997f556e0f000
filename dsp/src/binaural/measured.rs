//! A head from impulse responses.

use std::f32::consts::PI;
use std::ops::RangeInclusive;

use realfft::RealFftPlanner;
use realfft::num_complex::Complex32;

use super::head::{Direction, LEAD, Response, STEP_HERTZ};
use super::{EARS, diffuse};
use crate::SampleRate;
use crate::meter::peak;

/// A response begins where it first reaches this share of its peak.
const ONSET_THRESHOLD: f32 = 0.2;
/// The last share of a response is faded out, so that one that is cut short has no step.
const FADE_SHARE: f32 = 0.2;
/// The bins that set the level, 300 Hz to 1.5 kHz: below the resonances of the ear.
const REFERENCE_BINS: RangeInclusive<usize> = 3..=15;
/// A response 60 dB above the one from ahead is refused. No head has one, and it would hurt on
/// headphones.
const MAX_GAIN: f32 = 1000.0;

/// What two ears heard of an impulse from one direction.
#[derive(Clone, Copy, Debug)]
pub struct Measurement<'a> {
    /// Where it came from.
    pub direction: Direction,
    /// The left ear's response, and the right's.
    pub responses: [&'a [f32]; EARS],
    /// Frames of silence that were taken off the start of each.
    pub delays: [f32; EARS],
}

/// Why measurements cannot be those of a head.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum HeadError {
    /// There are no measurements.
    #[error("it holds no measurements")]
    Empty,
    /// There is nothing to set the level by.
    #[error("its response from straight ahead is silent")]
    Silent,
    /// A sample or a delay is absurd.
    #[error("it holds values that are not numbers, or are far too large")]
    Absurd,
}

pub(super) struct Measured {
    directions: Vec<Direction>,
    responses: Vec<[Response; EARS]>,
}

impl Measured {
    pub(super) fn nearest(&self, direction: Direction) -> [Response; EARS] {
        self.responses[nearest(&self.directions, direction)]
    }
}

fn nearest(directions: &[Direction], to: Direction) -> usize {
    let mut best = (0, f32::MIN);
    for (index, direction) in directions.iter().enumerate() {
        let cosine = direction.cosine_to(to);
        if cosine > best.1 {
            best = (index, cosine);
        }
    }
    best.0
}

pub(super) fn analyse(
    rate: SampleRate,
    measurements: &[Measurement<'_>],
) -> Result<Measured, HeadError> {
    let hertz = rate.hertz() as f32;
    let is_sane = |Measurement { responses, delays, .. }: &Measurement<'_>| {
        responses.iter().copied().flatten().all(|sample| sample.is_finite())
            && delays.iter().all(|delay| delay.abs() < hertz)
    };
    if !measurements.iter().all(is_sane) {
        return Err(HeadError::Absurd);
    }
    let directions: Vec<_> = measurements.iter().map(|measurement| measurement.direction).collect();
    let ahead = nearest(&directions, Direction::AHEAD);
    let front = measurements.get(ahead).ok_or(HeadError::Empty)?;
    let [left, right] = [0, 1].map(|ear| onset(front.responses[ear]) + front.delays[ear]);
    let (middle, lead) = ((left + right) / 2.0, rate.frames(LEAD) as f32);

    let length = (hertz / STEP_HERTZ as f32).round() as usize;
    let transform = RealFftPlanner::new().plan_fft_forward(length);
    let (mut window, mut bins) = (transform.make_input_vec(), transform.make_output_vec());
    let mut response_of = |samples: &[f32], delay: f32| {
        let first = (middle - lead - delay).ceil();
        for (index, to) in window.iter_mut().enumerate() {
            let sample = index.checked_add_signed(first as isize).and_then(|at| samples.get(at));
            let remaining = ((length - index) as f32 / (FADE_SHARE * length as f32)).min(1.0);
            *to = sample.unwrap_or(&0.0) * (0.5 - 0.5 * (PI * remaining).cos());
        }
        // This fails only for buffers of the wrong length.
        let _ = transform.process(&mut window, &mut bins);
        let bins = std::array::from_fn(|bin| bins.get(bin).copied().unwrap_or(Complex32::ZERO));
        Response { bins, lag: (first + delay - middle) / hertz }
    };
    let mut responses: Vec<_> = measurements
        .iter()
        .map(|measurement| {
            [0, 1].map(|ear| response_of(measurement.responses[ear], measurement.delays[ear]))
        })
        .collect();
    normalise(&mut responses, ahead)?;
    diffuse::equalise(&mut responses);
    normalise(&mut responses, ahead)?;
    Ok(Measured { directions, responses })
}

fn onset(response: &[f32]) -> f32 {
    let threshold = ONSET_THRESHOLD * peak(response);
    response.iter().position(|sample| sample.abs() >= threshold).unwrap_or(0) as f32
}

/// Scales every response, so that the one from `ahead` is at unity.
fn normalise(responses: &mut [[Response; EARS]], ahead: usize) -> Result<(), HeadError> {
    let middle = responses[ahead].iter().flat_map(|response| &response.bins[REFERENCE_BINS]);
    let power =
        middle.map(Complex32::norm_sqr).sum::<f32>() / (EARS * REFERENCE_BINS.count()) as f32;
    if power == 0.0 {
        return Err(HeadError::Silent);
    }
    let mut is_sane = power.is_finite();
    for response in responses.as_flattened_mut() {
        response.bins = response.bins.map(|bin| bin / power.sqrt());
        is_sane &= response.bins.iter().all(|bin| bin.norm_sqr() < MAX_GAIN * MAX_GAIN);
    }
    if is_sane { Ok(()) } else { Err(HeadError::Absurd) }
}
