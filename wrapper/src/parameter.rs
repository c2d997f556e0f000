//! One parameter, in whichever of nice-plug's types suits its scale.

use std::sync::Arc;

use nice_plug::prelude::*;

use crate::Scale;

/// A value that the host shows, automates and saves.
pub enum Parameter {
    /// A quantity.
    Real(FloatParam),
    /// A number, or a place in a list.
    Whole(IntParam),
    /// On or off.
    Switch(BoolParam),
}

impl Parameter {
    /// Makes a parameter that calls `changed` with each new value, on whichever thread sets it.
    pub fn new(
        name: &str,
        scale: Scale,
        initial: f32,
        changed: impl Fn(f32) + Send + Sync + 'static,
    ) -> Self {
        match scale {
            Scale::Real(real) => Self::Real(
                FloatParam::new(name, real.range.snap_to_step(initial, real.step()), real.range)
                    .with_step_size(real.step())
                    .with_unit(scale.unit())
                    .with_value_to_string(Arc::new(move |value| scale.show(value)))
                    .with_string_to_value(Arc::new(move |text| scale.parse(text)))
                    .with_callback(Arc::new(changed)),
            ),
            Scale::Switch => Self::Switch(
                BoolParam::new(name, initial != 0.0)
                    .with_string_to_value(Arc::new(move |text| Some(scale.parse(text)? != 0.0)))
                    .with_callback(Arc::new(move |on| changed(on.into()))),
            ),
            Scale::Choice(_) | Scale::Number(_) | Scale::NumberOr(..) | Scale::Cue => {
                let [min, max] = scale.ends().map(|end| end as i32);
                Self::Whole(
                    IntParam::new(name, initial as i32, IntRange::Linear { min, max })
                        .with_value_to_string(Arc::new(move |value| scale.show(value as f32)))
                        .with_string_to_value(Arc::new(move |text| Some(scale.parse(text)? as i32)))
                        .with_callback(Arc::new(move |value| changed(value as f32))),
                )
            }
        }
    }

    /// Tells the host not to offer a lane for it.
    pub fn non_automatable(self) -> Self {
        match self {
            Self::Real(parameter) => Self::Real(parameter.non_automatable()),
            Self::Whole(parameter) => Self::Whole(parameter.non_automatable()),
            Self::Switch(parameter) => Self::Switch(parameter.non_automatable()),
        }
    }

    /// Makes a switch the one that the host uses to bypass the plugin.
    pub fn bypass(self) -> Self {
        match self {
            Self::Switch(switch) => Self::Switch(switch.make_bypass()),
            other => other,
        }
    }

    /// Its value, in its scale's unit.
    pub fn value(&self) -> f32 {
        match self {
            Self::Real(parameter) => parameter.value(),
            Self::Whole(parameter) => parameter.value() as f32,
            Self::Switch(parameter) => parameter.value().into(),
        }
    }

    /// Its value as the host has set it, from 0 to 1.
    pub fn normalised(&self) -> f32 {
        match self {
            Self::Real(parameter) => parameter.unmodulated_normalized_value(),
            Self::Whole(parameter) => parameter.unmodulated_normalized_value(),
            Self::Switch(parameter) => parameter.unmodulated_normalized_value(),
        }
    }

    /// The address by which nice-plug knows it.
    pub fn pointer(&self) -> ParamPtr {
        match self {
            Self::Real(parameter) => parameter.as_ptr(),
            Self::Whole(parameter) => parameter.as_ptr(),
            Self::Switch(parameter) => parameter.as_ptr(),
        }
    }
}
