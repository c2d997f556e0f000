//! An engine's settings as frames and factors, at the rate that is running.

use super::network::pole_for;
use super::{DelayLine, LINES, Network};
use crate::simd::LaneArray;
use crate::{CHANNELS, Decibels, SampleRate, Time};

/// A pole any nearer to 1 would hold an offset for longer than a tail lasts.
const SLOWEST_POLE: f64 = 0.9999;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Parameters {
    pub pre_delay: usize,
    pub pre_feedback: f32,
    pub delays: [usize; LINES],
    pub post_delays: [usize; LINES],
    pub inputs: LaneArray,
    /// The feedback gains, times the quarter that makes a Hadamard matrix of this size orthogonal.
    pub feedback: LaneArray,
    pub low_pole: LaneArray,
    pub high_pole: LaneArray,
    /// The high-pass filter gives `through × input − drain × state`.
    pub high_through: LaneArray,
    pub high_drain: LaneArray,
    /// For each output, the signed gain from each line.
    pub outputs: [LaneArray; CHANNELS],
}

impl Parameters {
    pub(super) fn new(network: &Network, outputs: [LaneArray; CHANNELS], rate: SampleRate) -> Self {
        let frames = |time: Time| rate.frames(time.min(Network::LONGEST)) as usize;
        let each =
            |value: &dyn Fn(&DelayLine) -> f32| LaneArray(network.lines.each_ref().map(value));
        let high_pole = |line: &DelayLine| pole_at(1.0 - line.high_pass.abs(), rate);
        let high_gain = |line: &DelayLine, when_flat| {
            if line.high_pass == 0.0 { when_flat } else { (1.0 + high_pole(line)) / 2.0 }
        };
        let pre_delay = frames(network.pre_delay);
        let pre_feedback = if pre_delay == 0 { Decibels::OFF } else { network.pre_feedback };
        Self {
            pre_delay,
            pre_feedback: clamped_gain(pre_feedback, Decibels::UNITY),
            delays: network.lines.map(|line| frames(line.delay)),
            post_delays: network.lines.map(|line| frames(line.post_delay)),
            inputs: each(&|line| clamped_gain(line.input, DelayLine::LOUDEST_INPUT)),
            feedback: each(&|line| clamped_gain(line.feedback, Decibels::UNITY) / 4.0),
            low_pole: each(&|line| pole_at(line.low_pass.abs(), rate)),
            high_pole: each(&high_pole),
            high_through: each(&|line| high_gain(line, 1.0)),
            high_drain: each(&|line| high_gain(line, 0.0)),
            outputs,
        }
    }

    pub(super) fn takes_input(&self) -> bool {
        self.inputs != LaneArray::ZERO
    }

    /// The longest that a sound can take to pass through once, modulation aside.
    pub(super) fn longest_delay(&self) -> usize {
        let longest = |delays: [usize; LINES]| delays.into_iter().fold(0, usize::max);
        self.pre_delay + longest(self.delays) + longest(self.post_delays)
    }
}

/// The gain of `level`, held to `highest`. What is not a number is off.
pub(super) fn clamped_gain(level: Decibels, highest: Decibels) -> f32 {
    if level > Decibels::OFF { Decibels(level.0.min(highest.0)).gain().0 } else { 0.0 }
}

/// The pole that does at `rate` what `pole` does at 48 kHz.
fn pole_at(pole: f64, rate: SampleRate) -> f32 {
    let pole = if pole > 0.0 { pole.min(SLOWEST_POLE) } else { 0.0 };
    let ratio = f64::from(rate.hertz()) / f64::from(SampleRate::HZ_48000.hertz());
    pole_for(pole * (ratio / (1.0 - pole)).powi(2)) as f32
}
