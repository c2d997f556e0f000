//! The polarity of each line at each output.

use super::LINES;
use super::parameters::clamped_gain;
use crate::simd::LaneArray;
use crate::{CHANNELS, Decibels};

/// For each sixteen outputs, a bit for each line that is inverted on top of a Hadamard matrix.
///
/// Any two of these differ by a bent function. So with equal gains, two outputs of one sixteen do
/// not correlate at all and any others by a quarter, near the least that 16 lines allow.
const INVERSIONS: [u16; CHANNELS / LINES] = [0, 0x6AC0, 0xC6A0, 0xAC60];

/// For each output, the gain from each line with its polarity.
pub(super) fn signed_gains(levels: &[[Decibels; CHANNELS]; LINES]) -> [LaneArray; CHANNELS] {
    std::array::from_fn(|output| {
        LaneArray(std::array::from_fn(|line| {
            let inversions =
                (output & line).count_ones() + u32::from(INVERSIONS[output / LINES] >> line & 1);
            let gain = clamped_gain(levels[line][output], Decibels::UNITY);
            if inversions % 2 == 0 { gain } else { -gain }
        }))
    })
}
