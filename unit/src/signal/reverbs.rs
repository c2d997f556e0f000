//! The four reverb engines, with their sends and returns.
//!
//! ```text
//! sends ─ mix fader ─ prefilter ─ engine ─ returns
//! ```

use haasbox_dsp::eq::Equaliser;
use haasbox_dsp::ramp::GainRamp;
use haasbox_dsp::{Block, Bus, Fader, InstructionSet, Run, mix, reverb};

use super::scales::silenced;
use crate::changes::Changes;
use crate::reverb::{Engines, FADE_TABLE, Reverb};
use crate::{CHANNELS, Channel, Channels, Engine, Gain, SampleRate, State, Time};

/// By this long after a change or the end of a fade, a fader is at rest.
const SETTLING: Time = Time::from_millis(10);

/// Where a send leaves its input.
#[derive(Clone, Copy)]
pub(super) enum SendPoint {
    BeforeEq,
    AfterFader,
}

pub(super) struct ReverbBank {
    chains: Vec<EngineChain>,
    prefilters: Equaliser,
    /// The sum of the sends to each engine.
    sums: [Block; Engine::COUNT],
    /// The inputs that a mute or a solo silences. That silences their sends at either point.
    silenced: Channels,
    instructions: InstructionSet,
}

struct EngineChain {
    /// The sends from each [`SendPoint`]. A send moves from one to the other by fading.
    sends: [FaderBank; 2],
    mix: Fader,
    engine: reverb::Reverb,
    returns: FaderBank,
    /// Until when a return is moving. Its fader must run until then, even with no sound to carry.
    returns_move_until: Time,
}

/// A fader for each channel. Those that are closed cost nothing, and those at rest are only a gain.
struct FaderBank {
    faders: [Fader; CHANNELS],
    moving: Channels,
    resting: Channels,
    gains: [Gain; CHANNELS],
}

impl FaderBank {
    fn new(rate: SampleRate) -> Self {
        Self {
            faders: std::array::from_fn(|_| Fader::new(rate)),
            moving: Channels::NONE,
            resting: Channels::NONE,
            gains: [Gain::OFF; CHANNELS],
        }
    }

    /// Moves the faders toward `levels`, and closes those that are not `wanted`.
    fn follow(&mut self, levels: &[GainRamp; CHANNELS], wanted: Channels) {
        self.resting = Channels::NONE;
        for (channel, fader) in Channel::all().zip(&mut self.faders) {
            let scale = if wanted.contains(channel) { Gain::UNITY } else { Gain::OFF };
            fader.follow(levels[channel.index()], scale);
            self.moving.set(channel, !fader.is_silent());
        }
    }

    fn settle(&mut self) {
        self.moving |= std::mem::take(&mut self.resting);
        for channel in self.moving.iter() {
            self.faders[channel.index()].settle();
        }
    }

    fn are_closed(&self) -> bool {
        self.moving.is_empty() && self.resting.is_empty()
    }

    fn for_each_moving(&mut self, run: Run, mut work: impl FnMut(usize, &mut Fader)) {
        for channel in self.moving.iter() {
            let fader = &mut self.faders[channel.index()];
            // A fader comes to rest only on the grid, so that the order of a sum does not depend on
            // the host's blocks.
            if let Some(gain) = fader.at_rest().filter(|_| run.starts_block()) {
                self.gains[channel.index()] = gain;
                self.moving.set(channel, false);
                self.resting.set(channel, gain != Gain::OFF);
            } else {
                work(channel.index(), fader);
            }
        }
    }

    fn resting(&self) -> impl Iterator<Item = (usize, Gain)> + Clone {
        self.resting.iter().map(|channel| (channel.index(), self.gains[channel.index()]))
    }
}

impl EngineChain {
    fn follow_levels(&mut self, reverb: &Reverb, inputs: Channels, outputs: Channels, now: Time) {
        self.sends[SendPoint::BeforeEq as usize].follow(&reverb.sends, inputs & !reverb.post_fader);
        self.sends[SendPoint::AfterFader as usize]
            .follow(&reverb.sends, inputs & reverb.post_fader);
        self.mix.follow(GainRamp::steady(reverb.mix_level.gain()), Gain::UNITY);
        self.returns.follow(&reverb.returns, outputs);
        self.returns_move_until =
            reverb.returns.iter().map(GainRamp::end).fold(now, Time::max) + SETTLING;
    }
}

