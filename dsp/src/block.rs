//! Buffers, and the runs of time that fill them.

use std::ops::{Deref, DerefMut, Range};

/// How many inputs the matrix has, and how many outputs.
pub const CHANNELS: usize = 64;

/// The longest [`Run`]: eight AVX-512 registers of one channel.
pub const BLOCK_FRAMES: usize = 128;

/// One channel of one [`Run`], from index 0. What lies beyond the run's length is finite but
/// meaningless, and a processor may overwrite it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(C, align(64))]
pub struct Block(pub [f32; BLOCK_FRAMES]);

impl Block {
    /// All zeros.
    pub const SILENT: Self = Self([0.0; BLOCK_FRAMES]);

    /// Each frame's index, from which to draw a sloping gain.
    pub(crate) const FRAME_INDICES: &Self = &{
        let (mut block, mut frame) = (Self::SILENT, 0);
        while frame < BLOCK_FRAMES {
            block.0[frame] = frame as f32;
            frame += 1;
        }
        block
    };

    /// Copies up to a block of a host's samples. What is not a number, or is more than 60 dB over
    /// full scale and so cannot be sound, becomes silence.
    #[inline]
    pub fn copy_sane(&mut self, from: &[f32]) {
        for (to, &sample) in self.iter_mut().zip(from) {
            *to = if sample.abs() <= 1000.0 { sample } else { 0.0 };
        }
    }

    /// Whether every sample of `run` is zero, of either sign.
    #[inline(always)]
    pub(crate) fn is_silent(&self, run: Run) -> bool {
        self[..run.frames()].iter().fold(0, |bits, sample| bits | sample.to_bits()) << 1 == 0
    }
}

impl Deref for Block {
    type Target = [f32; BLOCK_FRAMES];

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl DerefMut for Block {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}

/// A block for every channel.
pub type Bus = [Block; CHANNELS];

/// Frames that are processed in one go.
///
/// A run is never empty and never crosses a multiple of [`BLOCK_FRAMES`]. Processors make their
/// decisions on that fixed grid, so the host's block size cannot be heard.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Run {
    start: u64,
    frames: usize,
}

impl Run {
    /// Cuts a range of frames into runs.
    pub fn covering(mut range: Range<u64>) -> impl Iterator<Item = Self> {
        std::iter::from_fn(move || {
            let run = Self::first_of(range.clone())?;
            range.start = run.end();
            Some(run)
        })
    }

    /// The longest run at the start of `range`, unless that is empty.
    pub fn first_of(range: Range<u64>) -> Option<Self> {
        let end = range.end.min((range.start + 1).next_multiple_of(BLOCK_FRAMES as u64));
        (range.start < end)
            .then(|| Self { start: range.start, frames: (end - range.start) as usize })
    }

    /// The first frame, counted from power-on.
    #[inline]
    pub fn start(self) -> u64 {
        self.start
    }

    /// The frame after the last.
    #[inline]
    pub fn end(self) -> u64 {
        self.start + self.frames as u64
    }

    /// The length, from 1 to [`BLOCK_FRAMES`].
    #[inline]
    pub fn frames(self) -> usize {
        // A run is never longer, but saying so lets the compiler drop the bounds checks on a
        // `Block`.
        self.frames.min(BLOCK_FRAMES)
    }

    /// Whether this run begins on the grid.
    #[inline]
    pub fn starts_block(self) -> bool {
        self.start.is_multiple_of(BLOCK_FRAMES as u64)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_cannot_be_sound_is_copied_as_silence() {
        let mut block = Block([7.0; BLOCK_FRAMES]);
        block.copy_sane(&[0.5, f32::NAN, f32::INFINITY, -3e38, -12.0]);
        assert_eq!(block[..6], [0.5, 0.0, 0.0, 0.0, -12.0, 7.0]);
    }

    #[test]
    fn runs_break_on_the_grid() {
        let runs: Vec<_> = Run::covering(100..300).map(|run| (run.start(), run.frames())).collect();
        assert_eq!(runs, [(100, 28), (128, 128), (256, 44)]);
    }
}
