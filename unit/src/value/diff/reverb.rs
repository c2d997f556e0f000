//! The reverbs.

use super::{Diff, rounded};
use crate::reverb::{ReverbChange, ReverbCommand};
use crate::value::Property;
use crate::{Channel, Engine, Index};

impl Diff<'_> {
    /// The presets, then the musical controls, and then whatever differs from what those write.
    pub(super) fn reverb_settings(&mut self) {
        for engine in self.values.rows::<{ Engine::COUNT }>(Property::ReverbPreset).iter() {
            if let Some(preset) = self.to.reverbs.engine(engine).preset
                && self.scratch.state.reverbs.engine(engine).preset != Some(preset)
            {
                self.say(ReverbCommand::Change(engine, ReverbChange::Preset(preset)));
            }
        }
        for engine in Engine::all() {
            let knobs = self.values.row(Property::ReverbKnob, engine.index());
            self.one_by_one(knobs, |state, knob: Index<4>| {
                let knob = state.reverbs.engine(engine).character.knobs()[knob.index()];
                ReverbCommand::Change(engine, ReverbChange::Knob(knob))
            });
        }
        let wanted = self.wanted();
        for engine in Engine::all() {
            let had = self.scratch.state.reverbs.engine(engine);
            for change in wanted.reverbs.engine(engine).settings_after(had) {
                self.say(ReverbCommand::Change(engine, change));
            }
        }
        self.single(Property::ReverbsEnabled, |state| ReverbCommand::Enable(state.reverbs.enabled));
    }

    pub(super) fn reverb_levels(&mut self) {
        let fade = self.fade;
        for engine in Engine::all() {
            let change = |change| ReverbCommand::Change(engine, change);
            self.grouped(
                self.values.row(Property::ReverbSend, engine.index()),
                |state, input: Channel| {
                    rounded(state.reverbs.engine(engine).sends[input.index()].target())
                },
                |inputs, level| change(ReverbChange::Send { inputs, level, fade }),
            );
            self.grouped(
                self.values.row(Property::ReverbReturn, engine.index()),
                |state, output: Channel| {
                    rounded(state.reverbs.engine(engine).returns[output.index()].target())
                },
                |outputs, level| change(ReverbChange::Return { outputs, level, fade }),
            );
        }
    }
}
