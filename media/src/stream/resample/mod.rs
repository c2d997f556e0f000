//! A file at another rate, with no delay, and the same to the bit wherever reading begins.

mod fft;
mod mirror;
mod sinc;

use haasbox_unit::SampleRate;

use self::fft::FftResampler;
use self::sinc::SincResampler;
use crate::audio::{AudioError, Reader};

/// The least length of the filter, in frames of the lower rate: flat to 21 kHz at 44.1 kHz.
const TAPS: usize = 512;

pub(super) enum Resampler {
    /// The quick way, for rates whose ratio is a fraction of small numbers, as all usual ones are.
    Fft(FftResampler),
    /// The slow way, for any two rates.
    Sinc(SincResampler),
}

impl Resampler {
    pub(super) fn new(from: SampleRate, to: SampleRate, channels: usize) -> Self {
        match FftResampler::new(from, to, channels) {
            Some(resampler) => Self::Fft(resampler),
            None => Self::Sinc(SincResampler::new(from, to, channels)),
        }
    }

    /// Fills `channels` from frame `first` on, counted at the new rate.
    pub(super) fn read(
        &mut self,
        reader: &mut Reader,
        first: u64,
        channels: &mut [Vec<f32>],
    ) -> Result<(), AudioError> {
        match self {
            Self::Fft(resampler) => resampler.read(reader, first, channels),
            Self::Sinc(resampler) => resampler.read(reader, first, channels),
        }
    }

    /// About how much memory its buffers take.
    pub(super) fn bytes(&self) -> usize {
        let samples = match self {
            Self::Fft(resampler) => resampler.samples_held(),
            Self::Sinc(resampler) => resampler.samples_held(),
        };
        samples * size_of::<f32>()
    }
}
