//! Carries out what the user does to the document, each time as one step that can be undone.

use std::sync::Arc;

use haasbox_protocol::words::Words;
use haasbox_show::{Change, EditRefusal, EditableShow, ProvenanceChange};
use haasbox_show::{Rewrite, Script, ShowEdit, ShowFile, Step};

use haasbox_unit::value::{Layer, Provenance, Values};

use super::gesture::Gesture;
use super::manual::LastCapture;
use super::{Contents, DocumentEdit, DocumentError, ShowDocument, ToUnit, TypedActions, UnitView};

impl ShowDocument {
    /// Carries out an edit. `to_unit` must be sent even if it fails, since it may have ended a
    /// gesture first.
    pub(crate) fn edit(
        &mut self,
        edit: DocumentEdit,
        opening: u64,
        unit: UnitView<'_>,
        to_unit: &mut ToUnit,
    ) -> Result<(), DocumentError> {
        if opening != self.opening && edit.is_for_one_show() {
            return Err(DocumentError::Replaced);
        }
        let result = self.editing(unit, to_unit, |editing| editing.carry_out(edit));
        let Contents { show, typed, .. } = &mut self.contents;
        let has_cue = |key| show.as_ref().is_some_and(|show| show.cue(key).is_some());
        typed.retain(|&script, _| !matches!(script, Script::Cue(key) if !has_cue(key)));
        result
    }

    pub(super) fn editing<T>(
        &mut self,
        unit: UnitView<'_>,
        to_unit: &mut ToUnit,
        work: impl FnOnce(&mut Editing<'_>) -> T,
    ) -> T {
        let Self { contents, revision, notices, .. } = self;
        let result = work(&mut Editing { contents, revision, notices, unit, to_unit });
        notices.dedup();
        result
    }
}

/// One edit in progress.
pub(super) struct Editing<'a> {
    pub(super) contents: &'a mut Contents,
    pub(super) revision: &'a mut u64,
    pub(super) notices: &'a mut Vec<String>,
    pub(super) unit: UnitView<'a>,
    pub(super) to_unit: &'a mut ToUnit,
}

