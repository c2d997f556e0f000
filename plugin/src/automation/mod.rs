//! The host's parameters, as one more source of commands.
//!
//! A plugin cannot move its own parameters, so they are controls and not displays: a change of value
//! becomes a command, on its own sample, and a value that is repeated or loaded does nothing.

mod definitions;
mod gesture;
mod parameter;

mod slot;
mod target;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use haasbox_feed::{Control, InputChange};
use haasbox_unit::show::{CueNumber, CueRef, ShowCommand};
use haasbox_unit::{Command, Side, State, Time};
use haasbox_wrapper::scale::cue_number;
use haasbox_wrapper::{Parameter, PendingChanges};
use nice_plug::prelude::ParamPtr;

use self::definitions::{Definition, Role};
pub(crate) use self::gesture::Gesture;

use self::slot::Assignments;
use self::target::Target;

/// Every parameter of one instance.
pub(crate) struct Automation {
    parameters: Box<[(Definition, Parameter)]>,
    shared: Arc<Shared>,
}

/// What the parameters write to when they change.
#[derive(Default)]
struct Shared {
    pending: PendingChanges,
    assignments: Assignments,
}

/// What the move of a parameter asks for.
pub(crate) struct Change(Action);

enum Action {
    Set(Target, f32),
    Go(Option<CueNumber>),
}

impl From<InputChange> for Change {
    /// A Source's parameter acts as the matrix's own of the same name does.
    fn from(InputChange { input, control, value, .. }: InputChange) -> Self {
        let target = match control {
            Control::Level => Target::Level(Side::Input, input),
            Control::Mute => Target::Mute(Side::Input, input),
            Control::Position(axis) => Target::Position(input, axis),
            Control::Width => Target::Width(input),
            Control::Send(engine) => Target::Send(input, engine),
        };
        Self(Action::Set(target, target.scale().nearest(value)))
    }
}

impl Change {
    /// The command for a unit that is in `state`, which only a change to an EQ band needs.
    pub(crate) fn command(&self, state: Option<&State>) -> Option<Command> {
        match self.0 {
            Action::Set(target, value) => target.command(value, state),
            Action::Go(number) => {
                let cue = CueRef { number, ..CueRef::ANY };
                Some(ShowCommand::Go { cue, from: Time::ZERO }.into())
            }
        }
    }
}

impl Automation {
    pub(crate) fn new() -> Self {
        let shared = Arc::default();
        let build = |(index, definition): (usize, Definition)| {
            let parameter = parameter::for_role(&definition.name, definition.role, index, &shared);
            (definition, parameter)
        };
        Self { parameters: definitions::all().into_iter().enumerate().map(build).collect(), shared }
    }

    /// Each parameter's ID, address and group, as the wrapper wants them.
    pub(crate) fn map(&self) -> Vec<(String, ParamPtr, String)> {
        let describe = |(definition, parameter): &(Definition, Parameter)| {
            (definition.id.clone(), parameter.pointer(), definition.group.clone())
        };
        self.parameters.iter().map(describe).collect()
    }

    /// Hands over each change that has not been taken yet. This neither allocates nor waits.
    pub(crate) fn take_changes(&self, mut apply: impl FnMut(Change)) {
        self.shared.pending.take(
            |index| self.action(index),
            |action| {
                if let Some(action) = action {
                    apply(Change(action));
                }
            },
        );
    }

    /// Call this before a project's values are written to the parameters of any instance.
    pub(crate) fn begin_load() {
        PendingChanges::begin_load();
    }

    /// Call this after a project's values have been written, on the instance that they were for.
    pub(crate) fn end_load(&self) {
        self.shared.pending.end_load();
    }

    fn action(&self, index: usize) -> Option<Action> {
        let (Definition { role, .. }, parameter) = self.parameters.get(index)?;
        if *role == Role::Go {
            let (_, cue) =
                self.parameters.iter().find(|(definition, _)| definition.role == Role::Cue)?;
            return Some(Action::Go(cue_number(cue.value())));
        }
        let (target, value) = (self.target(*role)?, parameter.value());
        let value = match (role, target.scale()) {
            (Role::Slot(_), scale) => scale.at(value),
            (_, scale) => scale.nearest(value),
        };
        Some(Action::Set(target, value))
    }

    fn target(&self, role: Role) -> Option<Target> {
        match role {
            Role::Drives(target) => Some(target),
            Role::Slot(slot) => self.shared.assignments.target(slot),
            Role::Assignment(..) | Role::Cue | Role::Go | Role::Edited => None,
        }
    }
}
