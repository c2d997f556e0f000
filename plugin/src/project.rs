//! What the host keeps in its project: the parameters, and the whole state of the unit as the
//! bridge's own text. On loading, the text is the truth.
//!
//! Hosts save and load beside `process`, on another thread. Neither holds the audio up.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use haasbox_bridge::Bridge;
use haasbox_editor::Loose;
use nice_plug::prelude::*;

use crate::automation::Automation;
use crate::window::Shape;

/// The field of the saved state that holds the unit.
const UNIT: &str = "unit";
/// The field that holds the size of the window.
const WINDOW: &str = "window";

/// All of an instance that is shared between threads.
pub(crate) struct Project {
    pub(crate) bridge: Arc<Bridge>,
    pub(crate) automation: Automation,
    pub(crate) shape: Shape,
    /// What the last window left unsaved.
    pub(crate) loose: Mutex<Loose>,
}

impl Project {
    /// Applies the changes that a host has made without running a block. Otherwise the parameter
    /// would be saved as moved, and the unit as if it had not been.
    fn catch_up(&self) {
        self.automation.take_changes(|change| {
            let command = self.bridge.inspect(move |snapshot| change.command(&snapshot.state));
            if let Some(command) = command.flatten() {
                self.bridge.submit(command);
            }
        });
    }
}

#[allow(unsafe_code, reason = "the host boundary")]
// SAFETY: the parameters are in a box that `self` owns and never changes, so the pointers to them
// are good for as long as `self` lives.
unsafe impl Params for Project {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        self.automation.map()
    }

    fn serialize_fields(&self) -> BTreeMap<String, String> {
        self.catch_up();
        BTreeMap::from([(UNIT.into(), self.bridge.save()), (WINDOW.into(), self.shape.save())])
    }

    fn deserialize_fields(&self, fields: &BTreeMap<String, String>) {
        self.automation.end_load();
        fields.get(WINDOW).into_iter().for_each(|size| self.shape.load(size));
        if let Some(text) = fields.get(UNIT) {
            // The bridge reports a state that it cannot open, and keeps it for the next save.
            let _ = self.bridge.load(text);
        }
    }
}
