//! The open show, and all that has been done to it: its text, its undo, and what is unsaved.
//!
//! The [`Bridge`](crate::Bridge) holds the document, so it outlives any window. The compiled show
//! goes one way, to the unit, and is never read back. Nothing here waits for the unit: whoever
//! calls is given a [`ToUnit`] to send once the document is unlocked.

mod editing;
mod fingerprint;
mod rescue;
mod saving;
mod unsaved;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub use editing::{DocumentEdit, DocumentError};
pub(crate) use editing::{ToUnit, UnitView};
pub(crate) use fingerprint::Fingerprint;
use haasbox_show::{CueKey, EditableShow, History, Mistake, Named, Script, ShowFile};
use haasbox_unit::State;
use haasbox_unit::show::{Cue, ImageDefinition, Show};
use haasbox_unit::value::Provenance;
pub use unsaved::UnsavedChanges;
pub(crate) use unsaved::UnsavedRecord;

use self::editing::{Gesture, LastCapture};
use self::saving::SavedText;

/// A show, and the file that it came from.
#[derive(Clone, Debug)]
pub struct OpenShow {
    /// Where the file is, or was. It is empty for a show that has never been saved.
    pub path: PathBuf,
    /// What was in it.
    pub file: Arc<ShowFile>,
}

/// Actions that are being typed for a script, and are not in the show yet.
#[derive(Clone, Debug)]
pub struct TypedActions {
    /// One to a line.
    pub text: String,
    /// They go into the show only once there is none.
    pub mistakes: Vec<Mistake>,
}

/// The open show, if there is one. Change it with [`Bridge::edit`](crate::Bridge::edit).
#[derive(Default)]
pub struct ShowDocument {
    work: Work,
    revision: u64,
    opening: u64,
    /// What the user must not miss, oldest first.
    notices: Vec<String>,
    /// Where work is rescued that has no folder of its own, if not beside the user's settings.
    spare_folder: Option<PathBuf>,
}

/// All that goes when another show is opened.
#[derive(Default)]
pub(crate) struct Work {
    path: PathBuf,
    show: Option<EditableShow>,
    saved: SavedText,
    history: History,
    typed: BTreeMap<Script, TypedActions>,
    unsaved: UnsavedRecord,
    gesture: Option<Gesture>,
    last_capture: Option<LastCapture>,
}

impl ShowDocument {
    /// A number that changes whenever the show does.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// A number that changes whenever another show, or none, takes its place.
    pub fn opening(&self) -> u64 {
        self.opening
    }

    /// Its text, and all that is in it.
    pub fn file(&self) -> Option<&ShowFile> {
        self.work.show.as_ref().map(|show| &**show.file())
    }

    /// What the unit acts on.
    pub fn show(&self) -> Option<&Show> {
        self.file().map(|file| &file.show)
    }

    /// Its file, unless it has never been saved.
    pub fn path(&self) -> Option<&Path> {
        self.work.path()
    }

    /// What people call something, or nothing.
    pub fn name(&self, named: Named) -> &str {
        self.file().and_then(|file| file.names.get(&named)).map_or("", String::as_str)
    }

    /// Each cue and its place in [`Show::cues`], in running order.
    pub fn cues(&self) -> &[(CueKey, usize)] {
        self.work.cues()
    }

    /// One cue.
    pub fn cue(&self, key: CueKey) -> Option<&Cue> {
        self.work.show.as_ref()?.cue(key)
    }

    /// One key of a cue, such as `timecode`, as it is written.
    pub fn cue_field(&self, cue: CueKey, key: &str) -> Option<String> {
        self.work.show.as_ref()?.written().cue_text(cue, key)
    }

    /// The image definitions.
    pub fn images(&self) -> &[ImageDefinition] {
        self.show().map_or(&[], |show| &show.images)
    }

    /// A script's actions, as they are written.
    pub fn actions(&self, script: Script) -> Vec<String> {
        self.work.show.as_ref().map(|show| show.written().script(script)).unwrap_or_default()
    }

    /// What is being typed in their place.
    pub fn typed(&self, script: Script) -> Option<&TypedActions> {
        self.work.typed.get(&script)
    }

