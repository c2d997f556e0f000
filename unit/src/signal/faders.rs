//! The faders of the inputs and outputs, and what each has really let through.
//!
//! A fader lags behind its setting, and a delay line behind that. So the room for a boost cannot be
//! read from the state alone.

use std::collections::VecDeque;

use haasbox_dsp::ramp::GainTable;
use haasbox_dsp::{Bus, Fader, Run};

use super::scales::StripScales;
use crate::{CHANNELS, Channel, Delay, SampleRate, Side, State, Strips, Time};

/// The falls of a fader within this much time are remembered as one, and so for at most this much
/// too long.
const GRAIN: Time = Time::from_millis(5);
/// This many falls span the longest delay.
const MAX_FALLS: usize = (Delay::MAX.time().ticks() / GRAIN.ticks()) as usize + 2;

pub(super) struct StripFaders {
    faders: [[Fader; CHANNELS]; 2],
    /// The size of each fader's gain when it was last observed.
    observed: [[f32; CHANNELS]; 2],
    /// The recent falls of each input's fader.
    falls: Vec<FallHistory>,
    /// Whether any fader may have moved since they were last observed.
    moving: bool,
}

/// Gains that a fader has come down from, and when. Each is lower and later than the one before.
struct FallHistory(VecDeque<(f32, Time)>);

impl FallHistory {
    fn record(&mut self, from: f32, now: Time) {
        while self.0.pop_back_if(|&mut (gain, _)| gain <= from).is_some() {}
        let grain = |time: Time| time.ticks() / GRAIN.ticks();
        match self.0.back_mut() {
            Some((_, fell_at)) if grain(*fell_at) == grain(now) => *fell_at = now,
            _ => {
                if self.0.len() == MAX_FALLS {
                    self.0.pop_front();
                }
                self.0.push_back((from, now));
            }
        }
    }

    fn highest_after(&self, time: Time) -> Option<(f32, Time)> {
        self.0.get(self.0.partition_point(|&(_, fell_at)| fell_at <= time)).copied()
    }
}

impl StripFaders {
    pub(super) fn new(rate: SampleRate) -> Self {
        Self {
            faders: Side::BOTH.map(|_| std::array::from_fn(|_| Fader::new(rate))),
            observed: [[0.0; CHANNELS]; 2],
            falls: Channel::all()
                .map(|_| FallHistory(VecDeque::with_capacity(MAX_FALLS)))
                .collect(),
            moving: false,
        }
    }

    /// Moves the faders toward the levels of `state`, except those that would rise and are `held`.
    pub(super) fn follow(&mut self, state: &State, scales: &StripScales, held: Strips) {
        for (side, channel) in Strips::ALL.iter() {
            let level = state.mixer.strip(side, channel).level;
            let scale = scales.of_strip(side, channel).base;
            let rises = || (level.target() * scale).0.abs() > self.observed(side, channel);
            if !(held.side(side).contains(channel) && rises()) {
                self.faders[side.index()][channel.index()].follow(level, scale);
            }
        }
        self.moving = true;
    }

    pub(super) fn settle(&mut self) {
        for fader in self.faders.as_flattened_mut() {
            fader.settle();
        }
        self.moving = true;
    }

    /// Forgets the faders' history.
    pub(super) fn clear(&mut self) {
        self.observed = [[0.0; CHANNELS]; 2];
        for falls in &mut self.falls {
            falls.0.clear();
        }
    }

    /// Notes where the faders are as `run` begins, at `now`. Returns whether any has fallen.
    pub(super) fn observe(&mut self, run: Run, now: Time) -> bool {
        let mut any_fell = false;
        if std::mem::take(&mut self.moving) {
            for (side, channel) in Strips::ALL.iter() {
                let fader = &self.faders[side.index()][channel.index()];
                let gain = fader.gain_before(run).0.abs();
                let before =
                    std::mem::replace(&mut self.observed[side.index()][channel.index()], gain);
                if gain < before && side == Side::Input {
                    self.falls[channel.index()].record(before, now);
                }
                any_fell |= gain < before;
                self.moving |= fader.at_rest().is_none();
            }
        }
        any_fell
    }

    /// The size of a fader's gain, as last observed.
    pub(super) fn observed(&self, side: Side, channel: Channel) -> f32 {
        self.observed[side.index()][channel.index()]
    }

    /// The highest gain that an input has come down from after `time`, and when it did.
    pub(super) fn fall_after(&self, input: Channel, time: Time) -> Option<(f32, Time)> {
        self.falls[input.index()].highest_after(time)
    }

    /// Fades the inputs, of which those from `width` on are silent.
    pub(super) fn fade_inputs(&mut self, run: Run, table: &GainTable, bus: &mut Bus, width: usize) {
        let faders = &mut self.faders[Side::Input.index()];
        for (index, (fader, block)) in faders.iter_mut().zip(bus).enumerate() {
            if index < width || fader.at_rest().is_none() {
                fader.apply(run, table, block);
            }
        }
    }

    /// Fades the outputs. Returns the index from which they are all silent.
    pub(super) fn fade_outputs(&mut self, run: Run, table: &GainTable, bus: &mut Bus) -> usize {
        let faders = &mut self.faders[Side::Output.index()];
        let open = faders.iter().rposition(|fader| !fader.is_silent());
        for (fader, block) in faders.iter_mut().zip(bus) {
            fader.apply(run, table, block);
        }
        open.map_or(0, |last| last + 1)
    }
}
