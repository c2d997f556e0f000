//! An open folder, and the thread that keeps scanning it.

use std::collections::HashSet;
use std::fs;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender, bounded, unbounded};
use haasbox_unit::device::Drive;

use super::copy::{CopyScope, DriveCopy};
use super::scan::Scanner;
use super::{Drives, FolderScan};
use crate::Pace;
use crate::file::Stamp;
use crate::shared::DiskShared;
use crate::thread::{join_with_timeout, lock};

/// How often the whole folder is scanned.
const SCAN_INTERVAL: Duration = Duration::from_secs(2);
/// How often the files that are loaded in the unit are checked for a new export.
const CHECK_INTERVAL: Duration = Duration::from_millis(200);
/// How long the live unit waits for a fresh scan, before it makes do with the last.
const REFRESH_TIMEOUT: Duration = Duration::from_millis(100);
/// How long a folder that is being closed waits for its threads.
const CLOSING_TIMEOUT: Duration = Duration::from_secs(2);

/// An open folder. Dropping it ends its threads.
pub struct Folder {
    /// The folders that it stands for.
    pub drives: Drives,
    shared: Arc<DiskShared>,
    requests: Option<Sender<ScanRequest>>,
    scans: Receiver<FolderScan>,
    closing: Arc<AtomicBool>,
    watching: Option<JoinHandle<()>>,
    copying: Option<JoinHandle<()>>,
}

struct ScanRequest {
    drive: Drive,
    /// Dropped when the scan has been made.
    _done: Sender<()>,
}

impl Folder {
    /// Scans `drive` before it returns.
    pub fn open(drives: Drives, drive: Drive, shared: &Arc<DiskShared>) -> Self {
        let ((requests, requests_out), (scans_in, scans)) = (unbounded(), unbounded());
        let scanner = Scanner::new(drives.clone());
        let (shared, scanned, listed) = (shared.clone(), Instant::now(), HashSet::new());
        let mut watcher =
            Watcher { scanner, drive, shared: shared.clone(), scans: scans_in, scanned, listed };
        watcher.scan();
        let watching = shared.spawn("folder", move || watcher.run(&requests_out));
        let (requests, closing) = (Some(requests), Arc::default());
        Self { drives, shared, requests, scans, closing, watching, copying: None }
    }

    /// The latest scan, if there has been one since this was last asked.
    pub fn take_scan(&self) -> Option<FolderScan> {
        let scan = self.scans.try_iter().last()?;
        let present = scan.directory.audio.present();
        let paths: Vec<_> =
            present.map(|entry| (entry.contents.id, scan.root.join(&entry.name))).collect();
        lock(&self.shared.paths).extend(paths);
        *lock(&self.shared.root) = Some(scan.root.clone());
        Some(scan)
    }

    /// Has `drive` scanned now, and watched from now on.
    pub fn refresh(&self, drive: Drive) {
        let (done, finished) = bounded(0);
        if let Some(requests) = &self.requests {
            let _ = requests.send(ScanRequest { drive, _done: done });
        }
        if self.shared.is_offline() {
            let _ = finished.recv();
        } else {
            let _ = finished.recv_timeout(REFRESH_TIMEOUT);
        }
    }

    /// Copies to the other drive what it lacks. Live, that goes on in the background.
    pub fn copy(&mut self, from: Drive, scope: CopyScope) {
        if self.copying.as_ref().is_some_and(|copying| !copying.is_finished()) {
            return self.shared.problem("a drive is being copied already");
        }
        if let Err(problem) = self.drives.check_backup() {
            return self.shared.problem(problem);
        }
        let copy = DriveCopy::new(&self.drives, from, scope, self.closing.clone());
        let shared = self.shared.clone();
        if self.shared.is_offline() {
            copy.run(&shared);
        } else {
            self.copying = self.shared.spawn("copy", move || copy.run(&shared));
        }
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        self.closing.store(true, Relaxed);
        self.requests = None;
        let deadline = Instant::now() + CLOSING_TIMEOUT;
        join_with_timeout(self.watching.take(), deadline);
        join_with_timeout(self.copying.take(), deadline);
    }
}

struct Watcher {
    scanner: Scanner,
    drive: Drive,
    shared: Arc<DiskShared>,
    scans: Sender<FolderScan>,
    scanned: Instant,
    /// The revisions in the last scan. A loaded file with any other has been noticed already.
    listed: HashSet<u64>,
}

impl Watcher {
    fn run(mut self, requests: &Receiver<ScanRequest>) {
        loop {
            match requests.recv_timeout(CHECK_INTERVAL) {
                Ok(request) => {
                    self.drive = request.drive;
                    self.scan();
                }
                // A render must not depend on when the folder happens to be scanned.
                Err(RecvTimeoutError::Timeout) if self.shared.is_offline() => {}
                Err(RecvTimeoutError::Timeout) if self.is_due() => self.scan(),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return,
            }
        }
    }

    fn is_due(&self) -> bool {
        self.shared.take_scan_request()
            || self.scanned.elapsed() >= SCAN_INTERVAL
            || self.scanner.has_unsettled()
            || self.has_loaded_file_changed()
    }

    /// A channel that waits for its GO reads nothing, so the reader would not notice.
    fn has_loaded_file_changed(&self) -> bool {
        let loaded = lock(&self.shared.loaded).clone();
        loaded.into_iter().any(|file| {
            let path = self.shared.path_of(file);
            let on_disk = || Some(Stamp::of(&fs::metadata(&path).ok()?).revision(&path));
            self.listed.contains(&file.revision)
                && !self.shared.is_recording_to(&path)
                && on_disk() != Some(file.revision)
        })
    }

    fn scan(&mut self) {
        let pace = if self.shared.is_offline() { Pace::Offline } else { Pace::RealTime };
        let scan = self.scanner.scan(self.drive, pace);
        self.scanner.save_numbers();
        for problem in self.scanner.new_problems() {
            self.shared.problem(problem);
        }
        self.listed = scan.directory.audio.present().map(|entry| entry.contents.revision).collect();
        let _ = self.scans.send(scan);
        self.scanned = Instant::now();
    }
}
