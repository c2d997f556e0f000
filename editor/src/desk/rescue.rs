//! Keeps unsaved work in a file of its own, when there is no chance to ask about it.

use std::fs;
use std::path::{Path, PathBuf};

use haasbox_bridge::SettingsFile;
use haasbox_media::text;
use haasbox_show::{ShowEditor, ShowError, ShowFile};

use super::document::{Document, Fingerprint};
use super::{Desk, UNTITLED, typed};

/// A show with all that is unsaved written into it.
pub(super) struct Draft {
    /// The show as the unit had it.
    of: Fingerprint,
    /// The show's own file, or nothing.
    path: PathBuf,
    text: String,
}

impl Draft {
    /// As a host keeps it.
    pub(super) fn save(&self) -> String {
        let path = self.path.to_string_lossy().replace('\n', " ");
        format!("{}\n{path}\n{}", self.of, self.text)
    }

    pub(super) fn load(text: &str) -> Option<Self> {
        let mut parts = text.splitn(3, '\n');
        let of = Fingerprint::parse(parts.next()?)?;
        Some(Self { of, path: parts.next()?.into(), text: parts.next()?.into() })
    }

    /// Two shows can have the same text, as new ones do.
    pub(super) fn is_of(&self, document: &Document) -> bool {
        self.of == document.fingerprint() && self.path == document.path().unwrap_or(Path::new(""))
    }

    /// Writes it beside the show's own file, or failing that in `folder`.
    fn write(&self, folder: &Path) -> Result<PathBuf, ShowError> {
        let beside = self.path.parent().and_then(|own| self.write_in(own).ok());
        beside.map_or_else(|| self.write_in(folder), Ok)
    }

    /// No file is replaced, and none is made twice.
    fn write_in(&self, folder: &Path) -> Result<PathBuf, ShowError> {
        let stem = self.path.file_stem().unwrap_or(UNTITLED.as_ref()).display();
        let named = |count: u32| folder.join(format!("{stem} (unsaved {count}).toml"));
        let is_twin = |path: &Path| text::read(path).is_ok_and(|it| it == self.text);
        let mut count = 1;
        while named(count).exists() {
            if is_twin(&named(count)) {
                return Ok(named(count));
            }
            count += 1;
        }
        let path = named(count);
        match ShowFile::parse(self.text.clone()) {
            Ok(file) => ShowEditor::of(&file).save(&path).map(|_| path),
            Err(mistakes) => Err(ShowError::Mistakes(path, mistakes)),
        }
    }
}

impl Desk {
    /// Writes unsaved work to a new file: beside the show's own, or else in `folder`.
    pub(crate) fn rescue(&mut self, folder: &Path) -> Result<Option<PathBuf>, ShowError> {
        self.finish_amendment();
        self.wait_for_unit();
        self.draft().map(|draft| draft.write(folder)).transpose()
    }

    /// Rescues unsaved work from a show that is being replaced, and tells the user.
    pub(super) fn set_aside(&mut self) {
        self.finish_amendment();
        self.draft().inspect(|draft| self.keep(draft));
    }

    /// Beside the settings is where a show goes that has no folder of its own.
    pub(crate) fn own_folder(&self) -> PathBuf {
        let settings = self.bridge.settings_file().cloned().unwrap_or_else(SettingsFile::users);
        settings.path().with_file_name("")
    }

    pub(super) fn keep(&mut self, draft: &Draft) {
        let folder = self.own_folder();
        // If this fails, so will the writing.
        let _ = fs::create_dir_all(&folder);
        let written = draft.write(&folder).or_else(|_| draft.write_in(&std::env::temp_dir()));
        self.log.notices.push(match written {
            Ok(path) => format!("The show was replaced. Its unsaved work is in {}", path.display()),
            Err(error) => format!("The show was replaced, and its unsaved work is lost: {error}"),
        });
    }

    /// `None` if nothing is unsaved.
    pub(super) fn draft(&self) -> Option<Draft> {
        if !self.is_unsaved() {
            return None;
        }
        let mut show = self.document.editor().clone();
        let comments = typed::write_all(&self.typed.borrow(), &mut show);
        self.store_loose(&mut show);
        let text = show.check().map_or_else(|_| self.text(), |file| file.text().into()) + &comments;
        let path = self.document.path().map(Path::to_owned).unwrap_or_default();
        Some(Draft { of: self.document.fingerprint(), path, text })
    }
}
