//! Resamples by a windowed sinc, in memory that does not depend on how the two rates divide.
//!
//! Each output frame is computed by itself, at a position that is worked out in whole numbers.
//! Rubato's sinc resampler accumulates its position, so its output depends on where it began.

use std::f64::consts::PI;
use std::sync::{Arc, Mutex, Weak};

use haasbox_unit::SampleRate;
use rubato::{WindowFunction, calculate_cutoff};

use super::TAPS;
use super::mirror::read_mirrored;
use crate::audio::{AudioError, Reader};
use crate::thread::lock;

/// Rows of the filter for each frame of the lower rate. Interpolating between two rows is then
/// wrong by at most (π / 512)² / 8, which is −106 dB.
const PHASES: usize = 512;
/// The frames that are read from the file at a time.
const READ_FRAMES: usize = 4096;
/// The partial sums of a dot product, which let the compiler vectorise it.
const LANES: usize = 16;

pub(in crate::stream) struct SincResampler {
    filter: Arc<Filter>,
    /// The filter's taps for the frame that is being computed.
    taps: Vec<f32>,
    /// A stretch of the file, by channel, from frame `window_start` on.
    window: Vec<Vec<f32>>,
    window_start: i64,
    read_buffer: Vec<Vec<f32>>,
}

impl SincResampler {
    pub(super) fn new(from: SampleRate, to: SampleRate, channels: usize) -> Self {
        let filter = Filter::shared(from.hertz().into(), to.hertz().into());
        Self {
            taps: vec![0.0; filter.length],
            filter,
            window: vec![Vec::new(); channels],
            window_start: 0,
            read_buffer: vec![vec![0.0; READ_FRAMES]; channels],
        }
    }

    pub(super) fn samples_held(&self) -> usize {
        self.window.len() * (self.taps.len() + 2 * READ_FRAMES)
    }

    pub(super) fn read(
        &mut self,
        reader: &mut Reader,
        first: u64,
        channels: &mut [Vec<f32>],
    ) -> Result<(), AudioError> {
        let Filter { from, to, length, .. } = *self.filter;
        for index in 0..channels[0].len() {
            // The output frame lies `position / to` frames into the file.
            let position = (first + index as u64) * from;
            if position / to > reader.frames() {
                for channel in channels {
                    channel[index..].fill(0.0);
                }
                break;
            }
            let offset =
                self.move_window(reader, (position / to + 1) as i64 - length as i64 / 2)?;
            self.filter.interpolate(position % to, &mut self.taps);
            for (channel, window) in channels.iter_mut().zip(&self.window) {
                channel[index] = dot(&window[offset..offset + length], &self.taps);
            }
        }
        Ok(())
    }

    /// Has the window hold a filter's length from frame `start` on. Returns where that begins in it.
    fn move_window(&mut self, reader: &mut Reader, start: i64) -> Result<usize, AudioError> {
        loop {
            let held = self.window[0].len();
            let offset = usize::try_from(start - self.window_start).unwrap_or(held).min(held);
            if offset + self.taps.len() <= held {
                return Ok(offset);
            }
            read_mirrored(reader, start + (held - offset) as i64, &mut self.read_buffer)?;
            for (window, read) in self.window.iter_mut().zip(&self.read_buffer) {
                window.drain(..offset);
                window.extend_from_slice(read);
            }
            self.window_start = start;
        }
    }
}

/// A low-pass filter below half of the lower rate, as rows of taps at even fractions of a frame.
struct Filter {
    from: u64,
    to: u64,
    /// The taps in a row, which are a frame of the file apart.
    length: usize,
    phases: usize,
    /// `phases + 1` rows, of which the last is for a whole frame.
    rows: Vec<f32>,
}

impl Filter {
    /// Designing a filter takes milliseconds, and a cue may start 64 files at the same rate.
    fn shared(from: u64, to: u64) -> Arc<Self> {
        static LATEST: Mutex<Weak<Filter>> = Mutex::new(Weak::new());
        let mut latest = lock(&LATEST);
        let same = latest.upgrade().filter(|filter| (filter.from, filter.to) == (from, to));
        let filter = same.unwrap_or_else(|| Arc::new(Self::design(from, to)));
        *latest = Arc::downgrade(&filter);
        filter
    }

    /// The window and the cutoff are those of the FFT resampler, so the two sound alike.
    fn design(from: u64, to: u64) -> Self {
        let stretch = from as f64 / from.min(to) as f64;
        let length = ((TAPS as f64 * stretch).ceil() as usize).next_multiple_of(LANES);
        let phases = (PHASES as f64 / stretch).ceil() as usize;
        let cutoff = calculate_cutoff::<f64>(TAPS, WindowFunction::BlackmanHarris2) / stretch;
        let half = (length / 2) as f64;
        let mut rows = Vec::with_capacity((phases + 1) * length);
        for phase in 0..=phases {
            for tap in 0..length {
                let frames = (tap + 1) as f64 - half - phase as f64 / phases as f64;
                let window = blackman_harris(frames / half).powi(2);
                rows.push((cutoff * sinc(cutoff * frames) * window) as f32);
            }
        }
        Self { from, to, length, phases, rows }
    }

    /// The taps for a point `remainder / to` of a frame after one of the file's frames.
    fn interpolate(&self, remainder: u64, taps: &mut [f32]) {
        let scaled = remainder * self.phases as u64;
        let (phase, weight) = (scaled / self.to, (scaled % self.to) as f32 / self.to as f32);
        let (before, after) = self.rows[phase as usize * self.length..].split_at(self.length);
        for ((tap, before), after) in taps.iter_mut().zip(before).zip(after) {
            *tap = before + weight * (after - before);
        }
    }
}

fn sinc(x: f64) -> f64 {
    if x == 0.0 { 1.0 } else { (PI * x).sin() / (PI * x) }
}

/// The four-term window, for `x` from −1 to 1.
fn blackman_harris(x: f64) -> f64 {
    let cosine = |harmonic: f64| (harmonic * PI * x).cos();
    0.35875 + 0.48829 * cosine(1.0) + 0.14128 * cosine(2.0) + 0.01168 * cosine(3.0)
}

fn dot(samples: &[f32], taps: &[f32]) -> f32 {
    let mut sums = [0.0; LANES];
    for (samples, taps) in samples.as_chunks::<LANES>().0.iter().zip(taps.as_chunks::<LANES>().0) {
        for lane in 0..LANES {
            sums[lane] += samples[lane] * taps[lane];
        }
    }
    sums.iter().sum()
}
