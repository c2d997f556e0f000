//! The polarity of each line at each output.

use super::LINES;
use super::tuning::factor;
use crate::simd::Row;
use crate::{CHANNELS, Decibels};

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
