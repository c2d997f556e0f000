//! Mixes the lines into an output.

use super::LINES;
use super::tuning::factor;
use crate::blend::between;
use crate::simd::{Kernel, LANES, Lanes, Row};
use crate::{Block, CHANNELS, Decibels};

/// For each sixteen outputs, a bit for each line that is inverted on top of a Hadamard matrix.
///
/// Any two of these differ by a bent function. So with equal gains, two outputs of one sixteen do
/// not correlate at all and any others by a quarter, near the least that 16 lines allow.
const INVERSIONS: [u16; CHANNELS / LINES] = [0, 0x6AC0, 0xC6A0, 0xAC60];

/// For each output, the gain from each line with its polarity.
pub(super) fn signed(levels: &[[Decibels; CHANNELS]; LINES]) -> [Row; CHANNELS] {
    std::array::from_fn(|output| {
        Row(std::array::from_fn(|line| {
            let inversions =
                (output & line).count_ones() + u32::from(INVERSIONS[output / LINES] >> line & 1);
            let gain = factor(levels[line][output], Decibels::UNITY);
            if inversions % 2 == 0 { gain } else { -gain }
        }))
    })
}

/// One run of one output.
pub(super) struct Mix<'a> {
    pub taps: &'a [Block; LINES],
    pub gains: &'a Row,
    /// The gains that are being left, and how far the crossfade is at each frame.
    pub fade: Option<(&'a Row, &'a Block)>,
    pub frames: usize,
    pub into: &'a mut Block,
}

impl Kernel for Mix<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self) {
        let vectors = self.into.as_chunks_mut().0.iter_mut().enumerate();
        for (vector, into) in vectors.take(self.frames.div_ceil(LANES)) {
            let mut sum = weigh::<L>(self.taps, self.gains, vector);
            if let Some((old, weights)) = self.fade {
                let weights = L::load(&weights.as_chunks().0[vector]);
                sum = between(weigh(self.taps, old, vector), sum, weights);
            }
            sum.store(into);
        }
    }
}

#[inline(always)]
fn weigh<L: Lanes>(taps: &[Block; LINES], gains: &Row, vector: usize) -> L {
    // Two sums, so that neither waits for the other.
    let mut sums = [L::splat(0.0); 2];
    for line in 0..LINES {
        let samples = L::load(&taps[line].as_chunks().0[vector]);
        sums[line % 2] = samples.mul_add(L::splat(gains[line]), sums[line % 2]);
    }
    sums[0] + sums[1]
}
