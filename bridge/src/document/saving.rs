//! Writes the show to its file, with what the designer has changed and nothing else.

use std::io;
use std::path::Path;

use haasbox_media::text;
use haasbox_show::{EditRefusal, EditableShow, Mistake, Script, ShowEdit, ShowError, UNTITLED};
use haasbox_unit::value::{Layer, Values};

use super::editing::Editing;
use super::{Contents, DocumentError, Fingerprint, ShowDocument, ToUnit, UnitView};

/// The text that there would be no need to save.
#[derive(Default)]
pub(super) struct SavedText {
    pub(super) text: String,
    pub(super) fingerprint: Fingerprint,
    /// Whether the file was found to hold a text from which the show is not known to have come.
    pub(super) has_unknown_origin: bool,
}

impl SavedText {
    pub(super) fn of(text: &str) -> Self {
        Self { text: text.into(), fingerprint: Fingerprint::of(text), has_unknown_origin: false }
    }

    pub(super) fn on_disk(path: &Path) -> Self {
        Self::of(&text::read(path).unwrap_or_default())
    }
}

impl ShowDocument {
    /// Whether saving might lose what another program has written to the file.
    pub fn has_changed_on_disk(&self) -> bool {
        let saved = &self.contents.saved;
        let is_known =
            |text: String| !saved.has_unknown_origin && text.trim_end() == saved.text.trim_end();
        self.path().is_some_and(|path| path.exists() && !text::read(path).is_ok_and(is_known))
    }

    pub(crate) fn save(
        &mut self,
        path: &Path,
        mix_to: Option<Script>,
        opening: u64,
        unit: UnitView<'_>,
        to_unit: &mut ToUnit,
    ) -> Result<(), ShowError> {
        if opening != self.opening {
            let reason = io::Error::other("another show was opened just then");
            return Err(ShowError::Unwritable(path.into(), reason));
        }
        let stored = self.editing(unit, to_unit, |editing| editing.prepare_to_save(path, mix_to));
        stored.map_err(|error| ShowError::Mistakes(path.into(), vec![mistake_of(error)]))?;

        let contents = &mut self.contents;
        let show = contents.show.get_or_insert_with(EditableShow::untitled);
        let written = text::replace(path, show.file().text());
        written.map_err(|error| ShowError::Unwritable(path.into(), error))?;
        contents.saved = SavedText::of(show.file().text());
        contents.path = std::path::absolute(path).unwrap_or_else(|_| path.into());
        let is_mix_stored = mix_to.is_some() || contents.cues().is_empty();
        contents.unsaved.declined =
            if is_mix_stored { Values::NONE } else { unit.manual(Layer::Cue) };

        self.revision += 1;
        Ok(())
    }
}

impl Editing<'_> {
    fn prepare_to_save(
        &mut self,
        path: &Path,
        mix_to: Option<Script>,
    ) -> Result<(), DocumentError> {
        self.end_gesture()?;
        self.commit_actions()?;
        if let Some(script) = self.contents.typed.keys().next() {
            self.notices
                .push(format!("What was typed for {script} has a mistake, so Save leaves it out."));
        }
        let parts = self.contents.parts_to_store(self.unit, mix_to);
        self.store("What saving has stored".into(), &parts)?;
        if self.contents.show.as_ref().is_none_or(|show| show.file().show.name == UNTITLED) {
            let stem = path.file_stem().unwrap_or_default();
            self.edit_show(&ShowEdit::Title(stem.to_string_lossy().into_owned()))?;
        }
        Ok(())
    }
}

impl Contents {
    /// A set-up cue begins by putting every setting back to the factory's, so a new one must state
    /// all that are in force, and not only those that have been changed.
    pub(super) fn settings_to_store(&self, unit: UnitView<'_>) -> (Script, Values) {
        let has_setup = self.show.as_ref().is_some_and(|show| show.file().show.setup.is_some());
        let manual = unit.manual(Layer::Settings);
        match self.path().is_some() && (has_setup || manual.is_empty()) {
            true => (Script::Setup, manual),
            false => (Script::Setup, Values::in_layers(&[Layer::Settings]) - &unit.provenance.cued),
        }
    }

    /// Where each layer's changes go. A show without cues is its mix, so that goes in unasked.
    pub(super) fn parts_to_store(
        &self,
        unit: UnitView<'_>,
        mix_to: Option<Script>,
    ) -> Vec<(Script, Values)> {
        // A show that has no file yet is to open as the unit is, however it came to be so.
        let changed = |layer| match self.path() {
            Some(_) => unit.manual(layer),
            None => Values::in_layers(&[layer]) - &unit.provenance.cued,
        };
        let mut parts = vec![(Script::Venue, changed(Layer::Venue)), self.settings_to_store(unit)];
        match mix_to {
            _ if self.cues().is_empty() => parts.push((Script::Setup, changed(Layer::Cue))),
            Some(script) => parts.push((script, unit.manual(Layer::Cue))),
            None => {}
        }
        parts
    }
}

fn mistake_of(error: DocumentError) -> Mistake {
    match error {
        DocumentError::Refused { reason: EditRefusal::Mistake(mistake), .. } => mistake,
        other => Mistake { line: 1, message: other.to_string() },
    }
}
