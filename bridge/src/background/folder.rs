//! The show's folder as the unit's disk: opening it, following its scans, and closing it.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use haasbox_media::DiskShared;
use haasbox_media::directory::{CopyScope, Drives, Folder};
use haasbox_media::file::real_path;
use haasbox_unit::device::Drive;
use haasbox_unit::playback::{Directory, DiskStatus, FileRef, Listing};

use super::{Completion, Completions};
use crate::report::Report;
use crate::task::TaskState;

/// What the latest scan found, as the router keeps it.
pub(crate) struct FolderView {
    /// The folder that `directory` lists.
    pub(crate) root: PathBuf,
    /// The same allocation for as long as nothing in it changes.
    pub(crate) directory: Arc<Directory>,
    /// The files that cannot be played, each with the reason.
    pub(crate) faulty: Listing<String>,
    pub(crate) disk: DiskStatus,
}

/// A handle on the open folder. Any method but [`ShowFolder::select`] may wait for the disk, so
/// the control thread calls only that one.
#[derive(Clone)]
pub(crate) struct ShowFolder {
    inner: Arc<Mutex<Inner>>,
    uses_backup: Arc<AtomicBool>,
    disk: Arc<DiskShared>,
    completions: Completions,
}

#[derive(Default)]
struct Inner {
    folder: Option<Folder>,
    /// Where the user keeps backups.
    backups: Option<PathBuf>,
    /// The folder that `directory` lists.
    root: PathBuf,
    directory: Arc<Directory>,
}

impl ShowFolder {
    pub(super) fn new(disk: Arc<DiskShared>, completions: Completions) -> Self {
        Self { inner: Arc::default(), uses_backup: Arc::default(), disk, completions }
    }

    /// Makes `path` the unit's disk, and returns what is on it. What is playing plays on.
    pub(crate) fn open(&self, path: &Path) -> Arc<Directory> {
        let inner = &mut *self.lock();
        // A show that was opened from the backup drive belongs to the same pair of drives.
        let is_listed = real_path(path) == inner.root;
        let main = inner.folder.as_ref().filter(|_| is_listed).map(|open| open.drives.main());
        let drives = Drives::new(main.unwrap_or(path), inner.backups.as_deref());
        match &inner.folder {
            Some(open) if open.drives == drives => open.refresh(self.drive()),
            _ => inner.folder = Some(Folder::open(drives, self.drive(), &self.disk)),
        }
        self.publish(inner);
        Arc::clone(&inner.directory)
    }

    pub(super) fn directory(&self) -> Arc<Directory> {
        Arc::clone(&self.lock().directory)
    }

    /// Makes `path` the disk if there is none.
    pub(crate) fn offer(&self, path: &Path) {
        let is_closed = self.lock().folder.is_none();
        if is_closed {
            self.open(path);
        }
    }

    /// Chooses the folder in which each show has its backup drive.
    pub(crate) fn set_backups(&self, backups: Option<PathBuf>) {
        let mut inner = self.lock();
        let has_changed = std::mem::replace(&mut inner.backups, backups) != inner.backups;
        let main = inner.folder.as_ref().map(|open| open.drives.main().to_owned());
        drop(inner);
        if has_changed && let Some(main) = main {
            self.open(&main);
        }
    }

    /// Where a show is on the selected drive.
    pub(super) fn find_show(&self, show: &FileRef) -> Option<PathBuf> {
        self.rescan();
        let inner = self.lock();
        let entry = inner.directory.shows.find(show).filter(|entry| entry.present)?;
        Some(inner.root.join(&entry.name))
    }

    pub(super) fn rescan(&self) {
        let inner = &mut *self.lock();
        if let Some(folder) = &inner.folder {
            folder.refresh(self.drive());
        }
        self.publish(inner);
    }

    pub(super) fn copy(&self, from: Drive, scope: CopyScope) {
        match &mut self.lock().folder {
            Some(folder) => folder.copy(from, scope),
            None => {
                let problem = "no show is open, so there is no drive to copy";
                self.completions.report(Report::Problem(problem.into()));
            }
        }
        self.rescan();
    }

    /// Chooses the drive for later scans. Returns whether that is a change.
    pub(super) fn select(&self, drive: Drive) -> bool {
        let is_backup = drive == Drive::Backup;
        self.uses_backup.swap(is_backup, SeqCst) != is_backup
    }

    fn drive(&self) -> Drive {
        if self.uses_backup.load(SeqCst) { Drive::Backup } else { Drive::Main }
    }

    /// Sends the router the latest scan, if it is new. The lock keeps the scans in order.
    fn publish(&self, inner: &mut Inner) {
        let Some(scan) = inner.folder.as_ref().and_then(Folder::take_scan) else { return };
        inner.root = real_path(&scan.root);
        if *inner.directory != scan.directory {
            inner.directory = Arc::new(scan.directory);
        }
        let (root, directory) = (inner.root.clone(), Arc::clone(&inner.directory));
        let view = FolderView { root, directory, faulty: scan.faulty, disk: scan.status };
        self.completions.send(Completion::Folder(Box::new(view)));
    }

    fn lock(&self) -> MutexGuard<'_, Inner> {
        self.inner.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl TaskState for ShowFolder {
    const POLL_INTERVAL: Option<Duration> = Some(Duration::from_millis(50));

    fn poll(&mut self) {
        self.publish(&mut self.lock());
    }
}
