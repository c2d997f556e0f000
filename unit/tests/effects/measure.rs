//! Measures of sound, which owe nothing to the unit's own code.

use std::f64::consts::TAU;

use realfft::RealFftPlanner;
use realfft::num_complex::Complex64;

/// Infinite if any sample is not a number.
pub(crate) fn peak(samples: &[f32]) -> f32 {
    samples.iter().map(|x| if x.is_nan() { f32::INFINITY } else { x.abs() }).fold(0.0, f32::max)
}

pub(crate) fn energy(samples: &[f32]) -> f64 {
    samples.iter().map(|&sample| f64::from(sample).powi(2)).sum()
}

pub(crate) fn decibels(power: f64) -> f64 {
    10.0 * power.log10()
}

/// The largest second difference, which a click raises far above a low tone's.
pub(crate) fn sharpest_bend(samples: &[f32]) -> f32 {
    peak(&samples.array_windows().map(|[a, b, c]| a - 2.0 * b + c).collect::<Vec<_>>())
}

/// What an impulse response does to a tone of so many cycles a frame.
pub(crate) fn response(samples: &[f32], cycles: f64) -> Complex64 {
    let turned = |(frame, &sample): (usize, &f32)| {
        Complex64::from_polar(sample.into(), -TAU * cycles * frame as f64)
    };
    samples.iter().enumerate().map(turned).sum()
}

/// The same, in decibels.
pub(crate) fn level_at(samples: &[f32], hertz: f64, rate: u32) -> f64 {
    decibels(response(samples, hertz / f64::from(rate)).norm_sqr())
}

/// The frame around which the energy lies.
pub(crate) fn centre(samples: &[f32]) -> f64 {
    let moments = samples.iter().enumerate().map(|(at, &x)| at as f64 * f64::from(x).powi(2));
    moments.sum::<f64>() / energy(samples)
}

pub(crate) fn spectrum(samples: &[f32]) -> Vec<Complex64> {
    let transform = RealFftPlanner::new().plan_fft_forward(samples.len());
    let mut samples: Vec<f64> = samples.iter().map(|&sample| sample.into()).collect();
    let mut bins = transform.make_output_vec();
    transform.process(&mut samples, &mut bins).unwrap();
    bins
}

/// The octave around so many cycles a frame, through a sixth-order band-pass filter.
pub(crate) fn octave(samples: &[f32], cycles: f64) -> Vec<f32> {
    let (sin, cos) = (TAU * cycles).sin_cos();
    let alpha = sin / 2.0;
    let mut samples = samples.to_vec();
    for _ in 0..3 {
        let (mut x, mut y) = ([0.0; 2], [0.0; 2]);
        for sample in &mut samples {
            let input = f64::from(*sample);
            let sum = alpha * (input - x[1]) + 2.0 * cos * y[0] - (1.0 - alpha) * y[1];
            (x, y) = ([input, x[0]], [sum / (1.0 + alpha), y[0]]);
            *sample = y[0] as f32;
        }
    }
    samples
}

/// Frames for 60 dB, from the slope of Schroeder's backward integral between −5 and −35 dB.
pub(crate) fn decay_frames(responses: &[Vec<f32>]) -> f64 {
    let mut remaining: Vec<f64> = vec![0.0; responses[0].len() + 1];
    for frame in (0..responses[0].len()).rev() {
        let power: f64 = responses.iter().map(|it| f64::from(it[frame]).powi(2)).sum();
        remaining[frame] = remaining[frame + 1] + power;
    }
    let reaches = |level: f64| remaining.partition_point(|&left| left > remaining[0] * level);
    2.0 * (reaches(10f64.powf(-3.5)) - reaches(10f64.powf(-0.5))) as f64
}

#[track_caller]
pub(crate) fn assert_within(heard: f64, expected: f64, tolerance: f64) {
    assert!((heard - expected).abs() <= tolerance, "{heard}, not {expected} ± {tolerance}");
}

#[track_caller]
pub(crate) fn assert_same(heard: &[Vec<f32>], expected: &[Vec<f32>]) {
    let (heard, expected) = (heard.concat(), expected.concat());
    assert!(peak(&expected) > 0.001, "there is nothing to compare");
    let errors: Vec<_> = heard.iter().zip(&expected).map(|(a, b)| a - b).collect();
    assert!(peak(&errors) <= 1e-4 * peak(&expected), "they differ by {}", peak(&errors));
}
