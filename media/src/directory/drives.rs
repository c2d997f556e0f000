//! The two folders that stand for the hardware's disks.

use std::fs;
use std::path::{Path, PathBuf};

use haasbox_unit::device::Drive;

use super::problem::FolderProblem;
use crate::file::real_path;

/// The backup drive's folder within the show's, unless the user has put it elsewhere.
pub(super) const BACKUP_FOLDER: &str = "backup";

/// A show's folder, and the folder of its backup.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Drives {
    main: PathBuf,
    backup: PathBuf,
}

impl Drives {
    /// Within `backups`, each show's backup is a folder with the same name as the show's own.
    pub fn new(folder: &Path, backups: Option<&Path>) -> Self {
        let folder = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
        let main = real_path(folder);
        let backup = backups.zip(main.file_name()).map(|(backups, name)| backups.join(name));
        Self { backup: backup.unwrap_or_else(|| main.join(BACKUP_FOLDER)), main }
    }

    /// The show's own folder.
    pub fn main(&self) -> &Path {
        &self.main
    }

    pub(super) fn path(&self, drive: Drive) -> &Path {
        match drive {
            Drive::Main => &self.main,
            Drive::Backup => &self.backup,
        }
    }

    /// A show's folder may have come from anyone, so a `backup` in it must not lead out of it.
    /// Only the user's own settings can put the backup elsewhere.
    pub(super) fn check_backup(&self) -> Result<(), FolderProblem> {
        if self.backup.parent() == Some(&self.main) && self.backup.is_symlink() {
            return Err(FolderProblem::BackupIsLink(self.backup.clone()));
        }
        Ok(())
    }

    pub(super) fn is_ready(&self, drive: Drive) -> bool {
        let is_allowed = drive == Drive::Main || self.check_backup().is_ok();
        is_allowed && fs::read_dir(self.path(drive)).is_ok()
    }

    /// The folders that can be used now, the main one first.
    pub(super) fn ready(&self) -> impl Iterator<Item = &Path> {
        let drives = [Drive::Main, Drive::Backup].into_iter();
        drives.filter(|&drive| self.is_ready(drive)).map(|drive| self.path(drive))
    }
}
