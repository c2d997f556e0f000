//! What the threads that work the disk have in common.

use std::collections::{HashMap, VecDeque};
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};

use haasbox_unit::fault::catch_panic;
use haasbox_unit::playback::AudioInfo;

use crate::Pace;
use crate::thread::lock;

/// What a disk thread has to tell the user.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum DiskReport {
    /// Something is wrong, in plain words.
    Problem(String),
    /// Something is right, or right again.
    Notice(String),
}

impl fmt::Display for DiskReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Problem(problem) => write!(f, "problem: {problem}"),
            Self::Notice(notice) => f.write_str(notice),
        }
    }
}

/// The state that one unit's disk threads share. The audio thread touches only its atomics.
#[derive(Default)]
pub struct DiskShared {
    /// Where each audio file was last seen, by its ID. Those of closed shows stay, to play on.
    pub(crate) paths: Mutex<HashMap<u64, PathBuf>>,
    /// The selected drive's folder, where recordings go.
    pub(crate) root: Mutex<Option<PathBuf>>,
    /// The file that is being recorded.
    pub(crate) recording: Mutex<Option<PathBuf>>,
    /// The files that are loaded in the unit, and so are watched more closely than the others.
    pub(crate) loaded: Mutex<Vec<AudioInfo>>,
    /// Whether the reader has found a file that is no longer as the last scan saw it.
    needs_scan: AtomicBool,
    /// Pages of audio read so far.
    pub reads: AtomicU32,
    /// Pieces of recordings written so far.
    pub writes: AtomicU32,
    reports: Mutex<VecDeque<DiskReport>>,
    offline: AtomicBool,
}

impl DiskShared {
    /// Chooses whether the audio waits for the disk.
    pub fn set_pace(&self, pace: Pace) {
        self.offline.store(pace == Pace::Offline, Relaxed);
    }

    /// Whether the audio waits for the disk.
    pub fn is_offline(&self) -> bool {
        self.offline.load(Relaxed)
    }

    /// The oldest report that has not been collected.
    pub fn next_report(&self) -> Option<DiskReport> {
        lock(&self.reports).pop_front()
    }

    pub(crate) fn problem(&self, problem: impl fmt::Display) {
        lock(&self.reports).push_back(DiskReport::Problem(problem.to_string()));
    }

    pub(crate) fn notice(&self, notice: impl fmt::Display) {
        lock(&self.reports).push_back(DiskReport::Notice(notice.to_string()));
    }

    pub(crate) fn path_of(&self, file: AudioInfo) -> PathBuf {
        lock(&self.paths).get(&file.id).cloned().unwrap_or_default()
    }

    pub(crate) fn is_recording_to(&self, path: &Path) -> bool {
        lock(&self.recording).as_deref() == Some(path)
    }

    pub(crate) fn request_scan(&self) {
        self.needs_scan.store(true, Relaxed);
    }

    /// Whether the reader has found a changed file since this was last asked. Live, the folder sees
    /// to that itself. Offline it scans only when told to, so its owner should then refresh it.
    pub fn take_scan_request(&self) -> bool {
        self.needs_scan.swap(false, Relaxed)
    }

    /// Starts a thread, or reports that the system would not. Its panic is reported too.
    pub(crate) fn spawn(
        self: &Arc<Self>,
        name: &str,
        work: impl FnOnce() + Send + 'static,
    ) -> Option<JoinHandle<()>> {
        let (shared, stopped) = (self.clone(), format!("The {name} thread has stopped."));
        let work = move || {
            if let Err(fault) = catch_panic(work) {
                shared.problem(format!("{stopped} {fault}"));
            }
        };
        let thread = thread::Builder::new().name(format!("haasbox {name}")).spawn(work);
        thread
            .map_err(|error| self.problem(format!("cannot start the {name} thread: {error}")))
            .ok()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_thread_that_panics_is_reported() {
        let shared = Arc::<DiskShared>::default();
        shared.spawn("record", || panic!("sprung")).unwrap().join().unwrap();
        let report = shared.next_report().unwrap().to_string();
        assert!(report.contains("record thread") && report.contains("(sprung)"), "{report}");
    }
}
