//! One ramped level of one channel.
//!
//! A step settles within 5 ms. A longer ramp is followed closely, and ends on its frame and on its
//! exact gain. Steady unity leaves the signal untouched, and silence costs nothing.

use std::ops::Range;

use crate::ramp::{GainFollower, GainRamp, GainTable, Segment};
use crate::{Block, Gain, Run, SampleRate};

/// A gain that follows a ramp, times a scale, without ever clicking.
#[derive(Clone, Debug)]
pub struct Fader {
    rate: SampleRate,
    gain: GainFollower,
}

impl Fader {
    /// A silent fader.
    pub fn new(rate: SampleRate) -> Self {
        Self { rate, gain: GainFollower::SILENT }
    }

    /// From the next run on, heads for `ramp` times `scale`, which may be negative. Being handed the
    /// same values again changes nothing.
    #[inline]
    pub fn follow(&mut self, ramp: GainRamp, scale: Gain) {
        if self.gain.set_ramp(ramp) | self.gain.set_scale(scale) {
            self.rest_if_silent();
        }
    }

    /// Makes the next run start, with no smoothing, on what [`Fader::follow`] has been given.
    pub fn settle(&mut self) {
        self.gain.settle();
        self.rest_if_silent();
    }

    /// Fixes a silent fader at zero. It may not be run for a long time, and must not jump when it
    /// is.
    fn rest_if_silent(&mut self) {
        if self.gain.is_silent() {
            self.gain.fall_silent();
        }
    }

    /// Whether the gain is zero and will stay so. Runs may be skipped while it is.
    #[inline]
    pub fn is_silent(&self) -> bool {
        self.gain.is_silent()
    }

    /// The gain, if it will stay as it is. Runs may be skipped while it does.
    #[inline]
    pub fn at_rest(&self) -> Option<Gain> {
        self.gain.at_rest()
    }

    /// The gain that it has got to, if `run` is the next.
    #[inline]
    pub fn gain_before(&self, run: Run) -> Gain {
        self.gain.gain_at(run.start())
    }

    /// Multiplies `block` by the gain.
    #[inline]
    pub fn apply(&mut self, run: Run, table: &GainTable, block: &mut Block) {
        if self.at_rest() != Some(Gain::UNITY) {
            self.multiply(run, table, block);
        }
    }

    fn multiply(&mut self, run: Run, table: &GainTable, block: &mut Block) {
        self.for_each_segment(run, table, |segment, frames, offset| {
            let samples = &mut block[frames];
            if segment.is_zero() {
                samples.fill(0.0);
            } else if segment.slope != 0.0 {
                samples.iter_mut().zip(gains(segment, offset)).for_each(|(x, gain)| *x *= gain);
            } else if segment.from != 1.0 {
                samples.iter_mut().for_each(|x| *x *= segment.from);
            }
        });
    }

    /// Adds `from`, times the gain, to `into`.
    pub fn mix(&mut self, run: Run, table: &GainTable, from: &Block, into: &mut Block) {
        self.for_each_segment(run, table, |segment, frames, offset| {
            let pairs = into[frames.clone()].iter_mut().zip(&from[frames]);
            if segment.slope != 0.0 {
                pairs.zip(gains(segment, offset)).for_each(|((sum, x), gain)| *sum += x * gain);
            } else if segment.from != 0.0 {
                pairs.for_each(|(sum, x)| *sum += x * segment.from);
            }
        });
    }

    /// Calls `work` with each segment of the gain, its part of the run, and how far along the
    /// segment that part starts.
    #[inline(always)]
    fn for_each_segment(
        &mut self,
        run: Run,
        table: &GainTable,
        mut work: impl FnMut(&Segment, Range<usize>, i32),
    ) {
        let index = |frame: u64| (frame - run.start()) as usize;
        let mut now = run.start();
        while now < run.end() {
            let segment = *self.gain.segment(now, self.rate, table);
            let end = segment.end.min(run.end());
            work(&segment, index(now)..index(end), (now - segment.start) as i32);
            now = end;
        }
    }
}

/// A block's worth of gains, from `offset` frames along a sloping segment.
#[inline(always)]
fn gains(segment: &Segment, offset: i32) -> impl Iterator<Item = f32> {
    let (from, slope, offset) = (segment.from, segment.slope, offset as f32);
    Block::FRAME_INDICES.iter().map(move |frame| from + slope * (offset + frame))
}