    /// Whether anything is being typed for any script.
    pub fn has_typed_actions(&self) -> bool {
        !self.work.typed.is_empty()
    }

    /// What can be undone and done again.
    pub fn history(&self) -> &History {
        &self.work.history
    }

    /// The latest thing that the user must not miss. It stays until it is dismissed.
    pub fn notice(&self) -> Option<&str> {
        self.notices.last().map(String::as_str)
    }

    /// The cue whose mix a unit has, apart from its manual changes, or else the set-up cue.
    pub fn current_script(&self, state: &State, provenance: &Provenance) -> Script {
        self.work.current_script(state, provenance)
    }

    pub(crate) fn editable(&self) -> Option<&EditableShow> {
        self.work.show.as_ref()
    }

    pub(crate) fn open_show(&self) -> Option<OpenShow> {
        let file = Arc::clone(self.editable()?.file());
        Some(OpenShow { path: self.work.path.clone(), file })
    }

    /// Takes a show that is as its file is, or none. Returns what it replaces.
    pub(crate) fn replace(&mut self, path: PathBuf, show: Option<EditableShow>) -> Work {
        let saved = SavedText::of(show.as_ref().map_or("", |show| show.file().text()));
        (self.revision, self.opening) = (self.revision + 1, self.opening + 1);
        std::mem::replace(&mut self.work, Work { path, show, saved, ..Work::default() })
    }

    /// Takes another text for the same show from outside, to which the history no longer applies.
    pub(crate) fn overwrite(&mut self, path: PathBuf, show: EditableShow) {
        if path != self.work.path {
            self.work.saved = SavedText::on_disk(&path);
        }
        (self.work.path, self.work.show) = (path, Some(show));
        (self.work.history, self.work.gesture) = Default::default();
        self.revision += 1;
    }

    pub(crate) fn set_spare_folder(&mut self, folder: PathBuf) {
        self.spare_folder = Some(folder);
    }

    pub(crate) fn notify(&mut self, notice: String) {
        self.notices.push(notice);
    }
}

impl Work {
    fn path(&self) -> Option<&Path> {
        Some(self.path.as_path()).filter(|path| self.show.is_some() && path.parent().is_some())
    }

    fn text(&self) -> &str {
        self.show.as_ref().map_or("", |show| show.file().text())
    }

    fn cues(&self) -> &[(CueKey, usize)] {
        self.show.as_ref().map_or(&[], EditableShow::cues)
    }

    fn current_script(&self, state: &State, provenance: &Provenance) -> Script {
        if let Some(captured) = self
            .last_capture
            .as_ref()
            .filter(|last| last.is_current(UnitView { state, provenance }))
            && self.show.as_ref().is_some_and(|show| show.cue(captured.key).is_some())
        {
            return Script::Cue(captured.key);
        }
        let cues = self.cues();
        // A reopened project knows its standbys, but not which cue went last.
        let mut before_standby = state.show.lists.iter().flatten().filter_map(|list| {
            let standby = list.standby.map(|number| (list.path, number));
            let is_earlier = |key: &CueKey| {
                key.list < list.number
                    || key.list == list.number
                        && standby.is_none_or(|standby| (key.path, key.number) < standby)
            };
            let (key, _) = cues[..cues.partition_point(|(key, _)| is_earlier(key))].last()?;
            Some(*key).filter(|key| key.list == list.number)
        });
        let key = match state.show.current_cue {
            Some(number) => before_standby
                .chain(cues.iter().map(|&(key, _)| key))
                .find(|key| key.number == number),
            None if provenance.cued.is_empty() => None,
            None => before_standby.next(),
        };
        key.map_or(Script::Setup, Script::Cue)
    }
}

/// The document, as the threads that use it hold it. The control thread never locks it, and nobody
/// waits for that thread while they hold the lock.
#[derive(Clone, Default)]
pub(crate) struct SharedDocument(Arc<Mutex<ShowDocument>>);

impl SharedDocument {
    pub(crate) fn lock(&self) -> MutexGuard<'_, ShowDocument> {
        // A view that panics has only been reading.
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
