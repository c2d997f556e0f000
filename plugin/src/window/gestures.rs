//! Tells the host of edits. An edit that matches a parameter becomes a gesture that the host can
//! record. Any other moves a parameter that means only that the project needs saving.

#![allow(unsafe_code, reason = "the host boundary")]

use std::sync::Arc;

use haasbox_editor::Host;
use haasbox_unit::Command;
use nice_plug::context::gui::GuiContext;
use nice_plug::prelude::ParamPtr;

use crate::automation::Gesture;
use crate::project::Project;

pub(super) struct Gestures {
    project: Arc<Project>,
    host: GuiContext,
    /// The parameters whose gestures have begun and not ended.
    held: Vec<ParamPtr>,
    /// Whether there has been an edit that no parameter has reported to the host.
    is_untold: bool,
}

impl Gestures {
    pub(super) fn new(project: Arc<Project>, host: GuiContext) -> Self {
        Self { project, host, held: Vec::new(), is_untold: false }
    }

    fn make(&mut self, Gesture { parameter, normalised }: Gesture) {
        if !self.held.contains(&parameter) {
            self.held.push(parameter);
            // SAFETY: the parameter belongs to `self.project`, which is alive.
            unsafe { self.host.raw_begin_set_parameter(parameter) };
        }
        // SAFETY: as above.
        unsafe { self.host.raw_set_parameter_normalized(parameter, normalised) };
    }
}

impl Host for Gestures {
    fn edit(&mut self, command: &Command) {
        let gestures = self.project.automation.gestures(command);
        // SAFETY: the parameters belong to `self.project`, which is alive.
        let moves =
            |gesture: &Gesture| unsafe { gesture.parameter.unmodulated_normalized_value() } != gesture.normalised;
        // A parameter that already has the value tells the host nothing, though the unit may have
        // changed.
        self.is_untold |= !gestures.iter().any(moves);
        for gesture in gestures {
            self.make(gesture);
        }
    }

    fn end_gesture(&mut self) {
        if std::mem::take(&mut self.is_untold)
            && let Some(touch) = self.project.automation.touch()
        {
            self.make(touch);
        }
        for parameter in self.held.drain(..) {
            // SAFETY: the parameter belongs to `self.project`, which is alive.
            unsafe { self.host.raw_end_set_parameter(parameter) };
        }
    }

    fn show_changed(&mut self) {
        self.is_untold = true;
        if self.held.is_empty() {
            self.end_gesture();
        }
    }
}
