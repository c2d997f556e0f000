//! Edits to the show's text.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use haasbox_bridge::OpenShow;
use haasbox_show::{EditError, Named, ShowEditor, ShowFile};
use haasbox_unit::Command;

use super::history::Rewrite;
use super::loose::Storing;
use super::{Desk, Edit, Wish};

type Change = Box<dyn FnOnce(&mut ShowEditor) -> Result<(), EditError> + Send>;

/// A change to the show. Its commands go out at once, and its text waits for the end of the drag,
/// since a long show takes many frames to read.
pub(crate) struct Amendment {
    edit: Edit,
    change: Change,
    storing: Option<Storing>,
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
        self.wish(Wish::Amend(Amendment { edit, change: Box::new(change), storing: None }));
    }

    /// Writes what the unit is doing into the show. That counts as stored only if this is done.
    pub(super) fn amend_storing(
        &self,
        name: &str,
        storing: Storing,
        change: impl FnOnce(&mut ShowEditor) -> Result<(), EditError> + Send + 'static,
    ) {
        let edit = Edit { name: name.into(), before: Vec::new(), after: Vec::new() };
        self.wish(Wish::Amend(Amendment {
            edit,
            change: Box::new(change),
            storing: Some(storing),
        }));
    }

    /// An empty `name` takes the old one away.
    pub(crate) fn rename(&self, named: Named, name: String) {
        self.amend(&format!("The name \"{name}\""), move |show| {
            show.set_name(named, Some(name.as_str()).filter(|name| !name.is_empty()));
            Ok(())
        });
    }

    pub(crate) fn retitle(&self, title: String) {
        self.amend("The show's name", move |show| {
            show.set_title(&title);
            Ok(())
        });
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
        let Some(Amendment { edit, change, storing }) = self.amendment.take() else { return };
        let (old, mut new) = (self.text(), self.document.editor().clone());
        let storing = storing.map(|it| (it, self.document.setup().cloned()));
        let changed = change(&mut new).map_err(|error| error.to_string());
        match changed.and_then(|()| new.check().map_err(|mut all| all.swap_remove(0).message)) {
            Ok(file) if file.text() == old && edit.before == edit.after => {}
            Ok(file) => {
                self.history.record_rewrite(edit, Rewrite::between(&old, file.text()));
                self.put(file);
            }
            Err(reason) => {
                self.log.problem = Some(format!("{} was not changed: {reason}", edit.name));
                return self.send(edit.before);
            }
        }
        if let Some((storing, setup)) = storing {
            self.homes.store(storing, setup, &self.document, &mut self.loose);
        }
    }

    /// Carries out an undo or a redo.
    pub(super) fn retrace(&mut self, (commands, rewrite): (Vec<Command>, Option<Rewrite>)) {
        // In the order of the edit itself, so that the show finds its loudspeakers in place.
        self.send(commands);
        if let Some(Ok(file)) = rewrite.map(|it| ShowFile::parse(it.apply(self.text()))) {
            self.put(file);
        }
    }

    pub(super) fn text(&self) -> String {
        let empty = || self.document.editor().check().map(|file| file.text().into());
        self.document.file().map_or_else(|| empty().unwrap_or_default(), |it| it.text().into())
    }

    fn put(&mut self, file: ShowFile) {
        self.put_at(&self.document.path().map_or(PathBuf::new(), Path::to_owned), file);
    }

    /// A show that has been opened since the last frame stays open. The edit is then the desk's
    /// alone, to be set aside with the rest.
    pub(super) fn put_at(&mut self, path: &Path, file: ShowFile) {
        let open = if self.document.is(self.bridge.show().as_ref()) {
            self.bridge.amend_show(path, file);
            self.bridge.show()
        } else {
            Some(OpenShow { path: path.into(), file: Arc::new(file) })
        };
        self.take_own_show(open);
    }

    pub(super) fn take_own_show(&mut self, open: Option<OpenShow>) {
        self.document.take(open);
        self.homes.check(&self.document, &mut self.loose);
        self.typed
            .get_mut()
            .retain(|cue, _| cue.is_none_or(|key| self.document.cue(key).is_some()));
        // The outlook that is on its way still has the old show, and would seem to have opened it.
        self.coming = self.bridge.refresh(Box::default());
        self.host.show_changed();
    }
}
