//! What the show's file lacks.

use haasbox_show::CaptureScope;
use haasbox_unit::value::{Layer, Provenance, Values};
use haasbox_unit::{State, Time};

use super::saving::SavedText;
use super::{Contents, Fingerprint, ShowDocument, ToUnit, UnitView};

/// What a project keeps of unsaved work, besides the show's text and the unit's values.
#[derive(Clone, Debug, Default)]
pub(crate) struct UnsavedRecord {
    /// The values that were changed in the editor, and not by other equipment. Only these are worth
    /// a rescue file.
    pub(crate) edited: Values,
    /// The manual changes that the user has chosen to leave out of the file.
    pub(crate) declined: Values,
    /// What was in the file when the edits of the text began, if that is known.
    pub(crate) edited_from: Option<Fingerprint>,
}

impl UnsavedRecord {
    pub(super) fn note_edited(&mut self, values: &Values) {
        self.edited |= &(storable() & values);
        self.declined -= values;
    }
}

fn storable() -> Values {
    Values::in_layers(&[Layer::Venue, Layer::Settings, Layer::Cue])
}

/// A summary of what a show's file lacks. Projects of release 0.1 hold this and no more.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct UnsavedChanges {
    /// Levels, mutes, delays or positions have been changed in the editor.
    mix: bool,
    /// So have EQ, the reverbs, the panner, who is in which group, or the like.
    settings: bool,
    edited_from: Option<Fingerprint>,
    is_loaded: bool,
}

impl UnsavedChanges {
    /// As text.
    pub fn save(self) -> String {
        let flags = [(self.mix, "mix"), (self.settings, "settings")];
        let words = flags.into_iter().filter(|flag| flag.0).map(|flag| flag.1.to_owned());
        words.chain(self.edited_from.map(|print| print.to_string())).collect::<Vec<_>>().join(" ")
    }

    /// Reads that text from a project, for [`Bridge::restore_unsaved`](crate::Bridge::restore_unsaved).
    pub fn load(text: &str) -> Self {
        let has = |word| text.split(' ').any(|own| own == word);
        let edited_from = text.split(' ').find_map(Fingerprint::parse);
        Self { mix: has("mix"), settings: has("settings"), edited_from, is_loaded: true }
    }

    /// Whether it has come from [`UnsavedChanges::load`].
    pub fn is_loaded(self) -> bool {
        self.is_loaded
    }
}

impl ShowDocument {
    /// Whether the show's file lacks anything that has been done.
    pub fn is_unsaved(&self, provenance: &Provenance) -> bool {
        let contents = &self.contents;
        contents.is_edited()
            || !contents.typed.is_empty()
            || !contents.unsaved_values(provenance).is_empty()
    }

    /// Whether no show is open and the unit is as it was made. A plugin starts with levels that a
    /// show would have to store, but they are nobody's work.
    pub fn is_untouched(&self, state: &State) -> bool {
        self.file().is_none() && !self.has_typed_actions() && state.commands() == self.first_state
    }

    /// Whether there are manual changes to the mix that the user has not been asked about.
    pub fn has_unsaved_mix(&self, provenance: &Provenance) -> bool {
        !(self.contents.unsaved_values(provenance) & &Values::in_layers(&[Layer::Cue])).is_empty()
    }

    /// The summary of what is unsaved.
    pub fn unsaved_changes(&self, provenance: &Provenance) -> UnsavedChanges {
        let (edited, mix) = (self.contents.edited_values(provenance), CaptureScope::mix());
        UnsavedChanges {
            mix: !(edited.clone() & &mix).is_empty(),
            settings: !(edited - &mix).is_empty(),
            edited_from: self.contents.edited_from(),
            is_loaded: false,
        }
    }

    pub(crate) fn unsaved_record(&self) -> UnsavedRecord {
        UnsavedRecord { edited_from: self.contents.edited_from(), ..self.contents.unsaved.clone() }
    }

    /// Goes on from where a project left off. If its show is not as the file is, either may be the
    /// newer, unless the file is still what the edits began from.
    pub(crate) fn resume(&mut self, record: UnsavedRecord) {
        let contents = &mut self.contents;
        contents.saved = contents.path().map_or_else(SavedText::default, SavedText::on_disk);
        contents.saved.has_unknown_origin =
            contents.is_edited() && record.edited_from != Some(contents.saved.fingerprint);
        contents.unsaved = record;
    }

    /// Takes what a project of release 0.1 says is unsaved. That does not say which values, so they
    /// are taken to be those that the show does not account for.
    pub(crate) fn restore_unsaved(
        &mut self,
        summary: UnsavedChanges,
        unit: UnitView<'_>,
    ) -> ToUnit {
        let contents = &mut self.contents;
        contents.saved.has_unknown_origin &=
            summary.edited_from != Some(contents.saved.fingerprint);
        let mut to_unit = ToUnit::default();
        if contents.unsaved.edited.is_empty() && (summary.mix || summary.settings) {
            let mut values = if summary.settings { storable() } else { Values::NONE };
            values = match summary.mix {
                true => values | &CaptureScope::mix(),
                false => values - &CaptureScope::mix(),
            };
            let (live, shows) =
                (unit.state_without_all_off(), contents.state_without_changes(unit));
            let manual = live.values_named_by(&shows.diff(&live, &values, Time::ZERO));
            contents.unsaved.note_edited(&manual);
            to_unit
                .provenance
                .push((manual.clone(), Provenance { manual, ..Provenance::default() }));
        }
        to_unit
    }
}

impl Contents {
    pub(super) fn is_edited(&self) -> bool {
        self.text().trim_end() != self.saved.text.trim_end()
    }

    fn edited_from(&self) -> Option<Fingerprint> {
        (self.is_edited() && !self.saved.has_unknown_origin).then_some(self.saved.fingerprint)
    }

    fn unsaved_values(&self, provenance: &Provenance) -> Values {
        (storable() & &provenance.manual) - &self.unsaved.declined
    }

    fn edited_values(&self, provenance: &Provenance) -> Values {
        self.unsaved_values(provenance) & &self.unsaved.edited
    }
}
