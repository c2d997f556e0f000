//! The signal path, which follows the state.
//!
//! ```text
//! source mix ─ EQ ─ polarity, level, mute ─ 64×64 delay matrix ─┬─ EQ ─ polarity, level, mute
//!            └ before ─────────────────── └ or after ─ 4 reverbs ┘
//! ```

mod boost;
mod bypass;
mod players;
mod preview;
mod probe;
mod reverbs;
mod scales;
mod sources;

use haasbox_dsp::eq::Equaliser;
use haasbox_dsp::matrix::Matrix;
use haasbox_dsp::meter;
use haasbox_dsp::{Block, Bus, Fader, InstructionSet, Run};

use self::boost::Boost;
use self::bypass::Bypass;
pub(crate) use self::players::Players;
use self::preview::Preview;
use self::probe::Probe;
pub use self::probe::Trace;
use self::reverbs::{Point, Reverbs};
use self::scales::Scales;
use self::sources::Sources;
use crate::changes::Changes;
use crate::headphones::Head;
use crate::{CHANNELS, Channel, Engine, Group, Meters, SampleRate, Side, State, Strips, Time};

pub(crate) struct Signal {
    pub(crate) probe: Probe,
    sources: Sources,
    faders: [[Fader; CHANNELS]; 2],
    eqs: [Equaliser; 2],
    matrix: Matrix,
    reverbs: Reverbs,
    strip_meters: [meter::Meters<CHANNELS>; 2],
    engine_meters: meter::Meters<{ Engine::COUNT }>,
    boost: Boost,
    preview: Preview,
    bypass: Bypass,
    /// Until when a group or the master is moving, so that its members must be told on every block.
    groups_move_until: Option<Time>,
    /// Nothing has been heard yet, so there is no earlier sound to get away from smoothly.
    fresh: bool,
    inputs: Box<Bus>,
    outputs: Box<Bus>,
}

impl Signal {
    pub(crate) fn new(rate: SampleRate, instructions: InstructionSet) -> Self {
        Self {
            probe: Probe::default(),
            sources: Sources::new(rate),
            faders: Side::BOTH.map(|_| std::array::from_fn(|_| Fader::new(rate))),
            eqs: Side::BOTH.map(|_| Equaliser::new(CHANNELS, rate, instructions)),
            matrix: Matrix::new(rate, instructions),
            reverbs: Reverbs::new(rate, instructions),
            strip_meters: Side::BOTH.map(|_| meter::Meters::new(rate, instructions)),
            engine_meters: meter::Meters::new(rate, instructions),
            boost: Boost::default(),
            preview: Preview::new(rate, instructions),
            bypass: Bypass::new(rate),
            groups_move_until: None,
            fresh: true,
            inputs: Box::new([Block::SILENT; CHANNELS]),
            outputs: Box::new([Block::SILENT; CHANNELS]),
        }
    }

    /// Forgets all audio.
    pub(crate) fn clear(&mut self) {
        if !std::mem::replace(&mut self.fresh, true) {
            self.matrix.clear();
            self.eqs.iter_mut().for_each(Equaliser::clear);
            self.reverbs.clear();
            self.preview.clear();
            self.probe.trace.forget();
            self.strip_meters.iter_mut().for_each(meter::Meters::clear);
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
        if run.starts_block() && self.groups_move_until.is_some() {
            changes.strips = true;
        }
        let strips_changed = std::mem::take(&mut changes.strips);
        if strips_changed {
            self.follow_strips(state);
        }
        let mut levels_changed = strips_changed;
        changes.levels.drain(|input, output| {
            let level = mixer.crosspoint(input, output).level;
            self.matrix.set_level(input.index(), output.index(), level);
            levels_changed = true;
        });
        changes.delays.drain(|input, output| {
            self.matrix.set_delay(input.index(), output.index(), mixer.path_delay(input, output));
        });
        self.boost.follow(run, state, levels_changed, &mut changes.trims, &mut self.matrix);
        for (side, channel) in std::mem::take(&mut changes.eq).iter() {
            self.eqs[side.index()].follow(channel.index(), &state.eq.strip(side, channel).heard());
        }
        self.reverbs.follow(state, strips_changed, changes);
        self.preview.follow(run, state, head, changes);

        if std::mem::take(&mut self.fresh) {
            self.sources.settle();
            self.faders.iter_mut().flatten().for_each(Fader::settle);
            self.matrix.settle();
            self.eqs.iter_mut().for_each(Equaliser::settle);
            self.reverbs.settle();
            self.bypass.settle();
        }
    }

    fn follow_strips(&mut self, state: &State) {
        self.sources.follow(&state.mixer);
        self.bypass.follow(state.master.bypassed);
        let scales = Scales::of(state);
        for (side, channel) in Strips::ALL.iter() {
            let (level, scale) =
                (state.mixer.strip(side, channel).level, scales.of_strip(side, channel));
            self.faders[side.index()][channel.index()].follow(level, scale.plain);
        }
        self.boost.set_scales(scales);
        let ends = Group::all().map(|group| state.groups.faders[group.index()].level.end());
        self.groups_move_until =
            ends.chain([state.master.level.end()]).max().filter(|&end| end > state.now);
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
        let [input_faders, output_faders] = &mut self.faders;
        let [input_eq, output_eq] = &mut self.eqs;
        let [input_meters, output_meters] = &mut self.strip_meters;

        for (input, block) in Channel::all().zip(self.inputs.iter_mut()) {
            self.sources.mix(run, state, input, host, frames.clone(), block);
        }
        self.reverbs.send(run, Point::BeforeEq, &self.inputs);
        input_eq.process(run, &mut *self.inputs);
        self.probe.record(run, Side::Input, &self.inputs);
        input_meters.measure(run, &self.inputs[..self.sources.width]);
        for (index, (fader, block)) in input_faders.iter_mut().zip(&mut *self.inputs).enumerate() {
            if index < self.sources.width || fader.at_rest().is_none() {
                fader.apply(run, &tables.strip, block);
            }
        }
        self.reverbs.send(run, Point::AfterFader, &self.inputs);
        self.matrix.process(run, &tables.crosspoint, &self.inputs, &mut self.outputs);
        self.engine_meters.record(run, &self.reverbs.process(run, state, &mut self.outputs));
        output_eq.process(run, &mut *self.outputs);
        self.probe.record(run, Side::Output, &self.outputs);
        let open = output_faders.iter().rposition(|fader| !fader.is_silent());
        for (fader, block) in output_faders.iter_mut().zip(self.outputs.iter_mut()) {
            fader.apply(run, &tables.strip, block);
        }
        output_meters.measure(run, &self.outputs[..open.map_or(0, |last| last + 1)]);
        if let Some(players) = &mut self.sources.players {
            players.record(run, &self.outputs, host.len());
        }
        self.preview.process(run, &mut self.outputs);
        self.bypass.deliver(run, &self.outputs, host, frames);
    }
}
