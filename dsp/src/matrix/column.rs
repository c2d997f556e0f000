//! The taps of one output, and the kernel that sums them.
//!
//! The sums stay in registers while the kernel walks the inputs. A sloping gain is `a + k·b` at
//! frame `k`, so `Σx·a` and `Σx·b` are summed apart and `k` is applied once, at the end.

use super::crosspoint::{Plan, Tap};
use super::lines::Lines;
use crate::simd::{LANES, Lanes};
use crate::{BLOCK_FRAMES, Block, CHANNELS, Run};

/// The set bits of a word, lowest first.
pub(super) struct Bits(pub(super) u64);

impl Iterator for Bits {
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
    /// The frame on which each crosspoint's plan runs out, and the earliest of them.
    until: [u64; CHANNELS],
    earliest: u64,
    /// A bit for each input with one tap at a steady gain, with one sloping tap, and with two.
    steady: u64,
    sloping: u64,
    crossfading: u64,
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
    };

    /// Asks for a new plan at the next run.
    #[inline]
    pub(super) fn wake(&mut self, input: usize) {
        (self.until[input], self.earliest) = (0, 0);
    }

    #[inline(always)]
    pub(super) fn until(&self, input: usize) -> u64 {
        self.until[input]
    }

    /// A bit for each input whose plan runs out before frame `end`. The caller renews them all.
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
    pub(super) fn renewed(&mut self) {
        self.earliest = self.until.iter().fold(u64::MAX, |earliest, &until| earliest.min(until));
    }

    #[inline(always)]
    pub(super) fn adopt(&mut self, input: usize, plan: &Plan) {
        for (taps, tap) in self.taps.iter_mut().zip(plan.taps) {
            (taps.delay[input], taps.gain[input], taps.slope[input]) =
                (tap.delay, tap.gain, tap.slope);
        }
        self.until[input] = plan.until;
        let [first, second] = plan.taps;
        let crossfading = second.gain != 0.0 || second.slope != 0.0;
        let sloping = !crossfading && first.slope != 0.0;
        let steady = !crossfading && !sloping && first.gain != 0.0;
        let set = |bits: &mut u64, on: bool| *bits = *bits & !(1 << input) | u64::from(on) << input;
        set(&mut self.steady, steady);
        set(&mut self.sloping, sloping);
        set(&mut self.crossfading, crossfading);
    }

    /// Carries the gains on to the start of the next block.
    #[inline(always)]
    pub(super) fn next_block(&mut self) {
        if self.sloping | self.crossfading != 0 {
            for taps in &mut self.taps {
                for (gain, slope) in taps.gain.iter_mut().zip(&taps.slope) {
                    *gain += slope * BLOCK_FRAMES as f32;
                }
            }
        }
    }

    /// Adds one crosspoint to `output`, for a part of the run only.
    #[inline(always)]
    pub(super) fn add_piece<L: Lanes>(
        &self,
        input: usize,
        frames: std::ops::Range<u64>,
        run: Run,
        lines: &Lines,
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
                let frame = L::load(&Block::COUNTING.as_chunks().0[vector]);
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
    pub(super) fn add<L: Lanes>(&self, inputs: u64, run: Run, lines: &Lines, output: &mut Block) {
        let vectors = run.frames().div_ceil(LANES);
        // Half of the registers hold sums. More would spill.
        macro_rules! in_passes {
            ($kernel:ident, $widest:expr) => {
                let width = vectors.next_power_of_two().min($widest);
                let mut first = 0;
                while first < vectors {
                    match width {
                        1 => self.$kernel::<L, 1>(inputs, first, run, lines, output),
                        2 => self.$kernel::<L, 2>(inputs, first, run, lines, output),
                        4 => self.$kernel::<L, 4>(inputs, first, run, lines, output),
                        _ => self.$kernel::<L, 8>(inputs, first, run, lines, output),
                    }
                    first += width;
                }
            };
        }
        if inputs & self.steady != 0 {
            in_passes!(add_steady, L::REGISTERS / 2);
        }
        if inputs & (self.sloping | self.crossfading) != 0 {
            in_passes!(add_moving, L::REGISTERS / 4);
        }
    }

    #[inline(always)]
    fn add_steady<L: Lanes, const N: usize>(
        &self,
        inputs: u64,
        first: usize,
        _: Run,
        lines: &Lines,
        output: &mut Block,
    ) {
        let output = &mut output.as_chunks_mut().0[first..first + N];
        let mut sums = [L::splat(0.0); N];
        let taps = &self.taps[0];
        for input in Bits(inputs & self.steady) {
            let signal = &lines.read(input, taps.delay[input])[first..first + N];
            let gain = L::splat(taps.gain[input]);
            for n in 0..N {
                sums[n] = L::load(&signal[n]).mul_add(gain, sums[n]);
            }
        }
        for n in 0..N {
            (L::load(&output[n]) + sums[n]).store(&mut output[n]);
        }
    }

    #[inline(always)]
    fn add_moving<L: Lanes, const N: usize>(
        &self,
        inputs: u64,
        first: usize,
        run: Run,
        lines: &Lines,
        output: &mut Block,
    ) {
        let output = &mut output.as_chunks_mut().0[first..first + N];
        let (mut sums, mut slopes) = ([L::splat(0.0); N], [L::splat(0.0); N]);
        for (taps, live) in
            self.taps.iter().zip([self.sloping | self.crossfading, self.crossfading])
        {
            for input in Bits(inputs & live) {
                let signal = &lines.read(input, taps.delay[input])[first..first + N];
                let (gain, slope) = (L::splat(taps.gain[input]), L::splat(taps.slope[input]));
                for n in 0..N {
                    let x = L::load(&signal[n]);
                    sums[n] = x.mul_add(gain, sums[n]);
                    slopes[n] = x.mul_add(slope, slopes[n]);
                }
            }
        }
        for n in 0..N {
            let frame = L::load(&Block::COUNTING.as_chunks().0[first + n]) + into_block(run);
            (L::load(&output[n]) + slopes[n].mul_add(frame, sums[n])).store(&mut output[n]);
        }
    }
}

#[inline(always)]
fn into_block<L: Lanes>(run: Run) -> L {
    L::splat((run.start() % BLOCK_FRAMES as u64) as f32)
}
