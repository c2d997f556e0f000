//! The signal path, which follows the state.
//!
//! ```text
//! source mix ─ EQ ─ polarity, level, mute ─ 64×64 delay matrix ─┬─ EQ ─ polarity, level, mute
//!            └ before ─────────────────── └ or after ─ 4 reverbs ┘
//! ```

mod boost;
mod bypass;
mod faders;
mod players;
mod preview;
mod probe;
mod reverbs;
mod scales;
mod sources;

use haasbox_dsp::eq::Equaliser;
use haasbox_dsp::matrix::Matrix;
use haasbox_dsp::meter;
use haasbox_dsp::{Block, Bus, InstructionSet, Run};

use self::boost::Boost;
use self::bypass::Bypass;
use self::faders::StripFaders;
pub(crate) use self::players::Players;
use self::preview::Preview;
use self::probe::Probe;
pub use self::probe::Trace;
use self::reverbs::{ReverbBank, SendPoint};
use self::scales::StripScales;
use self::sources::SourceMixer;
use crate::changes::Changes;
use crate::headphones::Head;
use crate::{CHANNELS, Channel, Engine, Group, Meters, SampleRate, Side, State, Strips};

pub(crate) struct SignalPath {
    pub(crate) probe: Probe,
    sources: SourceMixer,
    faders: StripFaders,
    eqs: [Equaliser; 2],
    matrix: Matrix,
    reverbs: ReverbBank,
    strip_meters: [meter::Meters<CHANNELS>; 2],
    engine_meters: meter::Meters<{ Engine::COUNT }>,
    boost: Boost,
    preview: Preview,
    bypass: Bypass,
    /// Whether a group or the master is moving, or a fader is held. The strips are then updated on
    /// every block.
    strips_move: bool,
    /// Whether nothing has been heard yet, so that levels may jump without smoothing.
    fresh: bool,
    inputs: Box<Bus>,
    outputs: Box<Bus>,
}

impl SignalPath {
    pub(crate) fn new(rate: SampleRate, instructions: InstructionSet) -> Self {
        Self {
            probe: Probe::default(),
            sources: SourceMixer::new(rate),
            faders: StripFaders::new(rate),
            eqs: Side::BOTH.map(|_| Equaliser::new(CHANNELS, rate, instructions)),
            matrix: Matrix::new(rate, instructions),
            reverbs: ReverbBank::new(rate, instructions),
            strip_meters: Side::BOTH.map(|_| meter::Meters::new(rate, instructions)),
            engine_meters: meter::Meters::new(rate, instructions),
            boost: Boost::default(),
            preview: Preview::new(rate, instructions),
            bypass: Bypass::new(rate),
            strips_move: false,
            fresh: true,
            inputs: Box::new([Block::SILENT; CHANNELS]),
            outputs: Box::new([Block::SILENT; CHANNELS]),
        }
    }

    /// Forgets all audio.
    pub(crate) fn clear(&mut self) {
        if !std::mem::replace(&mut self.fresh, true) {
            self.faders.clear();
            self.matrix.clear();
            for eq in &mut self.eqs {
                eq.clear();
            }
            self.reverbs.clear();
            self.preview.clear();
            self.probe.trace.forget();
            for meters in &mut self.strip_meters {
                meters.clear();
            }
            self.engine_meters.clear();
        }
    }

    pub(crate) fn players(&mut self) -> &mut Option<Players> {
        &mut self.sources.players
    }

    pub(crate) fn meters(&self) -> Meters {
        let [inputs, outputs] = self.strip_meters.each_ref().map(meter::Meters::readings);
        Meters { inputs, outputs, engines: self.engine_meters.readings() }
    }

    /// Hands the processors whatever has changed before `run`.
    pub(crate) fn follow(&mut self, run: Run, state: &State, head: &Head, changes: &mut Changes) {
        let mixer = &state.mixer;
        // A fresh path updates the strips too, since skipped time may have ended anywhere in a
        // block, and in any fade.
        let strips_changed = std::mem::take(&mut changes.strips)
            || self.fresh
            || run.starts_block() && self.strips_move;
        let mut paths_changed = strips_changed;
        if !self.fresh && (strips_changed || run.starts_block()) {
            paths_changed |= self.faders.observe(run, state.now);
        }
        if strips_changed {
            self.boost.scales = StripScales::of(state);
        }
        changes.levels.drain(|input, output| {
            let level = mixer.crosspoint(input, output).level;
            self.matrix.set_level(input.index(), output.index(), level);
            paths_changed = true;
        });
        changes.delays.drain(|input, output| {
            self.matrix.set_delay(input.index(), output.index(), mixer.path_delay(input, output));
            paths_changed = true;
        });
        let trims = &mut changes.trims;
        self.boost.follow(run, state, paths_changed, &self.faders, trims, &mut self.matrix);
        if strips_changed {
            self.follow_strips(state);
        }
        for (side, channel) in std::mem::take(&mut changes.eq).iter() {
            self.eqs[side.index()].follow(channel.index(), &state.eq.strip(side, channel).heard());
        }
        self.reverbs.follow(state, strips_changed, changes);
        self.preview.follow(run, state, head, changes);

        if std::mem::take(&mut self.fresh) {
            self.sources.settle();
            self.faders.settle();
            self.matrix.settle();
            for eq in &mut self.eqs {
                eq.settle();
            }
            self.reverbs.settle();
            self.bypass.settle();
        }
    }

    fn follow_strips(&mut self, state: &State) {
        self.sources.follow(&state.mixer);
        self.bypass.follow(state.master.bypassed);
        let held = if self.fresh { Strips::NONE } else { self.boost.held(state.now) };
        self.faders.follow(state, &self.boost.scales, held);
        let mut ends = Group::all().map(|group| state.groups.faders[group.index()].level.end());
        self.strips_move = held != Strips::NONE
            || state.master.level.end() > state.now
            || ends.any(|end| end > state.now);
    }

    /// Turns `run`'s frames of the host's inputs, from `offset` on, into its outputs.
    pub(crate) fn process(
        &mut self,
        run: Run,
        state: &State,
        host: &mut [impl AsMut<[f32]>],
        offset: usize,
    ) {
        let frames = offset..offset + run.frames();
        let tables = &state.mixer.tables;
        let [input_eq, output_eq] = &mut self.eqs;
        let [input_meters, output_meters] = &mut self.strip_meters;

        for (input, block) in Channel::all().zip(self.inputs.iter_mut()) {
            self.sources.mix(run, state, input, host, frames.clone(), block);
        }
        self.reverbs.send(run, SendPoint::BeforeEq, &self.inputs);
        input_eq.process(run, &mut *self.inputs);
        self.probe.record(run, Side::Input, &self.inputs);
        input_meters.measure(run, &self.inputs[..self.sources.width]);
        self.faders.fade_inputs(run, &tables.strip, &mut self.inputs, self.sources.width);
        self.reverbs.send(run, SendPoint::AfterFader, &self.inputs);
        self.matrix.process(run, &tables.crosspoint, &self.inputs, &mut self.outputs);
        self.engine_meters.record(run, &self.reverbs.process(run, state, &mut self.outputs));
        output_eq.process(run, &mut *self.outputs);
        self.probe.record(run, Side::Output, &self.outputs);
        let open = self.faders.fade_outputs(run, &tables.strip, &mut self.outputs);
        output_meters.measure(run, &self.outputs[..open]);
        if let Some(players) = &mut self.sources.players {
            players.record(run, &self.outputs, host.len());
        }
        self.preview.process(run, &mut self.outputs);
        self.bypass.deliver(run, &self.outputs, host, frames);
    }
}
