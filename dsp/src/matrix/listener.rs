//! Knows the pitch of each input, at whatever point of its line a tap is about to play.
//!
//! A stretch of an input is analysed when a tap first asks about it, and the answer serves every
//! tap that passes there later. No block pays for more than a few analyses: beyond that a tap gets
//! the answer for a stretch nearby, or none, and asks again.

use super::lines::Lines;
use super::path::REGION_FADE;
use super::pitch::{PitchFinder, Sound};
use crate::{BLOCK_FRAMES, CHANNELS, Delay, SampleRate};

/// The most analyses in one block. Four keep up with all 64 inputs.
const ANALYSES_PER_BLOCK: u32 = 4;
/// How many hops away an answer may come from: about 50 ms, within which a note seldom changes.
const NEARBY: u64 = 4;

/// How well an answer has to fit.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Need {
    /// Enough to tell whether a splice is due.
    Rough,
    /// As well as the block can afford, to splice by.
    Exact,
}

/// The best answer so far for the window that ends on one hop.
#[derive(Clone, Copy)]
struct Reading {
    /// That hop's low bits, which repeat only after a year.
    hop: u32,
    /// How many hops away the window that was analysed ended.
    away: u8,
    sound: Sound,
}

pub(super) struct Listener {
    finder: PitchFinder,
    /// Windows end on multiples of 2 to this power: about every 10 ms.
    hop_bits: u32,
    /// For each input, a ring of readings that spans its line. The size is a power of two.
    readings: Vec<Option<Reading>>,
    ring: usize,
    /// The frame before which an input is not analysed merely for a better fit.
    rests_until: [u64; CHANNELS],
    /// The block of the latest analysis, and how many that block has had.
    spent: (u64, u32),
}

impl Listener {
    pub(super) fn new(rate: SampleRate) -> Self {
        let finder = PitchFinder::new(rate);
        let hop_bits = (finder.window() / 2).ilog2();
        let hops = (rate.frames(Delay::MAX.time()) >> hop_bits) + 4 * NEARBY;
        let ring = hops.next_power_of_two() as usize;
        let readings = vec![None; CHANNELS * ring];
        Self { finder, hop_bits, readings, ring, rests_until: [0; CHANNELS], spent: (0, 0) }
    }

    /// How much further back than a tap's delay it may need to read.
    pub(super) fn lookback(&self) -> usize {
        self.finder.window() + (1 << self.hop_bits)
    }

    pub(super) fn forget(&mut self) {
        self.readings.fill(None);
        self.rests_until.fill(0);
    }

    /// What a tap at `delay` will play during a region crossfade from `now`, the start of a block.
    #[inline]
    pub(super) fn hear(
        &mut self,
        lines: &mut Lines,
        input: usize,
        now: u64,
        delay: u32,
        need: Need,
    ) -> Option<Sound> {
        // A long delay lets the window sit on the crossfade itself. A short one has only the past.
        let ahead = (REGION_FADE + self.finder.window() as u64 + (1 << self.hop_bits)) / 2;
        let hop = (now + ahead).saturating_sub(delay.into()).min(now) >> self.hop_bits;
        let known = self.reading(input, hop);
        let block = now / BLOCK_FRAMES as u64;
        let spent = if self.spent.0 == block { self.spent.1 } else { 0 };
        let worthwhile = match known {
            None => spent < ANALYSES_PER_BLOCK,
            Some(Reading { away, .. }) => {
                need == Need::Exact && away > 0 && spent == 0 && now >= self.rests_until[input]
            }
        };
        if !worthwhile {
            return known.map(|reading| reading.sound);
        }
        self.spent = (block, spent + 1);
        Some(self.analyse(lines, input, now, hop))
    }

    #[inline(never)]
    fn analyse(&mut self, lines: &mut Lines, input: usize, now: u64, hop: u64) -> Sound {
        let sound = self.finder.analyse(|window| lines.recall(input, hop << self.hop_bits, window));
        for served in hop.saturating_sub(NEARBY)..=hop + NEARBY {
            let (slot, away) = (self.slot(input, served), served.abs_diff(hop) as u8);
            if self.reading(input, served).is_none_or(|known| away <= known.away) {
                self.readings[slot] = Some(Reading { hop: served as u32, away, sound });
            }
        }
        self.rests_until[input] = now + REGION_FADE;
        sound
    }

    #[inline]
    fn reading(&self, input: usize, hop: u64) -> Option<Reading> {
        self.readings[self.slot(input, hop)].filter(|it| it.hop == hop as u32)
    }

    #[inline]
    fn slot(&self, input: usize, hop: u64) -> usize {
        input * self.ring + (hop as usize & (self.ring - 1))
    }
}
