//! Finds the period of a stretch of sound, from its normalised autocorrelation.
//!
//! The cost is two transforms of a fixed size at every sample rate, and nothing is allocated.

use std::sync::Arc;

use realfft::num_complex::Complex;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

use crate::SampleRate;

/// The transform's size. What the window leaves empty is the longest lag that does not wrap.
const SIZE: usize = 2048;
/// The window holds two periods of 71 Hz at 48 kHz, which is below a bass's lowest note. A longer
/// one would blur a pitch that moves.
const WINDOW: usize = 1360;
const LAGS: usize = WINDOW / 2;
/// Higher rates are averaged down to at most this, which loses nothing that carries a pitch.
const HIGHEST_RATE: u32 = 50_000;
/// The mean square of −100 dBFS. No splice can be heard in a quieter sound.
const SILENCE: f32 = 1e-10;
/// Noise correlates this well by chance, and a splice there would save under 2 dB of dip.
const MIN_CORRELATION: f32 = 0.5;

/// What a stretch of sound is like.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Pitch {
    /// It repeats after this many frames.
    Period(f32),
    /// Noise or silence: one splice is as good as another.
    Unpitched,
}

pub(super) struct PitchDetector {
    /// Frames averaged into each sample of the window.
    decimation: usize,
    forward: Arc<dyn RealToComplex<f32>>,
    inverse: Arc<dyn ComplexToReal<f32>>,
    frames: Vec<f32>,
    signal: Vec<f32>,
    spectrum: Vec<Complex<f32>>,
    scratch: Vec<Complex<f32>>,
}

impl PitchDetector {
    pub(super) fn new(rate: SampleRate) -> Self {
        let mut planner = RealFftPlanner::new();
        let (forward, inverse) = (planner.plan_fft_forward(SIZE), planner.plan_fft_inverse(SIZE));
        let scratch = forward.get_scratch_len().max(inverse.get_scratch_len());
        let decimation = rate.hertz().div_ceil(HIGHEST_RATE) as usize;
        Self {
            decimation,
            frames: vec![0.0; WINDOW * decimation],
            signal: forward.make_input_vec(),
            spectrum: forward.make_output_vec(),
            scratch: vec![Complex::ZERO; scratch],
            forward,
            inverse,
        }
    }

    /// The frames that one analysis takes in.
    pub(super) fn window(&self) -> usize {
        self.frames.len()
    }

    /// Analyses the window that `fill` writes.
    pub(super) fn analyse(&mut self, fill: impl FnOnce(&mut [f32])) -> Pitch {
        fill(&mut self.frames);
        if self.decimation > 1 {
            for sample in 0..WINDOW {
                let frames = &self.frames[sample * self.decimation..][..self.decimation];
                self.frames[sample] = frames.iter().sum();
            }
        }
        match self.correlate().and_then(|()| period(&self.signal[..LAGS])) {
            Some(period) => Pitch::Period(period * self.decimation as f32),
            None => Pitch::Unpitched,
        }
    }

    /// Leaves in `signal` how alike the window is to itself at each lag, from −1 to 1.
    fn correlate(&mut self) -> Option<()> {
        let window = &mut self.frames[..WINDOW];
        let mean = sum(window, |x| x) / WINDOW as f32;
        window.iter_mut().for_each(|x| *x -= mean);
        let energy = sum(window, |x| x * x);
        if energy < SILENCE * WINDOW as f32 {
            return None;
        }

        self.signal[..WINDOW].copy_from_slice(window);
        self.signal[WINDOW..].fill(0.0);
        let Self { forward, inverse, signal, spectrum, scratch, .. } = self;
        forward.process_with_scratch(signal, spectrum, scratch).ok()?;
        spectrum.iter_mut().for_each(|bin| *bin = Complex::from(bin.norm_sqr()));
        inverse.process_with_scratch(spectrum, signal, scratch).ok()?;

        // Each lag overlaps less of the window, and is measured against the energy that is left.
        let (left, unused) = signal[LAGS..].split_at_mut(LAGS);
        let mut energies = 2.0 * energy;
        for (lost, (first, last)) in unused.iter_mut().zip(window.iter().zip(window.iter().rev())) {
            *lost = first * first + last * last;
        }
        for (left, lost) in left.iter_mut().zip(unused) {
            *left = energies;
            energies -= *lost;
        }
        let (products, left) = signal.split_at_mut(LAGS);
        for (product, left) in products.iter_mut().zip(left) {
            *product *= 2.0 / SIZE as f32 / *left;
        }
        Some(())
    }
}

