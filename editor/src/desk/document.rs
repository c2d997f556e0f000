//! The open show: its names, its cues in order, and whether its file is behind.

use std::cell::OnceCell;
use std::path::Path;
use std::sync::Arc;

use haasbox_bridge::OpenShow;
use haasbox_bridge::disk::show::{CueKey, Named, ShowEditor, ShowFile};
use haasbox_bridge::disk::text;
use haasbox_unit::show::{Cue, ImageDefinition, Show};

/// The name of a show that has not been given one.
pub(crate) const UNTITLED: &str = "Untitled";

#[derive(Default)]
pub(crate) struct Document {
    /// Changes whenever the show does.
    pub(crate) revision: u64,
    /// Changes whenever another show takes its place.
    pub(crate) opening: u64,
    open: Option<OpenShow>,
    /// The text that there would be no need to save.
    pub(super) saved: String,
    /// Each cue and its place in the file, by list, path and number.
    order: Vec<(CueKey, usize)>,
    editor: OnceCell<ShowEditor>,
}

impl Document {
    pub(crate) fn file(&self) -> Option<&ShowFile> {
        self.open.as_ref().map(|open| &*open.file)
    }

    pub(crate) fn show(&self) -> Option<&Show> {
        self.file().map(|file| &file.show)
    }

    /// Its file, unless it has never been saved.
    pub(crate) fn path(&self) -> Option<&Path> {
        self.open.as_ref().map(|open| open.path.as_path()).filter(|path| path.parent().is_some())
    }

    /// Its text, or that of an empty show if none is open.
    pub(crate) fn editor(&self) -> &ShowEditor {
        self.editor
            .get_or_init(|| self.file().map_or_else(|| ShowEditor::new(UNTITLED), ShowEditor::of))
    }

    /// What people call something, or nothing.
    pub(crate) fn name(&self, named: Named) -> &str {
        self.file().and_then(|file| file.names.get(&named)).map_or("", String::as_str)
    }

    pub(crate) fn cues(&self) -> &[(CueKey, usize)] {
        &self.order
    }

    pub(crate) fn cue(&self, key: CueKey) -> Option<&Cue> {
        let place = self.order.binary_search_by_key(&key, |&(key, _)| key).ok()?;
        self.show()?.cues.get(self.order[place].1)
    }

    pub(crate) fn images(&self) -> &[ImageDefinition] {
        self.show().map_or(&[], |show| &show.images)
    }

    pub(super) fn is_edited(&self) -> bool {
        self.file().is_some_and(|file| file.text().trim_end() != self.saved.trim_end())
    }

    /// Whether another program has changed the file since it was opened or saved.
    pub(crate) fn has_changed_on_disk(&self) -> bool {
        let text = self.path().and_then(|path| text::read(path).ok());
        text.is_some_and(|text| text.trim_end() != self.saved.trim_end())
    }

    /// Follows a show that was opened from elsewhere. Returns whether there was one.
    pub(super) fn follow(&mut self, open: Option<&OpenShow>) -> bool {
        let identity = |open: &OpenShow| Arc::as_ptr(&open.file);
        let is_new = self.open.as_ref().map(identity) != open.map(identity);
        if is_new {
            self.take(open.cloned());
            // A project's copy may hold edits that never reached the file.
            self.saved = self.path().and_then(|path| text::read(path).ok()).unwrap_or_default();
        }
        is_new
    }

    pub(super) fn take(&mut self, open: Option<OpenShow>) {
        let key = |cue: &Cue| CueKey { list: cue.list, path: cue.path, number: cue.number };
        self.order = open.iter().flat_map(|it| &it.file.show.cues).map(key).zip(0..).collect();
        self.order.sort_unstable();
        (self.open, self.editor) = (open, OnceCell::new());
        self.revision += 1;
    }
}
