//! All of a Source that is shared between threads, and what the host keeps of it in a project.

use std::collections::BTreeMap;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use haasbox_bridge::SettingsFile;
use haasbox_editor::SourceEditor;
use haasbox_feed::{FeedError, Identity, Pairing, Profile, Sender, SourceStatus};
use haasbox_unit::Channel;
use haasbox_wrapper::{WindowGeometry, log_error};
use nice_plug::prelude::*;

use crate::parameters::Parameters;

/// The fields of the saved state: the track's name, the matrix and the input that it fed, the
/// changes that the matrix has not had, and the size of the window.
const NAME: &str = "name";
const MATRIX: &str = "matrix";
const INPUT: &str = "fed";
const UNDELIVERED: &str = "undelivered";
const WINDOW: &str = "window";

pub(crate) struct Instance {
    pub(crate) parameters: Parameters,
    pub(crate) geometry: WindowGeometry,
    sender: OnceLock<Sender>,
    details: Mutex<Details>,
    /// Whether a load has made this another Source, and the audio thread has yet to hear of that.
    has_loaded: AtomicBool,
}

#[derive(Default)]
struct Details {
    /// The track's name as the host has told it, which outranks the one in a project.
    told_name: Option<String>,
    loaded_name: String,
    loaded_pairing: Pairing,
    /// Why there is no sender, though the host has switched the plugin on.
    failure: Option<FeedError>,
}

impl Details {
    fn name(&self) -> &str {
        self.told_name.as_ref().unwrap_or(&self.loaded_name)
    }
}

impl Default for Instance {
    fn default() -> Self {
        let (parameters, sender, details, has_loaded) = Default::default();
        let geometry = WindowGeometry::new(SourceEditor::USUAL, SourceEditor::SMALLEST);
        Self { parameters, geometry, sender, details, has_loaded }
    }
}

impl Instance {
    /// Joins the other plugins, unless it has already. It stays among them until it is dropped, so
    /// that switching it off does not give its input away.
    pub(crate) fn join(&self) -> Option<&Sender> {
        let mut details = self.details();
        if self.sender().is_none() {
            let folder = haasbox_feed::folder_for(SettingsFile::users().path());
            match Sender::join(&folder, &self.profile(&details)) {
                Ok(sender) => return Some(self.sender.get_or_init(|| sender)),
                Err(failure) => log_error(format_args!("{}", details.failure.insert(failure))),
            }
        }
        self.sender()
    }

    pub(crate) fn sender(&self) -> Option<&Sender> {
        self.sender.get()
    }

    /// The pairing in a state that has just been loaded, if one has. This never waits.
    pub(crate) fn take_loaded_pairing(&self) -> Option<Pairing> {
        if !self.has_loaded.load(SeqCst) {
            return None;
        }
        let details = self.details.try_lock().ok()?;
        self.has_loaded.store(false, SeqCst);
        Some(details.loaded_pairing)
    }

    pub(crate) fn rename(&self, name: &str) {
        let mut details = self.details();
        details.told_name = Some(name.to_owned()).filter(|name| !name.is_empty());
        if let Some(sender) = self.sender() {
            sender.set_name(details.name());
        }
    }

    pub(crate) fn status(&self) -> SourceStatus {
        self.sender().map(Sender::status).unwrap_or_else(|| {
            let details = self.details();
            let why = details.failure.as_ref().map(|failure| format!("{failure}."));
            let why = why.unwrap_or("The host has not switched this plugin on.".into());
            SourceStatus {
                name: details.name().into(),
                notices: vec![why.into()],
                ..SourceStatus::default()
            }
        })
    }

    fn profile(&self, details: &Details) -> Profile {
        let request = self.parameters.request();
        Profile { name: details.name().into(), request, pairing: details.loaded_pairing }
    }

    fn details(&self) -> MutexGuard<'_, Details> {
        self.details.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[allow(unsafe_code, reason = "the host boundary")]
// SAFETY: the parameters are in a box that `self` owns and never changes, so the pointers to them
// are good for as long as `self` lives.
unsafe impl Params for Instance {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        self.parameters.map()
    }

    fn serialize_fields(&self) -> BTreeMap<String, String> {
        let details = self.details();
        let Pairing { matrix, input } =
            self.sender().map_or(details.loaded_pairing, Sender::pairing);
        let fields = [
            (NAME, Some(details.name().to_owned())),
            (MATRIX, matrix.map(|matrix| matrix.to_string())),
            (INPUT, input.map(|input| input.to_string())),
            (UNDELIVERED, Some(self.parameters.save_undelivered())),
            (WINDOW, Some(self.geometry.save())),
        ];
        fields.into_iter().filter_map(|(name, text)| Some((name.into(), text?))).collect()
    }

    fn deserialize_fields(&self, fields: &BTreeMap<String, String>) {
        let field = |name| fields.get(name).map_or("", String::as_str);
        self.geometry.load(field(WINDOW));
        let mut details = self.details();
        details.loaded_name = field(NAME).into();
        details.loaded_pairing = Pairing {
            matrix: Identity::parse(field(MATRIX)),
            input: field(INPUT).parse::<usize>().ok().and_then(Channel::numbered),
        };
        let is_edit = self.sender().is_some_and(|sender| sender.restore(&self.profile(&details)));
        self.has_loaded.fetch_or(!is_edit, SeqCst);
        drop(details);
        self.parameters.end_load(field(UNDELIVERED), is_edit);
    }
}
