//! The taps of one output, and the kernel that sums them.
//!
//! The sums stay in registers while the kernel walks the inputs, so each tap costs one read of its
//! line. That read, from the second-level cache, is what sets the pace.

use super::crosspoint::{Tap, TapSchedule};
use super::glide::CREEP_FADE;
use super::lines::DelayLines;
use crate::simd::{LANES, Lanes, prefetch};
use crate::{BLOCK_FRAMES, Block, CHANNELS, Run};

const CREEP_BLOCKS: usize = CREEP_FADE as usize / BLOCK_FRAMES;

/// Which of a creep's blocks `frame` lies in.
#[inline(always)]
fn phase(frame: u64) -> usize {
    (frame / BLOCK_FRAMES as u64) as usize % CREEP_BLOCKS
}

/// The set bits of a word, lowest first.
pub(super) struct SetBits(pub(super) u64);

impl Iterator for SetBits {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let lowest = std::num::NonZero::new(self.0)?.trailing_zeros();
        self.0 &= self.0 - 1;
        Some(lowest as usize)
    }
}

/// One tap for each input.
#[derive(Clone)]
#[repr(C, align(64))]
struct Taps {
    delay: [u32; CHANNELS],
    gain: [f32; CHANNELS],
    slope: [f32; CHANNELS],
}

#[derive(Clone)]
pub(super) struct Column {
    taps: [Taps; 2],
    /// The frame on which each crosspoint's schedule runs out, and the earliest of them.
    until: [u64; CHANNELS],
    earliest: u64,
    /// A bit for each input with one tap at a steady gain, with one sloping tap, and with two.
    steady: u64,
    sloping: u64,
    crossfading: u64,
    /// For each [`phase`], a bit for each input whose creep ends then and is followed by another.
    repeating: [u64; CREEP_BLOCKS],
}

impl Column {
    pub(super) const OFF: Self = Self {
        taps: [const { Taps { delay: [0; CHANNELS], gain: [0.0; CHANNELS], slope: [0.0; CHANNELS] } };
            2],
        until: [u64::MAX; CHANNELS],
        earliest: u64::MAX,
        steady: 0,
        sloping: 0,
        crossfading: 0,
        repeating: [0; CREEP_BLOCKS],
    };

    /// Asks for a new schedule at the next run.
    #[inline]
    pub(super) fn invalidate(&mut self, input: usize) {
        (self.until[input], self.earliest) = (0, 0);
    }

    #[inline(always)]
    pub(super) fn until(&self, input: usize) -> u64 {
        self.until[input]
    }

    /// A bit for each input whose schedule runs out before frame `end`. The caller renews them all.
    #[inline(always)]
    pub(super) fn due_before(&self, end: u64) -> u64 {
        let mut due = 0;
        if self.earliest < end {
            for (input, &until) in self.until.iter().enumerate() {
                due |= u64::from(until < end) << input;
            }
        }
        due
    }

    #[inline(always)]
    pub(super) fn update_earliest(&mut self) {
        self.earliest = self.until.iter().fold(u64::MAX, |earliest, &until| earliest.min(until));
    }

    #[inline(always)]
    pub(super) fn set_schedule(&mut self, input: usize, schedule: &TapSchedule) {
        for (taps, tap) in self.taps.iter_mut().zip(schedule.taps) {
            (taps.delay[input], taps.gain[input], taps.slope[input]) =
                (tap.delay, tap.gain, tap.slope);
        }
        self.until[input] = schedule.until;
        let [first, second] = schedule.taps;
        let crossfading = second.gain != 0.0 || second.slope != 0.0;
        let sloping = !crossfading && first.slope != 0.0;
        let steady = !crossfading && !sloping && first.gain != 0.0;
        let set = |bits: &mut u64, on: bool| *bits = *bits & !(1 << input) | u64::from(on) << input;
        set(&mut self.steady, steady);
        set(&mut self.sloping, sloping);
        set(&mut self.crossfading, crossfading);
        for (index, repeating) in self.repeating.iter_mut().enumerate() {
            set(repeating, schedule.repeats_at.map(phase) == Some(index));
        }
    }

    /// Carries the taps on to the block that starts at frame `now`.
    #[inline(always)]
    pub(super) fn next_block(&mut self, now: u64) {
        for (taps, sloping) in self.taps.iter_mut().zip([self.sloping, 0]) {
            if sloping | self.crossfading != 0 {
                for (gain, slope) in taps.gain.iter_mut().zip(&taps.slope) {
                    *gain += slope * BLOCK_FRAMES as f32;
                }
            }
        }
        // Creeps are repeated here without a new schedule, since they are most of what a moving
        // matrix does and each is like the last.
        let [new, old] = &mut self.taps;
        for input in SetBits(self.repeating[phase(now)]) {
            let (gain, slope) =
                (new.gain[input] + old.gain[input], new.slope[input] + old.slope[input]);
            let rise = gain / CREEP_FADE as f32;
            let next = new.delay[input].wrapping_mul(2).wrapping_sub(old.delay[input]);
            (old.delay[input], old.gain[input], old.slope[input]) = (new.delay[input], gain, -rise);
            (new.delay[input], new.gain[input], new.slope[input]) = (next, 0.0, rise + slope);
        }
    }

