//! One parameter, in whichever of the wrapper's types suits its scale.

use std::sync::Arc;

use nice_plug::prelude::*;

use super::Shared;
use super::definitions::Role;
use super::scale::Scale;
use super::target::Target;

/// A slot's step is fine enough for every scale that it can take on, and exact in binary.
const SLOT_STEP: f32 = 1.0 / (1 << 22) as f32;

pub(super) enum Parameter {
    Real(FloatParam),
    Whole(IntParam),
    Switch(BoolParam),
}

impl Parameter {
    /// Makes the parameter at `index`, which tells `shared` of each change.
    pub(super) fn new(name: &str, role: Role, index: usize, shared: &Arc<Shared>) -> Self {
        let sink = shared.clone();
        let changed = move |value: f32| match role {
            Role::Assignment(slot, part) => sink.assignments.set(slot, part, value),
            Role::Cue | Role::Edited => {}
            Role::Go if value == 0.0 => {}
            _ => sink.pending.mark(index),
        };
        let scale = match role {
            Role::Drives(target) => target.scale(),
            Role::Assignment(_, part) => part.scale(),
            Role::Cue => Scale::Cue,
            Role::Go | Role::Edited => Scale::Switch,
            Role::Slot(slot) => {
                let (showing, parsing) = (shared.clone(), shared.clone());
                let parameter =
                    FloatParam::new(name, 0.0, FloatRange::Linear { min: 0.0, max: 1.0 })
                        .with_step_size(SLOT_STEP)
                        .with_value_to_string(Arc::new(move |at| {
                            showing.assignments.show(slot, at)
                        }))
                        .with_string_to_value(Arc::new(move |text| {
                            parsing.assignments.parse(slot, text)
                        }));
                return Self::Real(parameter.with_callback(Arc::new(changed)));
            }
        };
        let [min, max] = scale.ends();
        let initial = if let Role::Drives(target) = role { target.initial() } else { min };
        match scale {
            Scale::Real(real) => Self::Real(
                FloatParam::new(name, real.range.snap_to_step(initial, real.step()), real.range)
                    .with_step_size(real.step())
                    .with_unit(scale.unit())
                    .with_value_to_string(Arc::new(move |value| scale.show(value)))
                    .with_string_to_value(Arc::new(move |text| scale.parse(text)))
                    .with_callback(Arc::new(changed)),
            ),
            Scale::Switch => {
                let switch = BoolParam::new(name, false)
                    .with_string_to_value(Arc::new(move |text| Some(scale.parse(text)? != 0.0)))
                    .with_callback(Arc::new(move |on| changed(on.into())));
                Self::Switch(match role {
                    Role::Drives(Target::Bypass) => switch.make_bypass(),
                    Role::Edited => switch.non_automatable(),
                    _ => switch,
                })
            }
            _ => {
                let range = IntRange::Linear { min: min as i32, max: max as i32 };
                let whole = IntParam::new(name, initial as i32, range)
                    .with_value_to_string(Arc::new(move |value| scale.show(value as f32)))
                    .with_string_to_value(Arc::new(move |text| Some(scale.parse(text)? as i32)))
                    .with_callback(Arc::new(move |value| changed(value as f32)));
                let is_setup = matches!(role, Role::Assignment(..));
                Self::Whole(if is_setup { whole.non_automatable() } else { whole })
            }
        }
    }

    pub(super) fn value(&self) -> f32 {
        match self {
            Self::Real(parameter) => parameter.value(),
            Self::Whole(parameter) => parameter.value() as f32,
            Self::Switch(parameter) => parameter.value().into(),
        }
    }

    pub(super) fn pointer(&self) -> ParamPtr {
        match self {
            Self::Real(parameter) => parameter.as_ptr(),
            Self::Whole(parameter) => parameter.as_ptr(),
            Self::Switch(parameter) => parameter.as_ptr(),
        }
    }
}
