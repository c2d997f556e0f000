//! What the host keeps in its project: the parameters, and the whole state of the unit as the
//! bridge's own text. On loading, the text is the truth.
//!
//! Hosts save and load beside `process`, on another thread. Neither holds the audio up.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use haasbox_bridge::Bridge;
use haasbox_editor::Loose;
use nice_plug::prelude::*;

use crate::automation::Automation;
use crate::window::WindowGeometry;

/// The field of the saved state that holds the unit.
const UNIT: &str = "unit";
/// The field that holds the size of the window.
const WINDOW: &str = "window";
/// The fields that hold what is unsaved. They are left out if nothing is.
const LOOSE: &str = "loose";
const DRAFT: &str = "draft";

/// All of an instance that is shared between threads.
pub(crate) struct Project {
    pub(crate) bridge: Arc<Bridge>,
    pub(crate) automation: Automation,
    pub(crate) geometry: WindowGeometry,
    /// What the show's file lacks.
    pub(crate) loose: Mutex<Loose>,
    /// The unsaved work on which the last window closed.
    pub(crate) draft: Mutex<Option<String>>,
    /// Every field of a project that could not be opened, known to this version or not.
    refused: Mutex<Option<BTreeMap<String, String>>>,
}

impl Project {
    pub(crate) fn new(bridge: Bridge) -> Self {
        let (bridge, automation) = (Arc::new(bridge), Automation::new());
        let (geometry, loose, draft, refused) = Default::default();
        Self { bridge, automation, geometry, loose, draft, refused }
    }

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
        if let Some(fields) = &*self.refused.lock().unwrap_or_else(PoisonError::into_inner) {
            return fields.clone();
        }
        self.catch_up();
        let loose = self.loose.lock().unwrap_or_else(PoisonError::into_inner).save();
        let draft = self.draft.lock().unwrap_or_else(PoisonError::into_inner).clone();
        let fields = [
            (UNIT, self.bridge.save()),
            (WINDOW, self.geometry.save()),
            (LOOSE, loose),
            (DRAFT, draft.unwrap_or_default()),
        ];
        fields
            .into_iter()
            .filter(|it| !it.1.is_empty())
            .map(|(name, text)| (name.into(), text))
            .collect()
    }

    fn deserialize_fields(&self, fields: &BTreeMap<String, String>) {
        self.automation.end_load();
        fields.get(WINDOW).into_iter().for_each(|size| self.geometry.load(size));
        if let Some(text) = fields.get(UNIT) {
            // Held meanwhile, so that an open window finds the show and what it lacks together.
            let mut loose = self.loose.lock().unwrap_or_else(PoisonError::into_inner);
            // The bridge reports a state that it cannot open.
            let is_refused = self.bridge.load(text).is_err();
            *self.refused.lock().unwrap_or_else(PoisonError::into_inner) =
                is_refused.then(|| fields.clone());
            if !is_refused {
                *loose = Loose::load(fields.get(LOOSE).map_or("", String::as_str));
                *self.draft.lock().unwrap_or_else(PoisonError::into_inner) =
                    fields.get(DRAFT).cloned();
            }
        }
    }
}