    /// Adds one crosspoint to `output`, for a part of the run only.
    #[inline(always)]
    pub(super) fn add_piece<L: Lanes>(
        &self,
        input: usize,
        frames: std::ops::Range<u64>,
        run: Run,
        lines: &DelayLines,
        output: &mut Block,
    ) {
        let [start, end] = [frames.start, frames.end].map(|frame| (frame - run.start()) as usize);
        let (zero, one) = (L::splat(0.0), L::splat(1.0));
        let (before, after) = (L::splat(start as f32 - 1.0), L::splat(end as f32));
        for taps in &self.taps {
            let tap =
                Tap { delay: taps.delay[input], gain: taps.gain[input], slope: taps.slope[input] };
            if tap.gain == 0.0 && tap.slope == 0.0 {
                continue;
            }
            let signal = &lines.read(input, tap.delay)[..end.div_ceil(LANES)];
            for (vector, x) in signal.iter().enumerate().skip(start / LANES) {
                let frame = L::load(&Block::FRAME_INDICES.as_chunks().0[vector]);
                let inside = (frame - before).min(after - frame).min(one).max(zero);
                let gain =
                    (frame + into_block(run)).mul_add(L::splat(tap.slope), L::splat(tap.gain));
                let sum = &mut output.as_chunks_mut().0[vector];
                L::load(x).mul_add(gain * inside, L::load(sum)).store(sum);
            }
        }
    }

    /// Adds the crosspoints of `inputs` to `output`, for the whole run.
    #[inline(always)]
    pub(super) fn add<L: Lanes>(
        &self,
        inputs: u64,
        run: Run,
        lines: &DelayLines,
        output: &mut Block,
    ) {
        if inputs & (self.steady | self.sloping | self.crossfading) == 0 {
            return;
        }
        let mut offsets = [lines.offsets_of(&self.taps[0].delay); 2];
        if self.crossfading != 0 {
            offsets[1] = lines.offsets_of(&self.taps[1].delay);
        }
        let vectors = run.frames().div_ceil(LANES);
        let width = L::sums_for(vectors);
        let mut first = 0;
        while first < vectors {
            let frames = L::load(&Block::FRAME_INDICES.as_chunks().0[first]) + into_block(run);
            let reader =
                TapReader { samples: lines.samples(first * LANES), frames, offsets: &offsets };
            let output = &mut output.as_chunks_mut().0[first..];
            match width {
                1 => self.sum::<L, 1>(inputs, reader, output),
                2 => self.sum::<L, 2>(inputs, reader, output),
                4 => self.sum::<L, 4>(inputs, reader, output),
                _ => self.sum::<L, 8>(inputs, reader, output),
            }
            first += width;
        }
    }

    #[inline(always)]
    fn sum<L: Lanes, const N: usize>(
        &self,
        inputs: u64,
        reader: TapReader<L>,
        output: &mut [Vector],
    ) {
        let output = &mut output[..N];
        let mut sums = [L::splat(0.0); N];
        for (sum, so_far) in sums.iter_mut().zip(&*output) {
            *sum = L::load(so_far);
        }
        for input in SetBits(inputs & self.steady) {
            let gain = L::splat(self.taps[0].gain[input]);
            for (sum, x) in sums.iter_mut().zip(reader.read::<N>(0, input)) {
                *sum = L::load(x).mul_add(gain, *sum);
            }
        }
        for input in SetBits(inputs & self.sloping) {
            self.add_sloping(0, input, &reader, &mut sums);
        }
        // Both taps are read together, since those of a slow move share their cache lines.
        for input in SetBits(inputs & self.crossfading) {
            self.add_sloping(0, input, &reader, &mut sums);
            self.add_sloping(1, input, &reader, &mut sums);
        }
        for (sum, output) in sums.iter().zip(output) {
            sum.store(output);
        }
    }

    #[inline(always)]
    fn add_sloping<L: Lanes, const N: usize>(
        &self,
        tap: usize,
        input: usize,
        reader: &TapReader<L>,
        sums: &mut [L; N],
    ) {
        let slope = L::splat(self.taps[tap].slope[input]);
        let mut gain = reader.frames.mul_add(slope, L::splat(self.taps[tap].gain[input]));
        let step = slope * L::splat(LANES as f32);
        for (sum, x) in sums.iter_mut().zip(reader.read::<N>(tap, input)) {
            *sum = L::load(x).mul_add(gain, *sum);
            gain = gain + step;
        }
    }
}

/// A tap's first and last samples are prefetched this many inputs in advance, which hides the
/// look-up of their page.
const PREFETCH_INPUTS: usize = 8;

type Vector = [f32; LANES];

/// Reads the taps for as many frames of a run as the registers can sum at once.
struct TapReader<'a, L> {
    samples: &'a [f32],
    /// Where in `samples` each tap reads.
    offsets: &'a [[u32; CHANNELS]; 2],
    /// How far into the block each frame of the first vector is.
    frames: L,
}

impl<L> TapReader<'_, L> {
    #[inline(always)]
    fn read<const N: usize>(&self, tap: usize, input: usize) -> &[Vector] {
        if tap == 0 && N >= 4 {
            let coming = self.offsets[tap][(input + PREFETCH_INPUTS) % CHANNELS] as usize;
            prefetch(self.samples, coming);
            prefetch(self.samples, coming + N * LANES - 1);
        }
        let offset = self.offsets[tap][input] as usize;
        self.samples[offset..offset + N * LANES].as_chunks().0
    }
}

#[inline(always)]
fn into_block<L: Lanes>(run: Run) -> L {
    L::splat((run.start() % BLOCK_FRAMES as u64) as f32)
}