impl Editing<'_> {
    fn carry_out(&mut self, edit: DocumentEdit) -> Result<(), DocumentError> {
        let goes_on = |gesture: &Gesture| matches!(&edit, DocumentEdit::Change(change) if change.name == gesture.change.name);
        if !self.contents.gesture.as_ref().is_some_and(goes_on) {
            self.end_gesture()?;
        }
        match edit {
            DocumentEdit::Change(change) => self.change(change, true),
            DocumentEdit::Command(command) => {
                let name = Words(&command).to_string();
                self.change(Change { name, before: Vec::new(), after: vec![command] }, false);
            }
            DocumentEdit::EndGesture => {}
            DocumentEdit::Show(edit) => self.edit_show(&edit)?,
            DocumentEdit::TypeActions(script, text) => {
                let mistakes = ShowFile::check_actions(&text);
                self.contents.typed.insert(script, TypedActions { text, mistakes });
            }
            DocumentEdit::RevertActions(script) => _ = self.contents.typed.remove(&script),
            DocumentEdit::CommitActions => self.commit_actions()?,
            DocumentEdit::Capture { key, scope, fade } => self.capture(key, scope, fade)?,
            DocumentEdit::StoreManual(script) => self.store_manual(script)?,
            DocumentEdit::StoreMixInSetup => {
                let mix = Values::in_layers(&[Layer::Cue]);
                self.store("The stored set-up".into(), &[(Script::Setup, mix)])?;
            }
            DocumentEdit::PrepareForReset => self.prepare_for_reset()?,
            DocumentEdit::ReleaseManual => self.release_manual(),
            DocumentEdit::Undo => self.undo()?,
            DocumentEdit::Redo => self.redo()?,
            DocumentEdit::DismissNotice => _ = self.notices.pop(),
        }
        Ok(())
    }

    pub(super) fn edit_show(&mut self, edit: &ShowEdit) -> Result<(), DocumentError> {
        let name = edit.to_string();
        let (warning, rewrite) = self.rewrite(&name, |show| show.apply(edit))?;
        self.notices.extend(warning);
        let mut provenance = None;
        match *edit {
            ShowEdit::Renumber { from, to } => {
                let typed = self.contents.typed.remove(&Script::Cue(from));
                self.contents.typed.extend(typed.map(|typed| (Script::Cue(to), typed)));
                if let Some(last) =
                    self.contents.last_capture.as_mut().filter(|last| last.key == from)
                {
                    last.key = to;
                }
            }
            // If the unit's mix has just been captured as this cue, it is a manual change again.
            ShowEdit::RemoveCue(key) => {
                let is_it = |last: &mut LastCapture| last.key == key && last.is_current(self.unit);
                if let Some(LastCapture { values, .. }) = self.contents.last_capture.take_if(is_it)
                {
                    let after = Provenance { manual: values.clone(), ..Provenance::default() };
                    provenance = Some(self.set_provenance(values, after));
                }
            }
            _ => {}
        }
        self.record(name, rewrite, provenance);
        Ok(())
    }

    pub(super) fn commit_actions(&mut self) -> Result<(), DocumentError> {
        let is_valid = |typed: &TypedActions| typed.mistakes.is_empty();
        let valid = self.contents.typed.iter().filter(|(_, typed)| is_valid(typed));
        let edits: Vec<_> = valid.map(|(&script, typed)| (script, typed.to_edit(script))).collect();
        for (script, edit) in edits {
            self.edit_show(&edit)?;
            self.contents.typed.remove(&script);
        }
        Ok(())
    }

    /// Changes the show's text, wholly or not at all. A show is begun if that changes anything.
    pub(super) fn rewrite<T>(
        &mut self,
        name: &str,
        change: impl FnOnce(&mut EditableShow) -> Result<T, EditRefusal>,
    ) -> Result<(T, Option<Rewrite>), DocumentError> {
        let mut untitled = None;
        let show = match &mut self.contents.show {
            Some(show) => show,
            None => untitled.insert(EditableShow::untitled()),
        };
        let old: Arc<str> = show.file().shared_text();
        let result = change(show).map_err(|reason| {
            if show.file().text() != &*old {
                // This cannot fail, since the show had that text a moment ago.
                let _ = show.set_text(old.to_string());
            }
            DocumentError::Refused { name: name.into(), reason }
        })?;
        let rewrite = Rewrite::between(&old, show.file().text());
        if rewrite.is_some() {
            self.contents.show = self.contents.show.take().or(untitled);
            *self.revision += 1;
        }
        Ok((result, rewrite))
    }

    pub(super) fn record(
        &mut self,
        name: String,
        rewrite: Option<Rewrite>,
        provenance: Option<Box<ProvenanceChange>>,
    ) {
        if rewrite.is_some() || provenance.is_some() {
            let change = Change { name, ..Change::default() };
            self.contents.history.record(Step { change, rewrite, provenance });
        }
    }

    pub(super) fn set_provenance(
        &mut self,
        values: Values,
        after: Provenance,
    ) -> Box<ProvenanceChange> {
        self.contents.unsaved.note_edited(&(after.manual.clone() & &values));
        self.to_unit.provenance.push((values.clone(), after.clone()));
        ProvenanceChange { values, before: self.unit.provenance.clone(), after }.into()
    }
}

impl TypedActions {
    pub(super) fn lines(&self) -> impl Iterator<Item = &str> {
        self.text.lines().map(str::trim).filter(|line| !line.is_empty())
    }

    pub(super) fn to_edit(&self, script: Script) -> ShowEdit {
        ShowEdit::Actions { script, actions: self.lines().map(str::to_owned).collect() }
    }
}
