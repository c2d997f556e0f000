//! One ramped level of one channel.
//!
//! A step settles within 5 ms. A longer ramp is followed closely, and ends on its frame and on its
//! exact gain. Steady unity leaves the signal untouched, and silence costs nothing.

use std::ops::Range;

use crate::ramp::{Follower, GainRamp, GainTable, Leg};
use crate::{Block, Gain, Run, SampleRate};

/// A gain that follows a ramp, times a scale, without ever clicking.
#[derive(Clone, Debug)]
pub struct Fader {
    rate: SampleRate,
    gain: Follower,
}

impl Fader {
    /// A silent fader.
    pub fn new(rate: SampleRate) -> Self {
        Self { rate, gain: Follower::SILENT }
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

    /// A silent fader may not be run for a long time, and must not jump when it is.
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
        self.gain.heard_at(run.start())
    }

    /// Multiplies `block` by the gain.
    #[inline]
    pub fn apply(&mut self, run: Run, table: &GainTable, block: &mut Block) {
        if self.at_rest() != Some(Gain::UNITY) {
            self.multiply(run, table, block);
        }
    }

    fn multiply(&mut self, run: Run, table: &GainTable, block: &mut Block) {
        self.for_each_leg(run, table, |leg, frames, offset| {
            let samples = &mut block[frames];
            if leg.is_zero() {
                samples.fill(0.0);
            } else if leg.slope != 0.0 {
                samples.iter_mut().zip(gains(leg, offset)).for_each(|(x, gain)| *x *= gain);
            } else if leg.from != 1.0 {
                samples.iter_mut().for_each(|x| *x *= leg.from);
            }
        });
    }

    /// Adds `from`, times the gain, to `into`.
    pub fn mix(&mut self, run: Run, table: &GainTable, from: &Block, into: &mut Block) {
        self.for_each_leg(run, table, |leg, frames, offset| {
            let pairs = into[frames.clone()].iter_mut().zip(&from[frames]);
            if leg.slope != 0.0 {
                pairs.zip(gains(leg, offset)).for_each(|((sum, x), gain)| *sum += x * gain);
            } else if leg.from != 0.0 {
                pairs.for_each(|(sum, x)| *sum += x * leg.from);
            }
        });
    }

    /// Calls `work` with each leg, its part of the run, and how far along the leg that part starts.
    #[inline(always)]
    fn for_each_leg(
        &mut self,
        run: Run,
        table: &GainTable,
        mut work: impl FnMut(&Leg, Range<usize>, i32),
    ) {
        let index = |frame: u64| (frame - run.start()) as usize;
        let mut now = run.start();
        while now < run.end() {
            let leg = *self.gain.leg(now, self.rate, table);
            let end = leg.end.min(run.end());
            work(&leg, index(now)..index(end), (now - leg.start) as i32);
            now = end;
        }
    }
}

/// A block's worth of gains, from `offset` frames along a sloping leg.
#[inline(always)]
fn gains(leg: &Leg, offset: i32) -> impl Iterator<Item = f32> {
    let (from, slope, offset) = (leg.from, leg.slope, offset as f32);
    Block::COUNTING.iter().map(move |frame| from + slope * (offset + frame))
}
