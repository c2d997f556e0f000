//! What the threads that work the disk have in common.

use std::collections::{HashMap, VecDeque};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use crate::Pace;
use haasbox_unit::fault::catch_panic;

/// What a disk thread has to tell the user.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum DiskReport {
    /// Something is wrong, in plain words.
    Problem(String),
    /// Something is right, or right again.
    Notice(String),
}

impl std::fmt::Display for DiskReport {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Problem(problem) => write!(f, "problem: {problem}"),
            Self::Notice(notice) => f.write_str(notice),
        }
    }
}

/// One for each unit. The audio thread touches only its atomics.
#[derive(Default)]
pub struct Station {
    /// Where each audio file was last seen, by its ID. Those of closed shows stay, to play on.
    pub(super) paths: Mutex<HashMap<u64, PathBuf>>,
    /// The selected drive's folder, where recordings go.
    pub(super) root: Mutex<Option<PathBuf>>,
    /// Pages of audio read so far.
    pub reads: AtomicU32,
    /// Pieces of recordings written so far.
    pub writes: AtomicU32,
    reports: Mutex<VecDeque<DiskReport>>,
    offline: AtomicBool,
}

impl Station {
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

    pub(super) fn problem(&self, problem: String) {
        lock(&self.reports).push_back(DiskReport::Problem(problem));
    }

    pub(super) fn notice(&self, notice: String) {
        lock(&self.reports).push_back(DiskReport::Notice(notice));
    }

    /// Starts a thread, or reports that the system would not. Its panic is reported too.
    pub(super) fn spawn(
        self: &Arc<Self>,
        name: &str,
        work: impl FnOnce() + Send + 'static,
    ) -> Option<JoinHandle<()>> {
        let (station, job) = (self.clone(), format!("The {name} thread has stopped."));
        let work = move || {
            let _ = catch_panic(work).map_err(|fault| station.problem(format!("{job} {fault}")));
        };
        let thread = thread::Builder::new().name(format!("haasbox {name}")).spawn(work);
        thread
            .map_err(|error| self.problem(format!("cannot start the {name} thread: {error}")))
            .ok()
    }
}

/// One thread's panic must not stop the others.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Waits for a thread that has been told to end. One that is still stuck on a disk at `deadline` is
/// left behind, so a plugin must keep its code in memory. Returns whether it has ended.
pub(super) fn see_out(thread: Option<JoinHandle<()>>, deadline: Instant) -> bool {
    let Some(thread) = thread else { return true };
    thread.thread().unpark();
    while !thread.is_finished() && Instant::now() < deadline {
        thread::sleep(Duration::from_micros(200));
    }
    thread.is_finished().then(|| drop(thread.join())).is_some()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_thread_that_panics_is_reported() {
        let station = Arc::<Station>::default();
        station.spawn("record", || panic!("sprung")).unwrap().join().unwrap();
        let report = station.next_report().unwrap().to_string();
        assert!(report.contains("record thread") && report.contains("(sprung)"), "{report}");
    }
}
