//! What the host keeps in its project: the parameters, and the whole state of the unit as the
//! bridge's own text. On loading, the text is the truth.
//!
//! Hosts save and load beside `process`, on another thread. Neither holds the audio up.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use haasbox_bridge::{Bridge, UnsavedChanges};
use haasbox_editor::{SMALLEST, USUAL};
use haasbox_wrapper::WindowGeometry;
use nice_plug::prelude::*;

use crate::automation::Automation;
use crate::sources::Sources;

/// The field of the saved state that holds the unit.
const UNIT: &str = "unit";
/// The field that holds the size of the window.
const WINDOW: &str = "window";
/// The field that holds what the matrix's Sources know it by.
const IDENTITY: &str = "identity";
/// The fields in which release 0.1 kept what was unsaved. They are only read.
const OLD_UNSAVED_SUMMARY: &str = "loose";
const OLD_UNSAVED_SHOW: &str = "draft";

/// All of an instance that is shared between threads.
pub(crate) struct Project {
    pub(crate) bridge: Arc<Bridge>,
    pub(crate) automation: Automation,
    pub(crate) geometry: WindowGeometry,
    pub(crate) sources: Sources,

    /// Every field of a project that could not be opened, known to this version or not.
    refused: Mutex<Option<BTreeMap<String, String>>>,
}

impl Project {
    pub(crate) fn new(bridge: Bridge) -> Self {
        let (bridge, automation) = (Arc::new(bridge), Automation::new());
        let geometry = WindowGeometry::new(USUAL, SMALLEST);
        let (sources, refused) = Default::default();
        Self { bridge, automation, geometry, sources, refused }
    }

    /// Applies the changes that a host has made without running a block. Otherwise the parameter
    /// would be saved as moved, and the unit as if it had not been.
    fn catch_up(&self) {
        self.automation.take_changes(|change| {
            let command =
                self.bridge.inspect(move |snapshot| change.command(Some(&snapshot.state)));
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
        if let Some(fields) = &*self.refused.lock().unwrap_or_else(PoisonError::into_inner) {
            return fields.clone();
        }
        self.catch_up();
        let fields = [
            (UNIT, self.bridge.save()),
            (WINDOW, self.geometry.save()),
            (IDENTITY, self.sources.save()),
        ];
        let stated = fields.into_iter().filter(|(_, text)| !text.is_empty());
        stated.map(|(name, text)| (name.into(), text)).collect()
    }

    fn deserialize_fields(&self, fields: &BTreeMap<String, String>) {
        self.automation.end_load();
        if let Some(size) = fields.get(WINDOW) {
            self.geometry.load(size);
        }
        if let Some(identity) = fields.get(IDENTITY) {
            self.sources.load(identity);
        }
        if let Some(text) = fields.get(UNIT) {
            // The bridge reports a state that it cannot open.
            let is_refused = self.bridge.load(text).is_err();
            *self.refused.lock().unwrap_or_else(PoisonError::into_inner) =
                is_refused.then(|| fields.clone());
            if !is_refused {
                let [summary, show] = [OLD_UNSAVED_SUMMARY, OLD_UNSAVED_SHOW]
                    .map(|name| fields.get(name).map(String::as_str));
                self.bridge
                    .restore_unsaved(UnsavedChanges::load(summary.unwrap_or_default()), show);
            }
        }
    }
}
