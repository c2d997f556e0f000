//! The three-way mix in front of each input.

use std::ops::Range;

use haasbox_dsp::ramp::GainRamp;
use haasbox_dsp::{Block, Fader, Run};

use super::players::Players;
use crate::mixer::{Mixer, Source};
use crate::{CHANNELS, Channel, Gain, SampleRate, State};

pub(super) struct SourceMixer {
    inputs: [InputSources; CHANNELS],
    /// The players, or `None` in a unit that has no disk.
    pub(super) players: Option<Players>,
    /// The inputs from this index on have never had a source, so their blocks are still silent.
    pub(super) width: usize,
    scratch: Block,
}

struct InputSources {
    live: Fader,
    playback: Fader,
    /// Whether the playback fader was run last time.
    played: bool,
    network: Fader,
    /// The host input that the network fader carries.
    current_patch: Option<Channel>,
    /// The host input that it should carry, and the level. A new patch waits for the old to fade
    /// out.
    target: (Option<Channel>, GainRamp),
}

impl InputSources {
    fn follow_patch(&mut self) {
        let (patch, level) = self.target;
        if self.network.is_silent() {
            self.current_patch = patch;
        }
        let is_open = self.current_patch == patch && patch.is_some();
        self.network.follow(level, if is_open { Gain::UNITY } else { Gain::OFF });
    }
}

impl SourceMixer {
    pub(super) fn new(rate: SampleRate) -> Self {
        let input = |_| InputSources {
            live: Fader::new(rate),
            playback: Fader::new(rate),
            played: false,
            network: Fader::new(rate),
            current_patch: None,
            target: (None, GainRamp::steady(Gain::OFF)),
        };
        Self { inputs: std::array::from_fn(input), players: None, width: 0, scratch: Block::SILENT }
    }

    pub(super) fn follow(&mut self, mixer: &Mixer) {
        for (input, mix) in self.inputs.iter_mut().zip(&mixer.sources) {
            input.live.follow(mix.levels[Source::Live.index()], Gain::UNITY);
            input.playback.follow(mix.levels[Source::Playback.index()], Gain::UNITY);
            let target = (mix.patch, mix.levels[Source::Network.index()]);
            if std::mem::replace(&mut input.target, target) != target {
                input.follow_patch();
            }
        }
    }

    pub(super) fn settle(&mut self) {
        for input in &mut self.inputs {
            input.current_patch = input.target.0;
            input.follow_patch();
            input.live.settle();
            input.playback.settle();
            input.network.settle();
        }
    }

    /// Fills `block` with one input's mix. It must be the same block each time.
    pub(super) fn mix(
        &mut self,
        run: Run,
        state: &State,
        input: Channel,
        host: &mut [impl AsMut<[f32]>],
        frames: Range<usize>,
        block: &mut Block,
    ) {
        let table = &state.mixer.tables.strip;
        self.width = self.width.max(host.len().min(CHANNELS));
        let mut read = |channel: Channel, into: &mut Block| match host
            .get_mut(channel.index())
            .and_then(|samples| samples.as_mut().get(frames.clone()))
        {
            Some(samples) => into.copy_sane(samples),
            None => *into = Block::SILENT,
        };
        let sources = &mut self.inputs[input.index()];
        if input.index() < self.width {
            read(input, block);
        }
        sources.live.apply(run, table, block);

        let players = self.players.as_mut();
        let plays =
            players.is_some_and(|players| players.play(run, state, input, &mut self.scratch));
        if plays {
            // A fader that carried nothing cannot click, so a new sound starts at its level.
            if !sources.played {
                sources.playback.settle();
            }
            sources.playback.mix(run, table, &self.scratch, block);
        }
        sources.played = plays;

        if sources.current_patch != sources.target.0 && run.starts_block() {
            sources.follow_patch();
        }
        if let Some(patch) = sources.current_patch {
            read(patch, &mut self.scratch);
            sources.network.mix(run, table, &self.scratch, block);
        }
        if plays || sources.current_patch.is_some() {
            self.width = self.width.max(input.index() + 1);
        }
    }
}
