//! Tracks the pitch of each input, at whatever point of its line a tap is about to play.
//!
//! A stretch of an input is analysed when a tap first asks about it, and the answer serves every
//! tap that passes there later. No block pays for more than a few analyses: beyond that a tap gets
//! the answer for a stretch nearby, or none, and asks again.

use super::follower::REGION_FADE;
use super::lines::DelayLines;
use super::pitch::{Pitch, PitchDetector};
use crate::{BLOCK_FRAMES, CHANNELS, Delay, SampleRate};

/// The most analyses in one block. Four keep up with all 64 inputs.
const ANALYSES_PER_BLOCK: u32 = 4;
/// How many hops away an answer may come from: about 50 ms, within which a note seldom changes.
const NEARBY_HOPS: u64 = 4;

/// How well an answer has to fit.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Accuracy {
    /// The answer need only tell whether a splice is due.
    Rough,
    /// The answer is to splice by, so it should be as good as the block can afford.
    Exact,
}

/// The best answer so far for the window that ends on one hop.
#[derive(Clone, Copy)]
struct Estimate {
    /// The low bits of that hop's number, which repeat only after a year.
    hop: u32,
    /// How many hops away the window that was analysed ended.
    hops_away: u8,
    pitch: Pitch,
}

pub(super) struct PitchTracker {
    detector: PitchDetector,
    /// Windows end on multiples of 2 to this power: about every 10 ms.
    hop_bits: u32,
    /// For each input, a ring of estimates that spans its line. The size is a power of two.
    estimates: Vec<Option<Estimate>>,
    ring: usize,
    /// The frame before which an input is not analysed merely for a better fit.
    cooldown_ends: [u64; CHANNELS],
    /// The block of the latest analysis, and how many that block has had.
    spent: (u64, u32),
}

impl PitchTracker {
    pub(super) fn new(rate: SampleRate) -> Self {
        let detector = PitchDetector::new(rate);
        let hop_bits = (detector.window() / 2).ilog2();
        let hops = (rate.frames(Delay::MAX.time()) >> hop_bits) + 4 * NEARBY_HOPS;
        let ring = hops.next_power_of_two() as usize;
        let estimates = vec![None; CHANNELS * ring];
        Self { detector, hop_bits, estimates, ring, cooldown_ends: [0; CHANNELS], spent: (0, 0) }
    }

    /// How much further back than a tap's delay it may need to read.
    pub(super) fn lookback(&self) -> usize {
        self.detector.window() + (1 << self.hop_bits)
    }

    pub(super) fn forget(&mut self) {
        self.estimates.fill(None);
        self.cooldown_ends.fill(0);
    }

    /// What a tap at `delay` will play during a region crossfade from `now`, the start of a block.
    #[inline]
    pub(super) fn pitch_at(
        &mut self,
        lines: &mut DelayLines,
        input: usize,
        now: u64,
        delay: u32,
        accuracy: Accuracy,
    ) -> Option<Pitch> {
        // A long delay lets the window sit on the crossfade itself. A short one has only the past.
        let ahead = (REGION_FADE + self.detector.window() as u64 + (1 << self.hop_bits)) / 2;
        let hop = (now + ahead).saturating_sub(delay.into()).min(now) >> self.hop_bits;
        let known = self.estimate(input, hop);
        let block = now / BLOCK_FRAMES as u64;
        let spent = if self.spent.0 == block { self.spent.1 } else { 0 };
        let worthwhile = match known {
            None => spent < ANALYSES_PER_BLOCK,
            Some(Estimate { hops_away, .. }) => {
                accuracy == Accuracy::Exact
                    && hops_away > 0
                    && spent == 0
                    && now >= self.cooldown_ends[input]
            }
        };
        if !worthwhile {
            return known.map(|estimate| estimate.pitch);
        }
        self.spent = (block, spent + 1);
        Some(self.analyse(lines, input, now, hop))
    }

    #[inline(never)]
    fn analyse(&mut self, lines: &mut DelayLines, input: usize, now: u64, hop: u64) -> Pitch {
        let pitch =
            self.detector.analyse(|window| lines.copy_history(input, hop << self.hop_bits, window));
        for served in hop.saturating_sub(NEARBY_HOPS)..=hop + NEARBY_HOPS {
            let (slot, hops_away) = (self.slot(input, served), served.abs_diff(hop) as u8);
            if self.estimate(input, served).is_none_or(|known| hops_away <= known.hops_away) {
                self.estimates[slot] = Some(Estimate { hop: served as u32, hops_away, pitch });
            }
        }
        self.cooldown_ends[input] = now + REGION_FADE;
        pitch
    }

    #[inline]
    fn estimate(&self, input: usize, hop: u64) -> Option<Estimate> {
        self.estimates[self.slot(input, hop)].filter(|estimate| estimate.hop == hop as u32)
    }

    #[inline]
    fn slot(&self, input: usize, hop: u64) -> usize {
        input * self.ring + (hop as usize & (self.ring - 1))
    }
}
