//! COPY DRIVE. It only ever adds files, and a file that it adds is whole.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use haasbox_unit::device::Drive;

use super::drives::BACKUP_FOLDER;
use super::probe::{has_extension, is_show};
use super::walk::{FoundFile, is_in_audio_folder, walk};
use super::{Drives, NUMBERS_FILE};
use crate::audio::has_audio_extension;
use crate::file::{AtomicFile, NearlyFull, SpaceGuard, Stamp, folder_of};
use crate::shared::DiskShared;
use crate::text;

/// The bytes that are copied or compared between two checks of whether the show has been closed.
const PIECE_BYTES: u64 = 1 << 20;
/// The extensions that a show's floor plan may have.
const PICTURE_EXTENSIONS: [&str; 3] = ["png", "jpg", "jpeg"];

/// Which of a drive's files are copied.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CopyScope {
    /// Every file, in every folder.
    Everything,
    /// Only what the unit itself reads: its shows, its sounds, their numbers, and floor plans.
    ShowFiles,
}

#[derive(Debug, thiserror::Error)]
enum CopyError {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error(transparent)]
    NearlyFull(#[from] NearlyFull),
    #[error("{0} is a link, and is not followed")]
    Link(PathBuf),
    #[error("the show has been closed")]
    Closed,
    #[error("it is still being written")]
    Changed,
}

impl CopyError {
    /// Whether the other files would fail too.
    fn is_final(&self) -> bool {
        match self {
            Self::Io(error) => error.kind() == ErrorKind::StorageFull,
            Self::NearlyFull(_) | Self::Closed => true,
            Self::Link(_) | Self::Changed => false,
        }
    }
}

enum Outcome {
    Added,
    Same,
    Different,
}

pub(super) struct DriveCopy {
    from: PathBuf,
    to: PathBuf,
    scope: CopyScope,
    space: SpaceGuard,
    closing: Arc<AtomicBool>,
}

impl DriveCopy {
    pub(super) fn new(
        drives: &Drives,
        from: Drive,
        scope: CopyScope,
        closing: Arc<AtomicBool>,
    ) -> Self {
        let to = if from == Drive::Main { Drive::Backup } else { Drive::Main };
        let [from, to] = [from, to].map(|drive| drives.path(drive).to_owned());
        Self { space: SpaceGuard::new(&to), from, to, scope, closing }
    }

    pub(super) fn run(mut self, shared: &DiskShared) {
        if let Err(error) = fs::read_dir(&self.from) {
            return shared.problem(format!("cannot copy {}: {error}", self.from.display()));
        }
        let to = self.to.display().to_string();
        let (mut added, mut different) = (0, Vec::new());
        for name in self.names() {
            match self.copy(&name) {
                Ok(Outcome::Added) => added += 1,
                Ok(Outcome::Different) if name != NUMBERS_FILE => different.push(name),
                Ok(Outcome::Different | Outcome::Same) => {}
                Err(error) => {
                    shared.problem(format!("cannot copy {name} to {to}: {error}"));
                    if error.is_final() {
                        break;
                    }
                }
            }
        }
        if !different.is_empty() {
            let names = different.join(", ");
            shared.problem(format!("{to} keeps its own, different version of {names}"));
        }
        shared.notice(match self.scope {
            CopyScope::Everything => format!("files copied to {to}: {added}"),
            CopyScope::ShowFiles => {
                format!("shows, sounds and their files copied to {to}: {added}")
            }
        });
    }

    /// The files to copy, by their paths from the drive's folder.
    fn names(&self) -> Vec<String> {
        let is_everything = self.scope == CopyScope::Everything;
        let is_other_drive = |name: &str| name == BACKUP_FOLDER || self.from.join(name) == self.to;
        let enters =
            |name: &str| (is_everything || is_in_audio_folder(name)) && !is_other_drive(name);
        let files = walk(&self.from, enters).into_iter();
        let names = files.filter_map(|FoundFile { name, stamp }| stamp.and(Some(name))).collect();
        if is_everything { names } else { self.show_files_among(names) }
    }

    fn show_files_among(&self, mut names: Vec<String>) -> Vec<String> {
        let is_show = |name: &str| {
            !name.contains('/') && has_extension(name, "toml") && is_show(&self.from.join(name))
        };
        let shows = names.iter().filter(|name| is_show(name));
        let text: String =
            shows.filter_map(|name| text::read(&self.from.join(name)).ok()).collect();
        // This crate cannot read a show, so a floor plan is any picture that a show's text names.
        let is_floor_plan = |name: &str| {
            PICTURE_EXTENSIONS.iter().any(|picture| has_extension(name, picture))
                && text.contains(name)
        };
        let is_sound = |name: &str| has_audio_extension(name.as_ref());
        names.retain(|name| {
            name == NUMBERS_FILE || is_sound(name) || is_show(name) || is_floor_plan(name)
        });
        names
    }

    fn copy(&mut self, name: &str) -> Result<Outcome, CopyError> {
        self.check_open()?;
        let (original, copy) = (self.from.join(name), self.to.join(name));
        let mut folders = copy.ancestors().skip(1).take_while(|folder| *folder != self.to);
        if let Some(link) = folders.find(|folder| folder.is_symlink()) {
            return Err(CopyError::Link(link.to_owned()));
        }
        if copy.symlink_metadata().is_err() {
            self.add(&original, &copy).map(|()| Outcome::Added)
        } else {
            self.compare(&original, &copy)
        }
    }

    fn add(&mut self, original: &Path, copy: &Path) -> Result<(), CopyError> {
        let mut from = File::open(original)?;
        let metadata = from.metadata()?;
        fs::create_dir_all(folder_of(copy))?;
        self.space.claim(metadata.len())?;
        let to = AtomicFile::adding(copy)?;
        // A copy must be no more public than its original, but not every disk has permissions or dates.
        #[cfg(unix)]
        let _ = to.as_file().set_permissions(metadata.permissions());
        while io::copy(&mut (&mut from).take(PIECE_BYTES), &mut to.as_file())? > 0 {
            self.check_open()?;
        }
        // No later copy would replace half of an export, so it must not be kept.
        if !Stamp::of(&metadata).has_same_contents(Stamp::of(&from.metadata()?)) {
            return Err(CopyError::Changed);
        }
        let _ = metadata.modified().and_then(|time| to.as_file().set_modified(time));
        Ok(to.commit()?)
    }

    fn compare(&self, original: &Path, copy: &Path) -> Result<Outcome, CopyError> {
        let existing = fs::metadata(copy)?;
        if !existing.is_file() || existing.len() != fs::metadata(original)?.len() {
            return Ok(Outcome::Different);
        }
        let mut files = [(File::open(original)?, Vec::new()), (File::open(copy)?, Vec::new())];
        loop {
            self.check_open()?;
            for (file, piece) in &mut files {
                piece.clear();
                file.take(PIECE_BYTES).read_to_end(piece)?;
            }
            let [(_, one), (_, other)] = &files;
            if one != other {
                return Ok(Outcome::Different);
            }
            if one.is_empty() {
                return Ok(Outcome::Same);
            }
        }
    }

    fn check_open(&self) -> Result<(), CopyError> {
        if self.closing.load(Relaxed) { Err(CopyError::Closed) } else { Ok(()) }
    }
}
