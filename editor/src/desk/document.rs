//! The open show: its names, its cues in order, and whether its file is behind.

use std::cell::OnceCell;
use std::fmt;
use std::path::Path;
use std::sync::Arc;

use haasbox_bridge::OpenShow;
use haasbox_media::text;
use haasbox_show::{CueKey, Named, ShowEditor, ShowFile};
use haasbox_unit::show::{Action, Cue, ImageDefinition, Show};

/// The name of a show that has not been given one.
pub(crate) const UNTITLED: &str = "Untitled";

/// Stands for a show's text. Projects hold it, so it is FNV-1a and not the standard library's hash,
/// which may change.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Fingerprint(u64);

impl Fingerprint {
    fn of(text: &str) -> Self {
        let mix = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01B3);
        Self(text.trim_end().bytes().fold(0xCBF2_9CE4_8422_2325, mix))
    }

    pub(super) fn parse(text: &str) -> Option<Self> {
        u64::from_str_radix(text.strip_prefix('#')?, 16).ok().map(Self)
    }
}

impl fmt::Display for Fingerprint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{:016x}", self.0)
    }
}

#[derive(Default)]
pub(crate) struct Document {
    /// Changes whenever the show does.
    pub(crate) revision: u64,
    /// Changes whenever another show takes its place.
    pub(crate) opening: u64,
    open: Option<OpenShow>,
    /// The text that there would be no need to save.
    saved: String,
    saved_print: Fingerprint,
    /// Whether the file was found to hold a text from which the show is not known to have come.
    is_astray: bool,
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

    pub(super) fn setup(&self) -> Option<&Vec<Action>> {
        self.show()?.setup.as_ref()
    }

    pub(super) fn fingerprint(&self) -> Fingerprint {
        Fingerprint::of(self.file().map_or("", ShowFile::text))
    }

    pub(super) fn is_edited(&self) -> bool {
        self.file().is_some_and(|file| file.text().trim_end() != self.saved.trim_end())
    }

    /// What was in the file when the unsaved edits began, if there are any and that is known.
    pub(super) fn edited_from(&self) -> Option<Fingerprint> {
        (self.is_edited() && !self.is_astray).then_some(self.saved_print)
    }

    /// Whether saving might lose what another program has written to the file.
    pub(crate) fn has_changed_on_disk(&self) -> bool {
        let is_known = |text: String| !self.is_astray && text.trim_end() == self.saved.trim_end();
        self.path().is_some_and(|path| path.exists() && !text::read(path).is_ok_and(is_known))
    }

    /// Whether this is the very show that is `open`, and not one opened since.
    pub(super) fn is(&self, open: Option<&OpenShow>) -> bool {
        let identity = |open: &OpenShow| Arc::as_ptr(&open.file);
        self.open.as_ref().map(identity) == open.map(identity)
    }

    /// Takes a show that was opened from elsewhere. If it is not as its file is, either may be the
    /// newer, unless the file is still what the show was `edited_from`.
    pub(super) fn find(&mut self, open: Option<OpenShow>, edited_from: Option<Fingerprint>) {
        self.take(open);
        self.note_saved(&self.path().and_then(|path| text::read(path).ok()).unwrap_or_default());
        self.is_astray = self.is_edited() && edited_from != Some(self.saved_print);
    }

    pub(super) fn note_saved(&mut self, text: &str) {
        (self.saved, self.saved_print, self.is_astray) =
            (text.into(), Fingerprint::of(text), false);
    }

    pub(super) fn take(&mut self, open: Option<OpenShow>) {
        let key = |cue: &Cue| CueKey { list: cue.list, path: cue.path, number: cue.number };
        self.order = open.iter().flat_map(|it| &it.file.show.cues).map(key).zip(0..).collect();
        self.order.sort_unstable();
        (self.open, self.editor) = (open, OnceCell::new());
        self.revision += 1;
    }
}
