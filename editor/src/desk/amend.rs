//! Edits to the show's text, and its way to and from the disk.

use std::path::{Path, PathBuf};

use haasbox_bridge::disk::show::{EditError, Named, ShowEditor, ShowError, ShowFile};
use haasbox_unit::Command;

use super::history::Rewrite;
use super::{Desk, Edit, Loose, UNTITLED, Wish};

type Change = Box<dyn FnOnce(&mut ShowEditor) -> Result<(), EditError> + Send>;

/// A change to the show. Its commands go out at once, and its text waits for the end of the drag,
/// since a long show takes many frames to read.
pub(crate) struct Amendment {
    edit: Edit,
    change: Change,
}

impl Desk {
    /// Changes the show, which begins one if none is open.
    pub(crate) fn amend(
        &self,
        name: &str,
        change: impl FnOnce(&mut ShowEditor) -> Result<(), EditError> + Send + 'static,
    ) {
        self.amend_with(Edit { name: name.into(), before: Vec::new(), after: Vec::new() }, change);
    }

    /// Changes the show and the unit, in one step.
    pub(crate) fn amend_with(
        &self,
        edit: Edit,
        change: impl FnOnce(&mut ShowEditor) -> Result<(), EditError> + Send + 'static,
    ) {
        self.wish(Wish::Amend(Amendment { edit, change: Box::new(change) }));
    }

    /// An empty `name` takes the old one away.
    pub(crate) fn rename(&self, named: Named, name: String) {
        self.amend(&format!("The name \"{name}\""), move |show| {
            show.set_name(named, Some(name.as_str()).filter(|name| !name.is_empty()));
            Ok(())
        });
    }

    /// Whether the show's file lacks something that has been done.
    pub(crate) fn is_unsaved(&self) -> bool {
        self.document.is_edited() || self.loose != Loose::default()
    }

    /// Opens a show on a unit as at power-on. One with no file has an empty `path`.
    pub(crate) fn start(&mut self, path: &Path, file: ShowFile) {
        self.document.saved = file.text().into();
        self.bridge.start_afresh(path, file);
        self.forget_edits();
        self.take_own_show();
    }

    pub(crate) fn save(&mut self, path: &Path) -> Result<(), ShowError> {
        self.carry_out_wishes();
        self.finish_amendment();
        let file = self.document.editor().save(path)?;
        (self.document.saved, self.loose) = (file.text().into(), Loose::default());
        self.bridge.amend_show(path, file);
        self.take_own_show();
        Ok(())
    }

    /// Writes unsaved work to a new file: beside the show's own, or else in `folder`.
    pub(crate) fn rescue(&mut self, folder: &Path) -> Result<Option<PathBuf>, ShowError> {
        self.finish_amendment();
        if !self.is_unsaved() {
            return Ok(None);
        }
        let mix_too = self.loose.mix && self.document.cues().is_empty();
        if mix_too || self.loose.settings {
            self.store_setup(mix_too);
        }
        let own = self.document.path().map_or_else(|| folder.join(UNTITLED), Path::to_owned);
        let stem = own.file_stem().unwrap_or_default().display();
        let copy = |count| own.with_file_name(format!("{stem} (unsaved {count}).toml"));
        let path = (1..u32::MAX).map(copy).find(|path| !path.exists());
        path.map(|path| self.save(&path).map(|()| path)).transpose()
    }

    pub(super) fn forget_edits(&mut self) {
        (self.history, self.loose, self.amendment) = Default::default();
        self.document.opening += 1;
    }

    pub(super) fn begin_amendment(&mut self, mut new: Amendment) {
        match self.amendment.take_if(|old| old.edit.name == new.edit.name) {
            Some(old) => new.edit.before = old.edit.before,
            None => self.finish_amendment(),
        }
        self.send(new.edit.after.clone());
        self.amendment = Some(new);
    }

    pub(super) fn finish_amendment(&mut self) {
        let Some(Amendment { edit, change }) = self.amendment.take() else { return };
        let (old, mut new) = (self.text(), self.document.editor().clone());
        let changed = change(&mut new).map_err(|error| error.to_string());
        match changed.and_then(|()| new.check().map_err(|mut all| all.swap_remove(0).message)) {
            Ok(file) if file.text() == old && edit.before == edit.after => {}
            Ok(file) => {
                self.history.record_rewrite(edit, Rewrite::between(&old, file.text()));
                self.put(file);
            }
            Err(reason) => {
                self.log.problem = Some(format!("{} was not changed: {reason}", edit.name));
                self.send(edit.before);
            }
        }
    }

    /// Carries out an undo or a redo.
    pub(super) fn retrace(&mut self, (commands, rewrite): (Vec<Command>, Option<Rewrite>)) {
        if let Some(Ok(file)) = rewrite.map(|it| ShowFile::parse(it.apply(self.text()))) {
            self.put(file);
        }
        self.send(commands);
    }

    fn text(&self) -> String {
        let empty = || self.document.editor().check().map(|file| file.text().into());
        self.document.file().map_or_else(|| empty().unwrap_or_default(), |it| it.text().into())
    }

    fn put(&mut self, file: ShowFile) {
        self.bridge.amend_show(&self.document.path().map_or(PathBuf::new(), Path::to_owned), file);
        self.take_own_show();
    }

    fn take_own_show(&mut self) {
        self.document.take(self.bridge.show());
        // The outlook that is on its way still has the old show, and would seem to have opened it.
        self.coming = self.bridge.refresh(Box::default());
        self.host.show_changed();
    }
}
