//! What each reverb command affects, and how long it takes.

#![deny(clippy::wildcard_enum_match_arm)]

use super::{Knob, Line, LineFilter, LineSetting, Network, Reverb, ReverbChange, ReverbCommand};
use crate::value::{Behaviour, Effect, Members, Property as P};
use crate::{Command, Decibels, Engine, State, Time};

/// What a preset builds from its musical controls.
pub(crate) const BUILT: &[P] = &[
    P::LineInput,
    P::LineDelay,
    P::LineLowPass,
    P::LineHighPass,
    P::LineFeedback,
    P::LinePostDelay,
    P::Modulator,
    P::ModulatorTable,
];

/// Matches the changes that never take any time.
macro_rules! instant_changes {
    () => {
        ReverbChange::PostFader(_)
            | ReverbChange::MixLevel(_)
            | ReverbChange::Prefilter { .. }
            | ReverbChange::PreDelay(_)
            | ReverbChange::PreFeedback(_)
            | ReverbChange::Lines { .. }
            | ReverbChange::EachLine(_)
            | ReverbChange::Modulator { .. }
            | ReverbChange::ModulatorEntries { .. }
            | ReverbChange::LineToOutputs { .. }
            | ReverbChange::LineToEachOutput { .. }
            | ReverbChange::Panel(_)
            | ReverbChange::Preset(_)
            | ReverbChange::Knob(_)
    };
}

impl Behaviour for ReverbCommand {
    fn effect(&self, state: &State) -> Effect {
        match self {
            Self::Enable(_) => Effect::none().sets_all(&[P::ReverbsEnabled]),
            Self::Change(engine, change) => change.effect(*engine, state),
            Self::Recall(_) => Effect::none(),
        }
    }

    fn set_duration(&mut self, time: Time) {
        match self {
            Self::Change(
                _,
                ReverbChange::Send { fade, .. } | ReverbChange::Return { fade, .. },
            ) => {
                fade.time = time;
            }
            Self::Change(_, instant_changes!()) | Self::Enable(_) | Self::Recall(_) => {}
        }
    }

    fn fade_out(&self, _state: &State) -> Option<Command> {
        let mut command = self.clone();
        match &mut command {
            Self::Change(
                _,
                ReverbChange::Send { level, .. } | ReverbChange::Return { level, .. },
            ) => {
                *level = Decibels::OFF;
            }
            Self::Change(_, instant_changes!()) | Self::Enable(_) | Self::Recall(_) => return None,
        }
        Some(command.into())
    }
}

impl ReverbChange {
    fn effect(&self, engine: Engine, state: &State) -> Effect {
        let (effect, reverb) = (Effect::none(), state.reverbs.engine(engine));
        let line_row = |line: Line| Members::one(engine.index() * Line::COUNT + line.index());
        match *self {
            Self::Send { inputs, fade, .. } => {
                effect.sets_cells(&[P::ReverbSend], engine, inputs).over(fade.time)
            }
            Self::Return { outputs, fade, .. } => {
                effect.sets_cells(&[P::ReverbReturn], engine, outputs).over(fade.time)
            }
            Self::PostFader(_) => effect.sets_rows(&[P::ReverbPostFader], engine),
            Self::MixLevel(_) => effect.sets_rows(&[P::ReverbLevel], engine),
            Self::Prefilter { slot, .. } => effect.sets_cells(&[P::ReverbPrefilter], engine, slot),
            Self::PreDelay(_) => effect.sets_rows(&[P::ReverbPreDelay], engine),
            Self::PreFeedback(_) => effect.sets_rows(&[P::ReverbPreFeedback], engine),
            Self::Lines { lines, setting } => effect.sets_cells(setting.property(), engine, lines),
            Self::EachLine([setting, ..]) => effect.sets_rows(setting.property(), engine),
            Self::Modulator { .. } => effect.sets_rows(&[P::Modulator], engine),
            Self::ModulatorEntries { .. } => effect.sets_rows(&[P::ModulatorTable], engine),
            Self::LineToOutputs { line, outputs, .. } => {
                effect.sets_cells(&[P::LineOutput], line_row(line), outputs)
            }
            Self::LineToEachOutput { line, ref levels } => {
                effect.sets_cells(&[P::LineOutput], line_row(line), Members::range(0, levels.len()))
            }
            Self::Panel(_) => effect.sets_rows(&[P::ReverbPanel], engine),
            Self::Preset(_) => {
                let settings = &[
                    P::ReverbPreset,
                    P::ReverbKnob,
                    P::ReverbLevel,
                    P::ReverbPrefilter,
                    P::ReverbPreDelay,
                    P::ReverbPreFeedback,
                ];
                let built = reverb.built(engine, true).sets_all(&[P::ReverbsEnabled]);
                effect.sets_rows(settings, engine).adjusts(built)
            }
            Self::Knob(knob) => {
                let (column, written) = knob.column_and_written();
                let consequences = match reverb.is_blank() {
                    true => reverb.built(engine, reverb.network.outputs == Network::OFF.outputs),
                    false => Effect::none().sets_rows(written, engine),
                };
                effect.sets_cells(&[P::ReverbKnob], engine, column).adjusts(consequences)
            }
        }
    }
}

impl Reverb {
    /// What [`Reverb::build`] writes.
    fn built(&self, engine: Engine, routes_lines: bool) -> Effect {
        let lines = if routes_lines { Line::COUNT } else { 0 };
        Effect::none()
            .sets_rows(BUILT, engine)
            .sets_rows(&[P::LineOutput], Members::range(engine.index() * Line::COUNT, lines))
            .sets_rows(if self.has_no_return() { &[P::ReverbReturn] } else { &[] }, engine)
    }
}

impl Knob {
    /// Its place in [`Character::knobs`](super::Character::knobs), and what turning it writes.
    fn column_and_written(self) -> (Members, &'static [P]) {
        let (column, written): (_, &[P]) = match self {
            Self::Decay(_) => (0, &[P::LineFeedback, P::LineLowPass, P::LineInput]),
            Self::Size(_) => (
                1,
                &[P::LineDelay, P::LinePostDelay, P::LineFeedback, P::LineLowPass, P::LineInput],
            ),
            Self::Damping(_) => (2, &[P::LineLowPass]),
            Self::Modulation(_) => (3, &[P::Modulator, P::ModulatorTable]),
        };
        (Members::one(column), written)
    }
}

impl LineSetting {
    fn property(self) -> &'static [P] {
        match self {
            Self::InputGain(_) => &[P::LineInput],
            Self::Delay(_) => &[P::LineDelay],
            Self::Filter(LineFilter::LowPass, _) => &[P::LineLowPass],
            Self::Filter(LineFilter::HighPass, _) => &[P::LineHighPass],
            Self::Feedback(_) => &[P::LineFeedback],
            Self::PostDelay(_) => &[P::LinePostDelay],
        }
    }
}
