//! Replies about the reverb engines.

use haasbox_unit::reverb::{DelayLine, Modulator, Panel, Reverb};
use haasbox_unit::{Channel, Engine, SampleRate, State};

use super::mixer::eq_band;
use super::packed::c_string;
use super::structs::{
    ModulatorTable, PrefilterBand, Prefilters, ReverbLevels, ReverbOutputs, ReverbPanel, Reverbs,
};
use super::{amplitude, each, page};
use crate::timax::band::{self, Order};
use crate::timax::units;

/// The bytes that one output's gains take.
pub(super) const OUTPUT_BYTES: usize = size_of::<[[u16; 16]; Engine::COUNT]>();

pub(super) fn settings(state: &State, rate: SampleRate) -> Reverbs {
    let blocks = |time| units::reverb_blocks(time, rate);
    Reverbs {
        modulators: each_engine(state, |Reverb { network, .. }| {
            units::modulator_word(network.modulator.on, network.modulator.length)
        }),
        pre_delays: each_engine(state, |reverb| blocks(reverb.network.pre_delay)),
        line_delays: each_line(state, |line| blocks(line.delay)),
        post_delays: each_line(state, |line| blocks(line.post_delay)),
        coefficients: each_line(state, |line| {
            [line.low_pass, line.high_pass].map(units::fixed_fraction)
        }),
        feedback: each_line(state, |line| units::amplitude(line.feedback)),
        line_inputs: each_line(state, |line| units::amplitude(line.input)),
        pre_feedback: each_engine(state, |reverb| units::amplitude(reverb.network.pre_feedback)),
        post_fader: each_engine(state, |reverb| {
            [0, 32].map(|first| (reverb.post_fader.bits() >> first) as u32)
        }),
        mix_levels: each_engine(state, |reverb| units::amplitude(reverb.mix_level)),
        panels: each_engine(state, |reverb| {
            let Panel { name, mode, reserved, min, max } = reverb.panel;
            ReverbPanel { name: c_string(&name), mode, reserved, min, max }
        }),
    }
}

pub(super) fn prefilters(state: &State, rate: SampleRate) -> Prefilters {
    each_engine(state, |reverb| {
        reverb.prefilter.map(|band| PrefilterBand {
            parameters: eq_band(&band),
            coefficients: band::coefficients(&band.biquad(rate), Order::Reversed),
        })
    })
}

pub(super) fn levels(state: &State) -> ReverbLevels {
    let now = state.now;
    ReverbLevels {
        sends: each_engine(state, |reverb| each(|input| amplitude(reverb.send_gain(input, now)))),
        returns: each_engine(state, |reverb| each(|to| amplitude(reverb.return_gain(to, now)))),
    }
}

pub(super) fn modulator(state: &State, engine: Engine) -> ModulatorTable {
    ModulatorTable {
        index: (engine.index() * Modulator::ENTRIES) as u32,
        entries: state.reverbs.engine(engine).network.modulator.table.map(units::entry_word),
    }
}

pub(super) fn outputs(state: &State, first: Channel) -> ReverbOutputs {
    let gains_to = |output: Channel| {
        each_engine(state, |reverb| {
            reverb.network.outputs.each_ref().map(|line| units::amplitude(line[output.index()]))
        })
    };
    ReverbOutputs {
        byte_index: (first.index() * OUTPUT_BYTES) as u32,
        gains: page(first).map(gains_to),
    }
}

fn each_engine<T>(state: &State, value: impl Fn(&Reverb) -> T) -> [T; Engine::COUNT] {
    each(|engine| value(state.reverbs.engine(engine)))
}

fn each_line<T>(state: &State, value: impl Fn(&DelayLine) -> T) -> [[T; 16]; Engine::COUNT] {
    each_engine(state, |reverb| reverb.network.lines.each_ref().map(&value))
}
