//! Test signals, a host's way of cutting them up, and measures of what comes back.

use std::f64::consts::TAU;
use std::ops::Range;

use haasbox_dsp::{Run, SampleRate, without_denormals};

pub(crate) fn rate(hertz: u32) -> SampleRate {
    SampleRate::new(hertz).unwrap()
}

pub(crate) fn tone(hertz: f64, frames: u64, rate: SampleRate) -> Vec<f32> {
    let step = TAU * hertz / f64::from(rate.hertz());
    (0..frames).map(|frame| (0.5 * (step * frame as f64).sin()) as f32).collect()
}

/// Hands `work` each run of `frames`, cut into host blocks and at `pauses`. Fails if it allocates.
pub(crate) fn play(
    frames: usize,
    block: u64,
    pauses: &[u64],
    mut work: impl FnMut(Run, Range<usize>),
) {
    let mut now = 0;
    while now < frames as u64 {
        let end = pauses.iter().copied().filter(|&pause| pause > now).fold(frames as u64, u64::min);
        let run = Run::first_of(now..end.min((now + 1).next_multiple_of(block))).unwrap();
        let range = now as usize..run.end() as usize;
        assert_no_alloc::assert_no_alloc(|| without_denormals(|| work(run, range)));
        now = run.end();
    }
    assert_eq!(assert_no_alloc::violation_count(), 0);
}

/// Infinite if any sample is not a number.
pub(crate) fn peak(samples: &[f32]) -> f32 {
    samples.iter().map(|x| if x.is_nan() { f32::INFINITY } else { x.abs() }).fold(0.0, f32::max)
}

/// The largest second difference, which a click raises far above a tone's.
pub(crate) fn sharpest_bend(samples: &[f32]) -> f32 {
    peak(&samples.array_windows().map(|[a, b, c]| a - 2.0 * b + c).collect::<Vec<_>>())
}

/// The power of the difference, in decibels relative to that of `expected`.
pub(crate) fn null(heard: &[f32], expected: &[impl Copy + Into<f64>]) -> f64 {
    let (mut error, mut power) = (0.0, 0.0);
    for (&heard, &expected) in heard.iter().zip(expected) {
        error += (f64::from(heard) - expected.into()).powi(2);
        power += expected.into().powi(2);
    }
    10.0 * (error / power).log10()
}

#[track_caller]
pub(crate) fn assert_same(heard: &[f32], expected: &[f32]) {
    assert!(peak(expected) > 0.01, "there is nothing to compare");
    for (frame, (heard, expected)) in heard.iter().zip(expected).enumerate() {
        assert!((heard - expected).abs() <= 1e-5, "frame {frame}: {heard}, not {expected}");
    }
}
