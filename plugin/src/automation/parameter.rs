//! Makes the parameter for each role.

use std::sync::Arc;

use haasbox_wrapper::{Parameter, Scale};
use nice_plug::prelude::*;

use super::Shared;
use super::definitions::Role;
use super::slot::Slot;
use super::target::Target;

/// A slot's step is fine enough for every scale that it can take on, and exact in binary.
const SLOT_STEP: f32 = 1.0 / (1 << 22) as f32;

/// Makes the parameter at `index`, which tells `shared` of each change.
pub(super) fn for_role(name: &str, role: Role, index: usize, shared: &Arc<Shared>) -> Parameter {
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
            return Parameter::Real(
                slot_value(name, slot, shared).with_callback(Arc::new(changed)),
            );
        }
    };
    let initial = if let Role::Drives(target) = role { target.initial() } else { scale.ends()[0] };
    let parameter = Parameter::new(name, scale, initial, changed);
    match role {
        Role::Drives(Target::Bypass) => parameter.bypass(),
        Role::Edited | Role::Assignment(..) => parameter.non_automatable(),
        _ => parameter,
    }
}

/// A fraction that is shown and typed in the unit of whatever the slot is assigned to.
fn slot_value(name: &str, slot: Slot, shared: &Arc<Shared>) -> FloatParam {
    let (showing, parsing) = (shared.clone(), shared.clone());
    FloatParam::new(name, 0.0, FloatRange::Linear { min: 0.0, max: 1.0 })
        .with_step_size(SLOT_STEP)
        .with_value_to_string(Arc::new(move |at| showing.assignments.show(slot, at)))
        .with_string_to_value(Arc::new(move |text| parsing.assignments.parse(slot, text)))
}
