//! A file at another rate, with no delay, and the same to the bit wherever reading begins.

use haasbox_unit::SampleRate;
use rubato::audioadapter_buffers::direct::SequentialSliceOfVecs;
use rubato::{Fft, FixedSync, Resampler as _, ResamplerConstructionError, WindowFunction};

use super::source::read_sane;
use crate::audio::{AudioError, Reader};

/// The least length of the filter, in frames of the lower rate: flat to 21 kHz at 44.1 kHz.
const TAPS: usize = 512;

/// Works in chunks that last equally long at both rates. A chunk of output depends only on that
/// chunk of the file and the one before.
pub(super) struct Resampler {
    fft: Fft<f32>,
    input: Vec<Vec<f32>>,
    output: Vec<Vec<f32>>,
    /// The chunk that was last put in, and whether the one before it was too.
    last: Option<(i64, bool)>,
}

impl Resampler {
    pub(super) fn new(
        from: SampleRate,
        to: SampleRate,
        channels: usize,
    ) -> Result<Self, ResamplerConstructionError> {
        let (from, to) = (from.hertz() as usize, to.hertz() as usize);
        // An even chunk at both rates makes the filter's delay a whole number of frames at both.
        let chunk = (TAPS * from).div_ceil(from.min(to)).next_multiple_of(2 * from / gcd(from, to));
        let window = WindowFunction::BlackmanHarris2;
        let fft = Fft::new_custom(from, to, chunk, 1, channels, window, FixedSync::Both)?;
        let buffers = |frames| vec![vec![0.0; frames]; channels];
        let (input, output) = (buffers(fft.fft_size_in()), buffers(fft.fft_size_out()));
        Ok(Self { fft, input, output, last: None })
    }

    /// Fills `channels` from frame `first` on, counted at the new rate.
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
        self.fill(reader, chunk * size as i64)?;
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

    /// Beyond its ends a file is taken to be its own mirror image. Silence there would make the
    /// filter ring, and so put a click between two files that are meant to join.
    fn fill(&mut self, reader: &mut Reader, first: i64) -> Result<(), AudioError> {
        let (size, last) = (self.fft.fft_size_in(), reader.frames() as i64 - 1);
        let wanted = first..first + size as i64;
        if first >= 0 && wanted.end <= last {
            return read_sane(reader, first as u64, &mut self.input, size);
        }
        let mirrored = wanted.map(|frame| frame.abs().min(2 * last - frame.abs()).max(0) as u64);
        let lowest = mirrored.clone().min().unwrap_or(0);
        read_sane(reader, lowest, &mut self.input, size)?;
        for channel in &mut self.input {
            *channel = mirrored.clone().map(|frame| channel[(frame - lowest) as usize]).collect();
        }
        Ok(())
    }
}

fn gcd(a: usize, b: usize) -> usize {
    if b == 0 { a } else { gcd(b, a % b) }
}
