//! The headphone preview, after the output faders.
//!
//! The switch fades the loudspeakers of the imagined room in as it fades outputs 1 and 2 out. So
//! no sound starts or stops abruptly, however long it takes to reach the seat.

use haasbox_dsp::binaural::Binaural;
use haasbox_dsp::ramp::{GainRamp, GainTable};
use haasbox_dsp::{Block, Bus, Fader, InstructionSet, Run};

use crate::changes::Changes;
use crate::headphones::{Head, scene};
use crate::{Gain, SampleRate, State};

/// The faders here only ever step, so no table is consulted.
static TABLE: &GainTable = &GainTable::SQUARE;

pub(super) struct Preview {
    binaural: Binaural,
    switch: Fader,
    level: Fader,
    /// Whether nothing has been heard yet, so that levels may jump without smoothing.
    fresh: bool,
    /// The preview runs from when it is switched on until its last sound has reached the seat.
    running: bool,
}

impl Preview {
    pub(super) fn new(rate: SampleRate, instructions: InstructionSet) -> Self {
        Self {
            binaural: Binaural::new(rate, instructions),
            switch: Fader::new(rate),
            level: Fader::new(rate),
            fresh: true,
            running: false,
        }
    }

    pub(super) fn clear(&mut self) {
        self.binaural.clear();
        self.fresh = true;
    }

    pub(super) fn follow(&mut self, run: Run, state: &State, head: &Head, changes: &mut Changes) {
        let (settings, fresh) = (state.headphones, std::mem::take(&mut self.fresh));
        if !settings.on && !self.running {
            return;
        }
        self.switch.follow(GainRamp::steady(Gain(settings.on.into())), Gain::UNITY);
        self.level.follow(GainRamp::steady(settings.level.gain()), Gain::UNITY);
        if fresh || !self.running {
            self.level.settle();
        }
        if fresh || run.starts_block() {
            if std::mem::take(&mut changes.stage) {
                self.binaural.follow(&scene(&state.stage));
            }
            if fresh {
                self.switch.settle();
                self.binaural.settle(head);
            }
            self.binaural.prepare(head);
            self.running = !self.switch.is_silent() || self.binaural.is_sounding();
        }
        self.running |= settings.on;
    }

    pub(super) fn process(&mut self, run: Run, outputs: &mut Bus) {
        if !self.running {
            return;
        }
        let (mut weights, mut ears) = (Block([1.0; _]), [Block::SILENT; 2]);
        self.switch.apply(run, TABLE, &mut weights);
        self.binaural.process(run, outputs, &weights, &mut ears);
        let mut levels = Block([1.0; _]);
        self.level.apply(run, TABLE, &mut levels);
        for (output, ear) in outputs.iter_mut().zip(&ears) {
            for frame in 0..run.frames() {
                output[frame] = output[frame] * (1.0 - weights[frame]) + ear[frame] * levels[frame];
            }
        }
    }
}
