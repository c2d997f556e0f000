//! The show's folder as the unit's disk.
//!
//! A thread looks through the folder every two seconds, so files may come and go while the show
//! runs. Names are only ever matched against what it has found, and so cannot lead anywhere else.

mod copy;
mod numbers;
mod scan;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender, bounded, unbounded};
use haasbox_unit::device::Drive;
use haasbox_unit::playback::Directory;

use self::scan::Scanner;
pub use self::scan::Survey;
use super::station::{Station, lock};

/// The backup drive's folder within the show's, unless the user has put it elsewhere.
const BACKUP: &str = "backup";
const RESCAN: Duration = Duration::from_secs(2);
/// How long the live unit waits for a fresh look, before it makes do with the last.
const PATIENCE: Duration = Duration::from_millis(100);

/// What is in a show's folder, numbered as the unit would number it. Nothing is written.
pub fn survey(folder: &Path) -> Directory {
    Scanner::new(Drives::new(folder, None)).scan(Drive::Main).directory
}

/// With its links followed, if it exists. On Windows it is in the form that users know, for messages.
pub fn real_path(path: &Path) -> PathBuf {
    dunce::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

/// The two folders that stand for the hardware's disks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Drives {
    main: PathBuf,
    backup: PathBuf,
}

impl Drives {
    /// Within `backups`, each show's backup is a folder with the name of its own.
    pub fn new(folder: &Path, backups: Option<&Path>) -> Self {
        let folder = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
        let main = real_path(folder);
        let backup = backups.zip(main.file_name()).map(|(backups, name)| backups.join(name));
        Self { backup: backup.unwrap_or_else(|| main.join(BACKUP)), main }
    }

    /// The show's own folder.
    pub fn main(&self) -> &Path {
        &self.main
    }

    fn of(&self, drive: Drive) -> &Path {
        match drive {
            Drive::Main => &self.main,
            Drive::Backup => &self.backup,
        }
    }
}

/// An open folder, and the threads that work on it.
pub struct Folder {
    /// The folders that it stands for.
    pub drives: Drives,
    station: Arc<Station>,
    /// Asks for a look at a drive. The sender that goes with it is dropped when that is done.
    orders: Option<Sender<(Drive, Sender<()>)>>,
    surveys: Receiver<Survey>,
    closing: Arc<AtomicBool>,
    watching: Option<JoinHandle<()>>,
    copying: Option<JoinHandle<()>>,
}

impl Folder {
    /// Looks through `drive` before it returns.
    pub fn open(drives: Drives, drive: Drive, station: &Arc<Station>) -> Self {
        let ((orders, inbox), (outbox, surveys)) = (unbounded(), unbounded());
        let scanner = Scanner::new(drives.clone());
        let mut watcher = Watcher { scanner, station: station.clone(), outbox };
        watcher.look(drive);
        let watching = station.spawn("folder", move || watcher.run(drive, &inbox));
        let (station, closing) = (station.clone(), Arc::default());
        Self { drives, station, orders: Some(orders), surveys, closing, watching, copying: None }
    }

    /// The latest survey, if there has been one since this was last asked.
    pub fn news(&self) -> Option<Survey> {
        let survey = self.surveys.try_iter().last()?;
        lock(&self.station.paths).extend(survey.paths());
        *lock(&self.station.root) = Some(survey.root.clone());
        Some(survey)
    }

    /// Has `drive` looked through now, and watched from now on.
    pub fn refresh(&self, drive: Drive) {
        let (done, finished) = bounded(0);
        self.orders.iter().zip([done]).for_each(|(orders, done)| drop(orders.send((drive, done))));
        if self.station.is_offline() {
            let _ = finished.recv();
        } else {
            let _ = finished.recv_timeout(PATIENCE);
        }
    }

    /// Copies to the other drive what it lacks. Live, that goes on in the background.
    pub fn copy(&mut self, from: Drive) {
        if self.copying.as_ref().is_some_and(|copying| !copying.is_finished()) {
            return self.station.problem("a drive is being copied already".into());
        }
        let (drives, station, closing) =
            (self.drives.clone(), self.station.clone(), self.closing.clone());
        let copy = move || copy::copy_drive(&drives, from, &station, &closing);
        if self.station.is_offline() {
            copy();
        } else {
            self.copying = self.station.spawn("copy", copy);
        }
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        self.closing.store(true, Relaxed);
        self.orders = None;
        let deadline = Instant::now() + RESCAN;
        super::station::see_out(self.watching.take(), deadline);
        super::station::see_out(self.copying.take(), deadline);
    }
}

struct Watcher {
    scanner: Scanner,
    station: Arc<Station>,
    outbox: Sender<Survey>,
}

impl Watcher {
    fn run(mut self, mut drive: Drive, inbox: &Receiver<(Drive, Sender<()>)>) {
        loop {
            match inbox.recv_timeout(RESCAN) {
                Ok((selected, _done)) => {
                    drive = selected;
                    self.look(drive);
                }
                // A render must not depend on when the folder happens to be looked at.
                Err(RecvTimeoutError::Timeout) if self.station.is_offline() => {}
                Err(RecvTimeoutError::Timeout) => self.look(drive),
                Err(RecvTimeoutError::Disconnected) => return,
            }
        }
    }

    fn look(&mut self, drive: Drive) {
        let survey = self.scanner.scan(drive);
        self.scanner.save_numbers();
        self.scanner.new_problems().for_each(|problem| self.station.problem(problem));
        let _ = self.outbox.send(survey);
    }
}
