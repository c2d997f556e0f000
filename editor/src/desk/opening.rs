//! A show's way to and from the disk, and what follows when another takes its place.

use std::path::Path;

use haasbox_bridge::{OpenShow, UiSnapshot};
use haasbox_show::{ShowError, ShowFile};

use super::rescue::Draft;
use super::{Desk, Loose};

impl Desk {
    /// Whether the show's file lacks something that has been done.
    pub(crate) fn is_unsaved(&self) -> bool {
        let is_loose = self.loose.mix || self.loose.settings;
        is_loose || self.document.is_edited() || !self.typed.borrow().is_empty()
    }

    /// Opens a show on a unit as at power-on. One with no file has an empty `path`.
    pub(crate) fn start(&mut self, path: &Path, file: ShowFile) {
        self.document.note_saved(file.text());
        self.bridge.start_afresh(path, file);
        self.forget_edits();
        self.take_own_show(self.bridge.show());
    }

    /// A mix that has not been stored is given up.
    pub(crate) fn save(&mut self, path: &Path) -> Result<(), ShowError> {
        self.carry_out_wishes();
        self.finish_amendment();
        let file = self.document.editor().save(path)?;
        // Writing may tidy a text that has never been edited, and so move what a redo would change.
        if file.text() != self.text() {
            self.history.forget_undone();
        }
        self.document.note_saved(file.text());
        self.put_at(path, file);
        self.loose.mix = false;
        Ok(())
    }

    /// Follows the show in the bridge's next outlook, while the desk still has the last.
    pub(super) fn follow_show(&mut self, next: &UiSnapshot) {
        let kept = self.host.loose();
        let had_seen_unit = std::mem::replace(&mut self.has_seen_unit, true);
        if kept.is_loaded {
            // The outlook may be older than the project.
            self.forget_edits();
            self.take_over(self.bridge.show(), kept);
        } else if !had_seen_unit {
            self.take_over(next.show().cloned(), kept);
        } else if !self.document.is(next.show()) {
            self.set_aside();
            self.forget_edits();
            self.document.find(next.show().cloned(), None);
        }
    }

    /// Tells the host of a change in what is unsaved, since it may save its project at any time.
    pub(super) fn tell_of_loose(&mut self) {
        let loose = Loose { edited_from: self.document.edited_from(), ..self.loose };
        if self.has_seen_unit && self.told.replace(loose) != Some(loose) {
            self.host.keep_loose(loose);
        }
    }

    /// Leaves the next window what it needs. The show may be replaced before there is one.
    pub(super) fn hand_over(&mut self) {
        // What is with the host is newer than this window if it has come with a project.
        if !self.has_seen_unit || self.host.loose().is_loaded {
            return;
        }
        self.wishes.take();
        if self.loose.mix || self.loose.settings {
            self.wait_for_unit();
        }
        for (cue, (text, _)) in self.typed.take().into_iter().filter(|it| it.1.1.is_empty()) {
            self.write_actions(cue, &text);
        }
        self.act(false);
        if let Some(draft) = self.draft() {
            self.host.keep_draft(draft.save());
        }
    }

    /// Goes on from where an earlier window, perhaps in a saved project, left off.
    fn take_over(&mut self, open: Option<OpenShow>, kept: Loose) {
        self.document.find(open, kept.edited_from);
        let draft = self.host.take_draft().and_then(|text| Draft::load(&text));
        match draft.filter(|draft| !draft.is_of(&self.document)) {
            Some(draft) => {
                self.keep(&draft);
                self.host.show_changed();
            }
            None => {
                self.loose.mix |= kept.mix;
                self.loose.settings |= kept.settings;
            }
        }
        self.told = None;
        self.tell_of_loose();
    }

    fn forget_edits(&mut self) {
        (self.history, self.loose, self.homes, self.amendment, self.typed) = Default::default();
        self.document.opening += 1;
    }
}
