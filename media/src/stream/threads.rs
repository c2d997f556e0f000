//! The thread that reads, and the one that watches it.
//!
//! A read cannot be interrupted. So when one file stalls, as on a failing disk or a lost network
//! share, a stand-in reads the other files for as long as that read lasts.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use haasbox_unit::SampleRate;
use haasbox_unit::playback::{AudioInfo, PageRequest};

use super::desk::Desk;
use super::source::Source;
use crate::station::{Station, lock, see_out};

/// A read that takes this long gets a stand-in, well before the other channels have run dry.
const STALL: Duration = Duration::from_millis(100);
const WATCH: Duration = Duration::from_millis(50);
/// After this long the pages of a stalled file are failed; they are asked for again later.
const PATIENCE: Duration = Duration::from_secs(2);
/// A render waits for any disk that still works, but not for ever.
const OFFLINE_PATIENCE: Duration = Duration::from_secs(120);
/// Nobody wakes a stand-in.
const STAND_IN_NAP: Duration = Duration::from_millis(2);

pub(super) struct Threads {
    shared: Arc<Shared>,
    reader: Option<JoinHandle<()>>,
    watcher: Option<JoinHandle<()>>,
}

struct Shared {
    station: Arc<Station>,
    rate: SampleRate,
    desk: Mutex<Desk>,
    closing: AtomicBool,
}

impl Threads {
    pub(super) fn start(station: Arc<Station>, rate: SampleRate, desk: Desk) -> Self {
        let (desk, closing) = (Mutex::new(desk), AtomicBool::new(false));
        let shared = Arc::new(Shared { station, rate, desk, closing });
        let (reading, watching) = (shared.clone(), shared.clone());
        Self {
            reader: shared.station.spawn("disk", move || reading.read(None)),
            watcher: shared.station.spawn("watch", move || watching.watch()),
            shared,
        }
    }

    pub(super) fn wake(&self) {
        self.reader.iter().for_each(|reader| reader.thread().unpark());
    }

    pub(super) fn are_running(&self) -> bool {
        self.reader.as_ref().is_some_and(|reader| !reader.is_finished())
    }
}

impl Drop for Threads {
    fn drop(&mut self) {
        self.shared.closing.store(true, Relaxed);
        let deadline = Instant::now() + PATIENCE;
        see_out(self.watcher.take(), deadline);
        see_out(self.reader.take(), deadline);
    }
}

impl Shared {
    /// Reads until the disk is closed, or until the read that it stands in for has ended.
    fn read(&self, stands_in_for: Option<Instant>) {
        let mut channels = Vec::new();
        while !self.closing.load(Relaxed) {
            let mut desk = lock(&self.desk);
            if stands_in_for.is_some_and(|began| desk.reads.iter().all(|read| read.began != began))
            {
                return;
            }
            let next = desk.begin_read();
            drop(desk);
            match (next, stands_in_for) {
                (Some(want), _) => self.read_page(want, &mut channels),
                (None, Some(_)) => thread::sleep(STAND_IN_NAP),
                (None, None) => thread::park(),
            }
        }
    }

    fn read_page(
        &self,
        PageRequest { file, index, .. }: PageRequest,
        channels: &mut Vec<Vec<f32>>,
    ) {
        // A decoder that panics on a damaged file takes only that file with it.
        let attempt = catch_unwind(AssertUnwindSafe(|| {
            let mut read = |source: Result<Source, String>| match source {
                Ok(mut source) => (source.read_page(index, channels), Some(source)),
                Err(problem) => (Err(problem), None),
            };
            match read(self.source(file, index)) {
                // The drive has been changed since the page was asked for, perhaps for this reason.
                (Err(_), Some(source)) if source.path() != self.path(file) => {
                    read(Source::open(&self.path(file), file, self.rate))
                }
                outcome => outcome,
            }
        }));
        let (result, source) = attempt.unwrap_or_else(|_| {
            (Err(format!("{}: it is damaged", self.path(file).display())), None)
        });
        let mut desk = lock(&self.desk);
        match &result {
            Ok(()) => drop(self.station.reads.fetch_add(1, Relaxed)),
            Err(problem) if desk.is_news(file) => self.station.problem(problem.clone()),
            Err(_) => {}
        }
        desk.end_read(file, source, result.ok().map(|()| &channels[..]));
    }

    /// Each place in a file has a source of its own, since a compressed file is slow to seek in.
    fn source(&self, file: AudioInfo, page: u64) -> Result<Source, String> {
        let in_place = lock(&self.desk).take_source(file, |next| next == page);
        in_place
            .map_or_else(|| Source::open(&self.path(file), file, self.rate), Ok)
            // A file that has been deleted can still be read where it is open.
            .or_else(|problem| lock(&self.desk).take_source(file, |_| true).ok_or(problem))
    }

    fn path(&self, file: AudioInfo) -> PathBuf {
        lock(&self.station.paths).get(&file.id).cloned().unwrap_or_default()
    }

    fn watch(self: Arc<Self>) {
        while !self.closing.load(Relaxed) {
            thread::park_timeout(WATCH);
            let patience = if self.station.is_offline() { OFFLINE_PATIENCE } else { PATIENCE };
            let mut desk = lock(&self.desk);
            desk.tidy();
            let mut lost = Vec::new();
            for read in desk.reads.iter_mut().filter(|read| read.began.elapsed() > STALL) {
                if !std::mem::replace(&mut read.has_stand_in, true) {
                    let (shared, began) = (self.clone(), read.began);
                    self.station.spawn("spare", move || shared.read(Some(began)));
                }
                lost.extend((read.began.elapsed() > patience).then_some(read.file));
            }
            for file in lost {
                if desk.is_news(file) {
                    let path = self.path(file);
                    self.station.problem(format!("{}: the disk does not answer", path.display()));
                }
                desk.give_up(file);
            }
        }
    }
}
