//! The open show, and all that has been done to it: its text, its undo, and what is unsaved.
//!
//! The [`Bridge`](crate::Bridge) holds the document, so it outlives any window. The compiled show
//! goes one way, to the unit, and is never read back. Nothing here waits for the unit: whoever
//! calls is given a [`ToUnit`] to send once the document is unlocked.

mod edit;
mod editing;
mod fingerprint;
mod gesture;
mod manual;
mod rescue;
mod saving;
mod undo;
mod unsaved;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub use edit::{DocumentEdit, DocumentError};
pub(crate) use edit::{ToUnit, UnitView};
pub(crate) use fingerprint::Fingerprint;
use haasbox_show::{CueKey, EditableShow, History, Mistake, Named, Script, ShowFile};
use haasbox_unit::show::{Cue, ImageDefinition, ListStatus, Show};
use haasbox_unit::value::{Layer, Provenance};
use haasbox_unit::{Command, State, Time};
pub use unsaved::UnsavedChanges;
pub(crate) use unsaved::UnsavedRecord;

use self::gesture::Gesture;
use self::manual::LastCapture;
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
    contents: Contents,
    revision: u64,
    opening: u64,
    /// The revision with which the show was opened.
    first_revision: u64,
    /// What the user must not miss, oldest first.
    notices: Vec<String>,
    /// Where work is rescued that has no folder of its own, if not beside the user's settings.
    spare_folder: Option<PathBuf>,
    /// The commands that describe the unit as it was made.
    first_state: Vec<Command>,
}

/// All that goes when another show is opened.
#[derive(Default)]
pub(crate) struct Contents {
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
        self.contents.show.as_ref().map(|show| &**show.file())
    }

    /// What the unit acts on.
    pub fn show(&self) -> Option<&Show> {
        self.file().map(|file| &file.show)
    }

    /// Its file, unless it has never been saved.
    pub fn path(&self) -> Option<&Path> {
        self.contents.path()
    }

    /// What people call something, or nothing.
    pub fn name(&self, named: Named) -> &str {
        self.file().and_then(|file| file.names.get(&named)).map_or("", String::as_str)
    }

    /// Each cue and its place in [`Show::cues`], in running order.
    pub fn cues(&self) -> &[(CueKey, usize)] {
        self.contents.cues()
    }

    /// One cue.
    pub fn cue(&self, key: CueKey) -> Option<&Cue> {
        self.contents.show.as_ref()?.cue(key)
    }

    /// One key of a cue, such as `timecode`, as it is written.
    pub fn cue_field(&self, cue: CueKey, key: &str) -> Option<String> {
        self.contents.show.as_ref()?.written().cue_text(cue, key)
    }

    /// The image definitions.
    pub fn images(&self) -> &[ImageDefinition] {
        self.show().map_or(&[], |show| &show.images)
    }

    /// A script's actions, as they are written.
    pub fn actions(&self, script: Script) -> Vec<String> {
        self.contents.show.as_ref().map(|show| show.written().script(script)).unwrap_or_default()
    }

    /// What is being typed in their place.
    pub fn typed(&self, script: Script) -> Option<&TypedActions> {
        self.contents.typed.get(&script)
    }

    /// Whether anything is being typed for any script.
    pub fn has_typed_actions(&self) -> bool {
        !self.contents.typed.is_empty()
    }

    /// What can be undone and done again.
    pub fn history(&self) -> &History {
        &self.contents.history
    }

    /// The latest thing that the user must not miss. It stays until it is dismissed.
    pub fn notice(&self) -> Option<&str> {
        self.notices.last().map(String::as_str)
    }

    /// The cue whose mix a unit has, apart from its manual changes, or else the set-up cue.
    pub fn current_script(&self, state: &State, provenance: &Provenance) -> Script {
        self.contents.current_script(UnitView { state, provenance })
    }

    /// The commands that would make a unit's manual changes to the mix again. This runs the show,
    /// so it is too slow for every frame.
    pub fn manual_changes(&self, state: &State, provenance: &Provenance) -> Vec<Command> {
        let unit = UnitView { state, provenance };
        let shows = self.contents.state_without_changes(unit);
        shows.diff(&unit.state_without_all_off(), &unit.manual(Layer::Cue), Time::ZERO)
    }

    pub(crate) fn first_revision(&self) -> u64 {
        self.first_revision
    }

    pub(crate) fn editable(&self) -> Option<&EditableShow> {
        self.contents.show.as_ref()
    }

    pub(crate) fn open_show(&self) -> Option<OpenShow> {
        let file = Arc::clone(self.editable()?.file());
        Some(OpenShow { path: self.contents.path.clone(), file })
    }

    /// Takes a show that is as its file is, or none. Returns what it replaces.
    pub(crate) fn replace(&mut self, path: PathBuf, show: Option<EditableShow>) -> Contents {
        let saved = SavedText::of(show.as_ref().map_or("", |show| show.file().text()));
        (self.revision, self.opening) = (self.revision + 1, self.opening + 1);
        self.first_revision = self.revision;
        std::mem::replace(&mut self.contents, Contents { path, show, saved, ..Contents::default() })
    }

    /// Takes another text for the same show from outside, to which the history no longer applies.
    pub(crate) fn overwrite(&mut self, path: PathBuf, show: EditableShow) {
        if path != self.contents.path {
            self.contents.saved = SavedText::on_disk(&path);
        }
        (self.contents.path, self.contents.show) = (path, Some(show));
        (self.contents.history, self.contents.gesture) = Default::default();
        self.revision += 1;
    }

    pub(crate) fn set_spare_folder(&mut self, folder: PathBuf) {
        self.spare_folder = Some(folder);
    }

    pub(crate) fn notify(&mut self, notice: String) {
        self.notices.push(notice);
    }
}

