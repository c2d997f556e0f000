//! Peak meters with clip flags.
//!
//! Reading a meter does not change it, so any number of displays can poll it at any rate. A peak of
//! one sample is shown in full, held, and then falls.

use crate::simd::{Kernel, LANES, LaneArray, Lanes};
use crate::{BLOCK_FRAMES, Block, Decibels, Gain, InstructionSet, Run, SampleRate, Time};

/// A peak is held this long, so that a display that is polled four times a second misses none.
const HOLD: Time = Time::from_millis(250);
/// A peak falls quickly enough to show the gaps between words.
const FALL_PER_SECOND: Decibels = Decibels(-40.0);
/// A clip is held long enough to be seen by someone who looks up on hearing it.
const CLIP_HOLD: Time = Time::from_millis(2000);
/// Below this level, −120 dB, a meter reads zero.
const FLOOR: f32 = 1e-6;

/// What a meter shows.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Reading {
    /// The recent peak, where unity is full scale.
    pub peak: Gain,
    /// Whether a sample went beyond full scale in the last two seconds.
    pub clipped: bool,
}

/// Meters for `N` channels.
#[derive(Clone, Debug)]
pub struct Meters<const N: usize> {
    peaks: [f32; N],
    /// Blocks until each peak begins to fall.
    holds: [u32; N],
    /// Blocks until each clip flag drops.
    clips: [u32; N],
    hold: u32,
    clip_hold: u32,
    fall_per_block: f32,
    instructions: InstructionSet,
}

impl<const N: usize> Meters<N> {
    /// Meters that show nothing.
    pub fn new(rate: SampleRate, instructions: InstructionSet) -> Self {
        let blocks = |time| rate.frames(time).div_ceil(BLOCK_FRAMES as u64) as u32;
        let seconds = rate.time(BLOCK_FRAMES as u64).seconds() as f32;
        Self {
            peaks: [0.0; N],
            holds: [0; N],
            clips: [0; N],
            hold: blocks(HOLD),
            clip_hold: blocks(CLIP_HOLD),
            fall_per_block: Decibels(FALL_PER_SECOND.0 * seconds).gain().0,
            instructions,
        }
    }

    /// Takes in a run of the first channels. The rest are silent.
    pub fn measure(&mut self, run: Run, blocks: &[Block]) {
        let mut peaks = [0.0; N];
        find_peaks(self.instructions, run, blocks, &mut peaks);
        self.record(run, &peaks);
    }

    /// Takes in each channel's peak over a run, where that is already known.
    pub fn record(&mut self, run: Run, peaks: &[f32; N]) {
        if run.starts_block() {
            for channel in 0..N {
                let fall = if self.holds[channel] == 0 { self.fall_per_block } else { 1.0 };
                let fallen = self.peaks[channel] * fall;
                self.peaks[channel] = if fallen < FLOOR { 0.0 } else { fallen };
                self.holds[channel] = self.holds[channel].saturating_sub(1);
                self.clips[channel] = self.clips[channel].saturating_sub(1);
            }
        }
        for (channel, &peak) in peaks.iter().enumerate() {
            let higher = peak >= self.peaks[channel];
            self.peaks[channel] = if higher { peak } else { self.peaks[channel] };
            self.holds[channel] = if higher { self.hold } else { self.holds[channel] };
            self.clips[channel] = if peak > 1.0 { self.clip_hold } else { self.clips[channel] };
        }
    }

    /// What the meters show now.
    pub fn readings(&self) -> [Reading; N] {
        std::array::from_fn(|channel| Reading {
            peak: Gain(self.peaks[channel]),
            clipped: self.clips[channel] > 0,
        })
    }

    /// Drops every peak and flag.
    pub fn clear(&mut self) {
        (self.peaks, self.holds, self.clips) = ([0.0; N], [0; N], [0; N]);
    }
}

/// This function is not generic, so that the kernel is compiled once, with this crate's
/// optimisation.
fn find_peaks(instructions: InstructionSet, run: Run, blocks: &[Block], peaks: &mut [f32]) {
    instructions.run(FindPeaks { run, blocks, peaks });
}

struct FindPeaks<'a> {
    run: Run,
    blocks: &'a [Block],
    peaks: &'a mut [f32],
}

impl Kernel for FindPeaks<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self) {
        let last = (self.run.frames() - 1) / LANES;
        let in_run = LaneArray::first::<L>(self.run.frames() - last * LANES);
        for (peaks, blocks) in self.peaks.chunks_mut(LANES).zip(self.blocks.chunks(LANES)) {
            let mut channels = [L::splat(0.0); LANES];
            for (peak, block) in channels.iter_mut().zip(blocks) {
                let vectors = block.as_chunks().0;
                *peak = L::load(&vectors[last]).abs() * in_run;
                for vector in &vectors[..last] {
                    *peak = peak.max(L::load(vector).abs());
                }
            }
            let mut highest = L::splat(0.0);
            for candidates in L::transpose(channels) {
                highest = highest.max(candidates);
            }
            let mut row = LaneArray::ZERO;
            highest.store(&mut row);
            peaks.copy_from_slice(&row[..peaks.len()]);
        }
    }
}

/// The size of the largest of `samples` that is finite.
#[inline(always)]
pub(crate) fn peak(samples: &[f32]) -> f32 {
    // Silence is tested first, because most calls are for an idle reverb.
    if samples.iter().fold(0, |bits, sample| bits | sample.to_bits()) == 0 {
        return 0.0;
    }
    // Sizes sort as their bits do, and integers let the compiler compare many at once.
    let sizes = samples.iter().map(|sample| sample.abs().to_bits());
    let finite = sizes.map(|bits| if bits < f32::INFINITY.to_bits() { bits } else { 0 });
    f32::from_bits(finite.fold(0, u32::max))
}
