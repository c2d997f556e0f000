//! Keeps unsaved work in a file of its own, when there is no chance to ask about it.

use std::fs;
use std::path::{Path, PathBuf};

use haasbox_media::text;
use haasbox_protocol::words::Words;
use haasbox_show::{
    CueKey, EditRefusal, EditableShow, Named, Script, ShowEdit, ShowError, UNTITLED,
};
use haasbox_unit::Time;
use haasbox_unit::show::{CueNumber, ListNumber};
use haasbox_unit::value::Layer;

use super::{Contents, Fingerprint, SharedDocument, ShowDocument, UnitView};
use crate::report::Report;
use crate::settings::SettingsFile;

/// The name of the cue that a rescued mix is given, and of its list.
const UNCAPTURED: &str = "Uncaptured mix";

/// A show with all that is unsaved written into it.
pub(crate) struct RescueCopy {
    /// The show's own file, or nothing.
    path: PathBuf,
    text: String,
}

impl ShowDocument {
    /// For a unit that is ending. `None` if nothing is unsaved. The show's tuning counts even if
    /// other equipment made it, since a house is often tuned from a tablet.
    pub(crate) fn rescue_copy(&self, unit: UnitView<'_>) -> Option<RescueCopy> {
        let is_tuned = self.file().is_some() && !unit.manual(Layer::Venue).is_empty();
        let is_needed = is_tuned || self.contents.has_work_to_rescue(unit);
        is_needed.then(|| self.contents.rescue_copy(unit))
    }

    /// Reads the copy that a window of release 0.1 left in a project as it closed. `None` if its
    /// show is still the open one, which then has that work.
    pub(crate) fn copy_in_old_project(&self, draft: &str) -> Option<RescueCopy> {
        let mut parts = draft.splitn(3, '\n');
        let of = Fingerprint::parse(parts.next()?)?;
        let copy = RescueCopy { path: parts.next()?.into(), text: parts.next()?.into() };
        let own_path = self.path().unwrap_or(Path::new(""));
        (of != Fingerprint::of(self.contents.text()) || copy.path != own_path).then_some(copy)
    }

    /// Where a show goes that has no folder of its own: beside the settings.
    pub fn spare_folder(&self) -> PathBuf {
        self.spare_folder.clone().unwrap_or_else(|| SettingsFile::users().path().with_file_name(""))
    }
}

impl SharedDocument {
    /// Writes the unsaved work of a show that has been replaced, and tells the user where it is.
    pub(crate) fn keep_replaced(&self, copy: &RescueCopy) -> Report {
        let folder = self.lock().spare_folder();
        // If this fails, so will the writing.
        let _ = fs::create_dir_all(&folder);
        let notice = match copy.write(&folder).or_else(|_| copy.write_in(&std::env::temp_dir())) {
            Ok(path) => format!("The show was replaced. Its unsaved work is in {}", path.display()),
            Err(error) => format!("The show was replaced, and its unsaved work is lost: {error}"),
        };
        self.lock().notify(notice.clone());
        Report::Notice(notice)
    }
}

impl Contents {
    /// Whether it may have unsaved work, as far as that can be told without the unit.
    pub(crate) fn has_been_edited(&self) -> bool {
        self.is_edited() || !self.typed.is_empty() || !self.unsaved.edited.is_empty()
    }

    /// Manual changes count even if the last Save was told to leave them out, as that may have
    /// meant only "not yet".
    pub(crate) fn has_work_to_rescue(&self, unit: UnitView<'_>) -> bool {
        let has_changes = !(self.unsaved.edited.clone() & &unit.provenance.manual).is_empty();
        self.is_edited() || !self.typed.is_empty() || has_changes
    }

    pub(crate) fn rescue_copy(&self, unit: UnitView<'_>) -> RescueCopy {
        let mut show = self.show.clone().unwrap_or_else(EditableShow::untitled);
        let mut comments = String::new();
        for (&script, typed) in &self.typed {
            if !typed.mistakes.is_empty() || show.apply(&typed.to_edit(script)).is_err() {
                comments += &format!("\n# These actions were being typed for {script}:\n");
                let comment = |line: &str| format!("# {}\n", line.replace(char::is_control, " "));
                comments.extend(typed.lines().map(comment));
            }
        }
        // A part that the show has no room for must not cost the rest.
        let live = unit.state_without_all_off();
        for (script, values) in self.parts_to_store(unit, None) {
            let _ = show.store(script, &live, &values);
        }
        if !show.cues().is_empty() && !(unit.manual(Layer::Cue) & &self.unsaved.edited).is_empty() {
            let _ = add_uncaptured_mix(&mut show, UnitView { state: &live, ..unit });
        }
        let path = self.path().map(Path::to_owned).unwrap_or_default();
        RescueCopy { path, text: [show.file().text(), &comments].concat() }
    }
}

/// Cues build on the mix that a show opens with, so the mix gets a cue of its own, in a list that
/// is closed and so cannot fire.
fn add_uncaptured_mix(show: &mut EditableShow, unit: UnitView<'_>) -> Result<(), EditRefusal> {
    let is_free = |&list: &ListNumber| {
        show.file().show.lists.iter().all(|other| other.number != list)
            && show.cues().iter().all(|(key, _)| key.list != list)
    };
    let Some(list) = ListNumber::all().skip(1).find(is_free) else {
        return show.store(Script::Setup, unit.state, &unit.manual(Layer::Cue)).map(drop);
    };
    let key = CueKey { list, ..CueNumber::whole(1).into() };
    let mix = show.capture_whole_mix(unit.state, Time::ZERO);
    let actions = mix.iter().map(|command| Words(command).to_string()).collect();
    show.apply(&ShowEdit::AddCue { key, actions })?;
    for named in [Named::Cue(key), Named::List(list.index() as u8 + 1)] {
        show.apply(&ShowEdit::Name(named, UNCAPTURED.into()))?;
    }
    Ok(())
}

impl RescueCopy {
    /// Writes it beside the show's own file, or failing that in `folder`.
    pub(crate) fn write(&self, folder: &Path) -> Result<PathBuf, ShowError> {
        let beside = self.path.parent().and_then(|own| self.write_in(own).ok());
        beside.map_or_else(|| self.write_in(folder), Ok)
    }

    /// No file is replaced, and none is made twice.
    fn write_in(&self, folder: &Path) -> Result<PathBuf, ShowError> {
        let stem = self.path.file_stem().unwrap_or(UNTITLED.as_ref()).display();
        let is_twin = |path: &Path| text::read(path).is_ok_and(|text| text == self.text);
        let mut count = 1;
        loop {
            let path = folder.join(format!("{stem} (unsaved {count}).toml"));
            if !path.exists() {
                let written = text::replace(&path, &self.text);
                return written
                    .map(|()| path.clone())
                    .map_err(|error| ShowError::Unwritable(path, error));
            }
            if is_twin(&path) {
                return Ok(path);
            }
            count += 1;
        }
    }
}