/// Sums in sixteen lanes, which the compiler may not do unasked.
fn sum(window: &[f32], term: impl Fn(f32) -> f32) -> f32 {
    let mut sums = [0.0; 16];
    for lanes in window.as_chunks::<16>().0 {
        sums.iter_mut().zip(lanes).for_each(|(sum, &x)| *sum += term(x));
    }
    sums.iter().sum()
}

/// The shortest lag that is about as good as the best. A formant can ring almost as well as the
/// voice repeats, and a multiple of the period only by chance a little better.
fn period(correlation: &[f32]) -> Option<f32> {
    // Lags before the first negative value are just the signal still resembling its own start.
    let first = correlation.iter().position(|&value| value < 0.0)?;
    let peaks = || {
        let is_peak =
            |&[before, at, after]: &[f32; 3]| at > MIN_CORRELATION && at > before && at >= after;
        let triples = correlation[first..].array_windows().zip(first + 1..);
        triples.filter(move |(triple, _)| is_peak(triple)).map(|(&[before, at, after], lag)| {
            let shift = 0.5 * (after - before) / (2.0 * at - before - after);
            (lag as f32 + shift, at + 0.25 * (after - before) * shift)
        })
    };
    let best = peaks().map(|(_, height)| height).reduce(f32::max)?;
    let good = best - 0.01 - 0.25 * (1.0 - best);
    let (lag, _) = peaks().find(|&(_, height)| height >= good)?;
    // Noise puts ripples on a broad peak, so take the highest of those that belong to it.
    let hill = peaks().filter(|&(other, _)| (lag..1.2 * lag).contains(&other));
    hill.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(lag, _)| lag)
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;

    fn analyse(hertz: u32, mut signal: impl FnMut(f64) -> f64) -> Pitch {
        PitchDetector::new(SampleRate::new(hertz).unwrap()).analyse(|window| {
            for (frame, x) in window.iter_mut().enumerate() {
                *x = signal(frame as f64 / f64::from(hertz)) as f32;
            }
        })
    }

    #[track_caller]
    fn assert_period(pitch: Pitch, expected: f64, tolerance: f64) {
        let Pitch::Period(period) = pitch else { panic!("no pitch, for {expected} frames") };
        assert!((f64::from(period) - expected).abs() < tolerance, "{period} is not {expected}");
    }

    #[test]
    fn finds_the_period_of_a_tone_to_a_fraction_of_a_frame() {
        for hertz in [44_100, 48_000, 96_000, 192_000] {
            for pitch in [75.0, 100.0, 441.7, 2000.0, 5123.0] {
                let found = analyse(hertz, |t| 0.3 + 0.1 * (TAU * pitch * t).sin());
                assert_period(found, f64::from(hertz) / pitch, 0.1);
            }
        }
    }

    #[test]
    fn hears_a_weak_fundamental_under_a_strong_harmonic() {
        let pitch = analyse(48_000, |t| 0.2 * (TAU * 150.0 * t).sin() + (TAU * 600.0 * t).sin());
        assert_period(pitch, 320.0, 0.1);
    }

    #[test]
    fn hears_a_low_tone_through_noise() {
        let mut random = fastrand::Rng::with_seed(1);
        let pitch = analyse(48_000, |t| (TAU * 100.0 * t).sin() + 0.2 * (random.f64() - 0.5));
        assert_period(pitch, 480.0, 3.0);
    }

    #[test]
    fn noise_and_silence_have_no_pitch() {
        let mut random = fastrand::Rng::with_seed(1);
        assert_eq!(analyse(48_000, |_| random.f64() - 0.5), Pitch::Unpitched);
        assert_eq!(analyse(48_000, |_| 0.0), Pitch::Unpitched);
    }
}
