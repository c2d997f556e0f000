//! A delay line for each input, in one allocation.
//!
//! A block can be read from any position without wrapping, because each ring is followed by a copy
//! of its start. A line that holds only silence is neither written nor read.

use std::ops::Range;

use crate::simd::{LANES, prefetch};
use crate::{BLOCK_FRAMES, Block, Bus, CHANNELS, Delay, Run, SampleRate};

/// What is known of one line's contents, in frames since power-on.
#[derive(Clone, Copy, Default)]
struct LineState {
    /// Every frame from this one on is zero. It is `None` if the whole ring is zero.
    silent_from: Option<u64>,
    /// What is older than this, less one ring, is forgotten: it has to be zeroed before it is read.
    valid_from: u64,
    /// The longest delay that has been asked for.
    reach: u32,
}

impl LineState {
    #[inline]
    fn is_sounding(&self, now: u64) -> bool {
        self.silent_from.is_some_and(|silent| now < silent + u64::from(self.reach))
    }
}

pub(super) struct DelayLines {
    samples: Vec<f32>,
    /// Where the first line starts, which is on a cache line.
    first: usize,
    /// The frames in a ring. They are whole blocks, so that a run is written in one piece.
    length: usize,
    /// The samples from one line to the next: an odd number of cache lines, so that they share no
    /// cache set.
    stride: usize,
    /// The present run's first frame, and where that lies in each ring.
    now: u64,
    head: usize,
    states: [LineState; CHANNELS],
    /// A bit for each input that has any sound within reach.
    sounding: u64,
}

impl DelayLines {
    /// Makes lines that keep `lookback` frames more than the longest delay.
    pub(super) fn new(rate: SampleRate, lookback: usize) -> Self {
        let longest = rate.frames(Delay::MAX.time()) as usize + lookback;
        let length = (longest + BLOCK_FRAMES).next_multiple_of(BLOCK_FRAMES);
        let stride = length + BLOCK_FRAMES + LANES;
        // Writing zeros that the compiler cannot see takes every page fault now.
        let mut samples = Vec::with_capacity(CHANNELS * stride + LANES);
        samples.resize(CHANNELS * stride + LANES, 1.0);
        std::hint::black_box(&mut samples).fill(0.0);
        let first = samples.as_ptr().align_offset(align_of::<Block>()) % LANES;
        let states = [LineState::default(); CHANNELS];
        Self { samples, first, length, stride, now: 0, head: 0, states, sounding: 0 }
    }

    /// Forgets everything before frame `now`. Nothing is zeroed until [`Self::ensure_readable`] asks for it.
    pub(super) fn forget(&mut self, now: u64) {
        for state in &mut self.states {
            let silent_from = state.silent_from.map(|_| now);
            *state = LineState { silent_from, valid_from: now + self.length as u64, reach: 0 };
        }
    }

    /// Writes a run of each input to its line.
    #[inline(always)]
    pub(super) fn write(&mut self, run: Run, inputs: &Bus) {
        (self.now, self.head) = (run.start(), (run.start() % self.length as u64) as usize);
        let lines = self.samples[self.first..].chunks_exact_mut(self.stride);
        self.sounding = 0;
        for (index, (line, block)) in lines.zip(inputs).enumerate() {
            let (state, input) = (&mut self.states[index], &block[..run.frames()]);
            if !block.is_silent(run) {
                state.silent_from = Some(run.end());
            }
            let Some(silent_from) = state.silent_from else { continue };
            line[self.head..][..input.len()].copy_from_slice(input);
            if self.head < BLOCK_FRAMES {
                line[self.length + self.head..][..input.len()].copy_from_slice(input);
            }
            if run.end() >= silent_from + self.length as u64 {
                state.silent_from = None;
            }
            self.sounding |= u64::from(state.is_sounding(self.now)) << index;
        }
    }

    /// Fetches the memory that an input's next run will be written to.
    #[inline(always)]
    pub(super) fn prefetch_write(&self, input: usize, run: Run) {
        if self.states[input].silent_from.is_some() {
            let next = self.first + input * self.stride + self.head + run.frames();
            for vector in 0..run.frames().div_ceil(LANES) {
                prefetch(&self.samples, next + vector * LANES);
            }
        }
    }

    /// Makes a line ready to be read at `delay`, now and from now on.
    #[inline]
    pub(super) fn ensure_readable(&mut self, input: usize, delay: u32) {
        if delay > self.states[input].reach {
            self.extend(input, delay);
        }
    }

    #[cold]
    fn extend(&mut self, input: usize, delay: u32) {
        let state = &mut self.states[input];
        // Counting from one ring before power-on keeps these positive.
        let oldest = self.now + self.length as u64 - u64::from(delay);
        let stale = oldest..state.valid_from;
        state.reach = delay;
        self.sounding |= u64::from(state.is_sounding(self.now)) << input;
        state.valid_from = state.valid_from.min(oldest);
        if state.silent_from.is_some() {
            self.zero(input, stale);
        }
    }

    fn zero(&mut self, input: usize, mut frames: Range<u64>) {
        let line = &mut self.samples[self.first + input * self.stride..][..self.stride];
        while !frames.is_empty() {
            let start = (frames.start % self.length as u64) as usize;
            let count = (self.length - start).min((frames.end - frames.start) as usize);
            line[start..][..count].fill(0.0);
            if start < BLOCK_FRAMES {
                line.copy_within(..BLOCK_FRAMES, self.length);
            }
            frames.start += count as u64;
        }
    }

    /// Fills `window` with what an input carried just before frame `end`, which is not in the future.
    pub(super) fn copy_history(&mut self, input: usize, end: u64, window: &mut [f32]) {
        let age = (self.now - end) as usize + window.len();
        self.ensure_readable(input, age as u32);
        let ring = &self.samples[self.first + input * self.stride..][..self.length];
        let start = (self.head + self.length - age) % self.length;
        let (first, second) = window.split_at_mut(window.len().min(self.length - start));
        first.copy_from_slice(&ring[start..][..first.len()]);
        second.copy_from_slice(&ring[..second.len()]);
    }

    /// A bit for each input that has any sound within reach.
    #[inline]
    pub(super) fn sounding(&self) -> u64 {
        self.sounding
    }

    /// The present run of an input, `delay` frames ago.
    #[inline(always)]
    pub(super) fn read(&self, input: usize, delay: u32) -> &[[f32; LANES]] {
        self.samples(self.offset(input, delay) as usize)[..BLOCK_FRAMES].as_chunks().0
    }

    /// Where in [`Self::samples`] the present run of each input is, at its delay.
    #[inline(always)]
    pub(super) fn offsets_of(&self, delays: &[u32; CHANNELS]) -> [u32; CHANNELS] {
        let mut offsets = [0; CHANNELS];
        for (input, offset) in offsets.iter_mut().enumerate() {
            *offset = self.offset(input, delays[input]);
        }
        offsets
    }

    /// All the lines, but for the first `skipped` samples.
    #[inline(always)]
    pub(super) fn samples(&self, skipped: usize) -> &[f32] {
        &self.samples[self.first + skipped..]
    }

    #[inline(always)]
    fn offset(&self, input: usize, delay: u32) -> u32 {
        let back = (self.head as u32).wrapping_sub(delay);
        input as u32 * self.stride as u32 + back.min(back.wrapping_add(self.length as u32))
    }
}