impl ReverbBank {
    pub(super) fn new(rate: SampleRate, instructions: InstructionSet) -> Self {
        let chain = |_| EngineChain {
            sends: [FaderBank::new(rate), FaderBank::new(rate)],
            mix: Fader::new(rate),
            engine: reverb::Reverb::new(rate, instructions),
            returns: FaderBank::new(rate),
            returns_move_until: Time::ZERO,
        };
        Self {
            chains: Engine::all().map(chain).collect(),
            prefilters: Equaliser::new(Engine::COUNT, rate, instructions),
            sums: [Block::SILENT; Engine::COUNT],
            silenced: Channels::NONE,
            instructions,
        }
    }

    pub(super) fn follow(&mut self, state: &State, strips_changed: bool, changes: &mut Changes) {
        if strips_changed {
            let inputs = silenced(state).inputs;
            if std::mem::replace(&mut self.silenced, inputs) != inputs {
                changes.reverb_levels = Engines::ALL;
            }
        }
        let reverbs = &state.reverbs;
        for engine in std::mem::take(&mut changes.reverb_levels).iter() {
            let all = if reverbs.enabled { Channels::ALL } else { Channels::NONE };
            let chain = &mut self.chains[engine.index()];
            chain.follow_levels(reverbs.engine(engine), all & !self.silenced, all, state.now);
        }
        for engine in std::mem::take(&mut changes.reverb_prefilters).iter() {
            self.prefilters.follow(engine.index(), &reverbs.engine(engine).prefilter);
        }
        for engine in std::mem::take(&mut changes.reverb_networks).iter() {
            self.chains[engine.index()].engine.follow(&reverbs.engine(engine).network);
        }
    }

    pub(super) fn settle(&mut self) {
        self.prefilters.settle();
        for chain in &mut self.chains {
            for sends in &mut chain.sends {
                sends.settle();
            }
            chain.mix.settle();
            chain.engine.settle();
            chain.returns.settle();
        }
    }

    pub(super) fn clear(&mut self) {
        self.prefilters.clear();
        for chain in &mut self.chains {
            chain.engine.clear();
        }
    }

    /// Takes the sends that leave the inputs at `point`.
    pub(super) fn send(&mut self, run: Run, point: SendPoint, inputs: &Bus) {
        for (chain, sum) in self.chains.iter_mut().zip(&mut self.sums) {
            let sends = &mut chain.sends[point as usize];
            sends.for_each_moving(run, |input, fader| {
                fader.mix(run, FADE_TABLE, &inputs[input], sum)
            });
            let terms = sends.resting().map(|(input, gain)| (&inputs[input], gain));
            mix(self.instructions, run, terms, sum);
        }
    }

    /// Adds the reverb of what has been sent to `outputs`, and returns each engine's peak.
    pub(super) fn process(
        &mut self,
        run: Run,
        state: &State,
        outputs: &mut Bus,
    ) -> [f32; Engine::COUNT] {
        for (chain, sum) in self.chains.iter_mut().zip(&mut self.sums) {
            chain.mix.apply(run, FADE_TABLE, sum);
        }
        self.prefilters.process(run, &mut self.sums);

        let (mut peaks, mut wet) = ([0.0; Engine::COUNT], Block::SILENT);
        for ((chain, sum), peak) in self.chains.iter_mut().zip(&mut self.sums).zip(&mut peaks) {
            let EngineChain { engine, returns, .. } = chain;
            if !state.reverbs.enabled && returns.are_closed() && run.starts_block() {
                engine.clear();
            }
            *peak = engine.process(run, sum).0;
            *sum = Block::SILENT;
            let moving = state.now < chain.returns_move_until;
            if engine.is_sounding() || moving {
                returns.for_each_moving(run, |output, fader| {
                    if engine.render(run, output, &mut wet) {
                        fader.mix(run, FADE_TABLE, &wet, &mut outputs[output]);
                    } else if moving {
                        fader.mix(run, FADE_TABLE, &Block::SILENT, &mut outputs[output]);
                    }
                });
                for (output, gain) in returns.resting() {
                    engine.mix(run, output, gain, &mut outputs[output]);
                }
            }
        }
        peaks
    }
}