impl Contents {
    fn path(&self) -> Option<&Path> {
        Some(self.path.as_path()).filter(|path| self.show.is_some() && path.parent().is_some())
    }

    fn text(&self) -> &str {
        self.show.as_ref().map_or("", |show| show.file().text())
    }

    fn cues(&self) -> &[(CueKey, usize)] {
        self.show.as_ref().map_or(&[], EditableShow::cues)
    }

    /// The cue that each open list has got to. The one that went last, or was captured last, is last.
    fn cues_gone(&self, unit: UnitView<'_>) -> Vec<CueKey> {
        let (status, last_list) = (&unit.state.show, unit.provenance.last_list);
        // A reopened project knows its standbys, but not whether a cue has gone.
        let has_begun = last_list.is_some() || !unit.provenance.cued.is_empty();
        let lists = status.lists.iter().flatten().filter(|_| has_begun);
        let mut gone: Vec<_> = lists.filter_map(|list| self.cue_before_standby(list)).collect();
        let mut keys = self.cues().iter().map(|&(key, _)| key);
        let is_current =
            |key: &CueKey| (Some(key.list), Some(key.number)) == (last_list, status.current_cue);
        let went = gone.iter().copied().find(is_current).or_else(|| keys.find(is_current));
        let captured =
            self.last_capture.as_ref().filter(|last| last.is_current(unit)).map(|last| last.key);
        let exists = |key: &CueKey| self.show.as_ref().is_some_and(|show| show.cue(*key).is_some());
        gone.sort_by_key(|key| Some(key.list) == last_list);
        if let Some(last) = captured.filter(exists).or(went) {
            gone.retain(|key| key.list != last.list);
            gone.push(last);
        }
        gone
    }

    fn cue_before_standby(&self, list: &ListStatus) -> Option<CueKey> {
        let standby = list.standby.map(|number| (list.path, number));
        let is_earlier = |(key, _): &(CueKey, usize)| match key.list == list.number {
            true => standby.is_none_or(|standby| (key.path, key.number) < standby),
            false => key.list < list.number,
        };
        let (key, _) = self.cues()[..self.cues().partition_point(is_earlier)].last()?;
        Some(*key).filter(|key| key.list == list.number)
    }

    /// Where the show alone would have taken the unit by now.
    fn state_without_changes(&self, unit: UnitView<'_>) -> Box<State> {
        let state = |show: &EditableShow| show.state_after_cues(&self.cues_gone(unit));
        self.show.as_ref().map(state).unwrap_or_default()
    }

    fn current_script(&self, unit: UnitView<'_>) -> Script {
        self.cues_gone(unit).pop().map_or(Script::Setup, Script::Cue)
    }
}

/// The document, as the threads that use it hold it. The control thread never locks it, and nobody
/// waits for that thread while they hold the lock.
#[derive(Clone, Default)]
pub(crate) struct SharedDocument(Arc<Mutex<ShowDocument>>);

impl SharedDocument {
    /// The document of a unit that has just been made in `state`.
    pub(crate) fn new(state: &State) -> Self {
        let document = ShowDocument { first_state: state.commands(), ..ShowDocument::default() };
        Self(Arc::new(Mutex::new(document)))
    }

    pub(crate) fn lock(&self) -> MutexGuard<'_, ShowDocument> {
        // A view that panics has only been reading.
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
