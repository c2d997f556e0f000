//! Resamples by Rubato's FFT resampler.

use haasbox_unit::SampleRate;
use rubato::audioadapter_buffers::direct::SequentialSliceOfVecs;
use rubato::{Fft, FixedSync, Resampler as _, WindowFunction};

use super::TAPS;
use super::mirror::read_mirrored;
use crate::audio::{AudioError, Reader};

/// The longest chunk, in frames at either rate. Rates with no common factor would need two seconds.
const MAX_CHUNK: usize = 1 << 15;

/// Works in chunks that last equally long at both rates. A chunk of output depends only on that
/// chunk of the file and the one before.
pub(in crate::stream) struct FftResampler {
    fft: Fft<f32>,
    input: Vec<Vec<f32>>,
    output: Vec<Vec<f32>>,
    /// The chunk that was last put in, and whether the one before it was too.
    last: Option<(i64, bool)>,
}

impl FftResampler {
    /// `None` if the chunks would be too long.
    pub(super) fn new(from: SampleRate, to: SampleRate, channels: usize) -> Option<Self> {
        let (from, to) = (from.hertz() as usize, to.hertz() as usize);
        // An even chunk at both rates makes the filter's delay a whole number of frames at both.
        let chunk = (TAPS * from).div_ceil(from.min(to)).next_multiple_of(2 * from / gcd(from, to));
        if chunk.max(chunk * to / from) > MAX_CHUNK {
            return None;
        }
        let window = WindowFunction::BlackmanHarris2;
        let fft = Fft::new_custom(from, to, chunk, 1, channels, window, FixedSync::Both).ok()?;
        let buffers = |frames| vec![vec![0.0; frames]; channels];
        let (input, output) = (buffers(fft.fft_size_in()), buffers(fft.fft_size_out()));
        Some(Self { fft, input, output, last: None })
    }

    /// Its own buffers, and the overlap that Rubato keeps.
    pub(super) fn samples_held(&self) -> usize {
        self.input.len() * (self.fft.fft_size_in() + 2 * self.fft.fft_size_out())
    }

    pub(super) fn read(
        &mut self,
        reader: &mut Reader,
        first: u64,
        channels: &mut [Vec<f32>],
    ) -> Result<(), AudioError> {
        let (size, frames) = (self.fft.fft_size_out(), channels[0].len());
        let mut done = 0;
        while done < frames {
            let delayed = first + (done + size / 2) as u64;
            let (chunk, offset) =
                ((delayed / size as u64) as i64, (delayed % size as u64) as usize);
            if self.last != Some((chunk, true)) {
                if self.last.is_none_or(|(last, _)| last != chunk - 1) {
                    self.convert(reader, chunk - 1)?;
                }
                self.convert(reader, chunk)?;
            }
            let count = (size - offset).min(frames - done);
            for (channel, output) in channels.iter_mut().zip(&self.output) {
                channel[done..done + count].copy_from_slice(&output[offset..offset + count]);
            }
            done += count;
        }
        Ok(())
    }

    fn convert(&mut self, reader: &mut Reader, chunk: i64) -> Result<(), AudioError> {
        let follows = self.last.take().is_some_and(|(last, _)| last == chunk - 1);
        let (channels, size) = (self.input.len(), self.fft.fft_size_in());
        read_mirrored(reader, chunk * size as i64, &mut self.input)?;
        let input = SequentialSliceOfVecs::new(&self.input, channels, size);
        let output =
            SequentialSliceOfVecs::new_mut(&mut self.output, channels, self.fft.fft_size_out());
        let (input, mut output) =
            input.ok().zip(output.ok()).expect("the buffers were made to fit");
        self.fft
            .process_into_buffer(&input, &mut output, None)
            .expect("the buffers were made to fit");
        self.last = Some((chunk, follows));
        Ok(())
    }
}

fn gcd(a: usize, b: usize) -> usize {
    if b == 0 { a } else { gcd(b, a % b) }
}
