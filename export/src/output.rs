//! The project's file, and the copies of stems that go beside it. Nothing is replaced unasked.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::{fs, io};

use haasbox_media::audio::{Reader, Writer};
use haasbox_media::file::{AtomicFile, folder_of, real_path};
use haasbox_media::stream::convert;
use haasbox_unit::{Channel, SampleRate};

use crate::note::Notes;
use crate::stem::Stem;
use crate::{ExportError, Format, names};

pub(crate) struct Output {
    path: PathBuf,
    may_replace: bool,
}

impl Output {
    /// Checks that `path` is free, or is a project of this format that the user has given up.
    pub(crate) fn check(
        path: &Path,
        format: Format,
        may_replace: bool,
        notes: &mut Notes,
    ) -> Result<Self, ExportError> {
        let has_extension = |path: &Path| {
            path.extension().is_some_and(|own| own.eq_ignore_ascii_case(format.extension()))
        };
        let output = Self { path: path.into(), may_replace };
        if holds_work(path) && !has_extension(&real_path(path)) {
            return Err(ExportError::OtherKind(path.into(), format));
        }
        output.check_free(path)?;
        if !has_extension(path) {
            let (host, extension) = (format.host(), format.extension());
            notes.warn(format!("{host} looks for a name that ends in .{extension}"));
        }
        Ok(output)
    }

    /// The project's name without its extension.
    pub(crate) fn title(&self) -> String {
        names::printable(&self.path.file_stem().map(OsStr::to_string_lossy).unwrap_or_default())
    }

    /// The folder that holds the project, from the root.
    pub(crate) fn folder(&self) -> PathBuf {
        real_path(folder_of(&self.path))
    }

    /// Begins the project's file.
    pub(crate) fn begin(&self) -> Result<AtomicFile, ExportError> {
        self.begin_file(&self.path)
    }

    /// Writes the whole of the project's file.
    pub(crate) fn write(&self, contents: impl AsRef<[u8]>) -> Result<(), ExportError> {
        self.begin()?.commit_with(contents).map_err(|error| self.unwritable(error))
    }

    pub(crate) fn unwritable(&self, error: impl Into<io::Error>) -> ExportError {
        ExportError::Unwritable(self.path.clone(), error.into())
    }

    /// Copies the stem of `input` into a folder beside the project, as a WAV file at `rate`.
    pub(crate) fn copy(
        &self,
        stem: &Stem,
        input: Channel,
        rate: SampleRate,
    ) -> Result<Stem, ExportError> {
        let folder = folder_of(&self.path).join(format!("{} stems", plain(&self.title())));
        let path = folder.join(format!("{input} {}.wav", plain(&stem.label())));
        self.check_free(&path)?;
        // A file that no export has made is not the project's to replace.
        if holds_work(&path) && (!Writer::has_written(&path) || real_path(&path) == stem.path) {
            return Err(ExportError::Unwritable(path, io::ErrorKind::AlreadyExists.into()));
        }
        let file = self.begin_file(&path)?;
        let writer = Writer::within(&file, &path, stem.channels, rate)?;
        let frames = convert(&mut Reader::open(&stem.path)?, 0..stem.channels, rate, writer)?;
        file.commit().map_err(|error| ExportError::Unwritable(path.clone(), error))?;
        Ok(Stem { path: real_path(&path), channels: stem.channels, rate, frames })
    }

    fn check_free(&self, path: &Path) -> Result<(), ExportError> {
        match holds_work(path) && !self.may_replace {
            true => Err(ExportError::Exists(path.into())),
            false => Ok(()),
        }
    }

    fn begin_file(&self, path: &Path) -> Result<AtomicFile, ExportError> {
        let begin = || {
            fs::create_dir_all(folder_of(path))?;
            // A file that has appeared since the check is as safe as one that was there before.
            match self.may_replace || path.exists() && !holds_work(path) {
                true => AtomicFile::replacing(path),
                false => AtomicFile::adding(path),
            }
        };
        begin().map_err(|error| ExportError::Unwritable(path.into(), error))
    }
}

fn holds_work(path: &Path) -> bool {
    path.metadata().is_ok_and(|file| file.is_file() && file.len() > 0)
}

/// A name that every system takes for a file's, and that every format can quote.
pub(crate) fn plain(name: &str) -> String {
    name.replace(['/', '\\', ':', '*', '?', '"', '<', '>', '|', '`'], "_")
}
