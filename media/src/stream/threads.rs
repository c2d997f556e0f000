//! The thread that reads, and the watchdog that looks after it.
//!
//! A read cannot be interrupted. So when one file stalls, as on a failing disk or a lost network
//! share, a spare thread reads the other files for as long as that read lasts.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use haasbox_unit::SampleRate;
use haasbox_unit::playback::{AudioInfo, PageRequest};

use super::queue::ReadQueue;
use super::source::Source;
use crate::audio::{AudioError, AudioProblem};
use crate::shared::DiskShared;
use crate::thread::{join_with_timeout, lock};

/// A read that takes this long gets a spare thread, well before the other channels have run dry.
const STALL: Duration = Duration::from_millis(100);
const WATCHDOG_INTERVAL: Duration = Duration::from_millis(50);
/// After this long the pages of a stalled file are failed. The unit asks for them again later.
const TIMEOUT: Duration = Duration::from_secs(2);
/// A render waits for any disk that still works, but not for ever.
const OFFLINE_TIMEOUT: Duration = Duration::from_secs(120);
/// How often a spare thread looks for work. The audio thread wakes only the main reader.
const SPARE_POLL: Duration = Duration::from_millis(2);

pub(super) struct ReadThreads {
    context: Arc<Context>,
    reader: Option<JoinHandle<()>>,
    watchdog: Option<JoinHandle<()>>,
}

/// What the reader, the spare threads and the watchdog work with.
struct Context {
    shared: Arc<DiskShared>,
    rate: SampleRate,
    queue: Mutex<ReadQueue>,
    closing: AtomicBool,
}

impl ReadThreads {
    pub(super) fn start(shared: Arc<DiskShared>, rate: SampleRate, queue: ReadQueue) -> Self {
        let (queue, closing) = (Mutex::new(queue), AtomicBool::new(false));
        let context = Arc::new(Context { shared, rate, queue, closing });
        let (reading, watching) = (context.clone(), context.clone());
        Self {
            reader: context.shared.spawn("disk", move || reading.serve(None)),
            watchdog: context.shared.spawn("watch", move || watching.watch()),
            context,
        }
    }

    pub(super) fn wake(&self) {
        if let Some(reader) = &self.reader {
            reader.thread().unpark();
        }
    }

    pub(super) fn are_running(&self) -> bool {
        self.reader.as_ref().is_some_and(|reader| !reader.is_finished())
    }
}

impl Drop for ReadThreads {
    fn drop(&mut self) {
        self.context.closing.store(true, Relaxed);
        let deadline = Instant::now() + TIMEOUT;
        join_with_timeout(self.watchdog.take(), deadline);
        join_with_timeout(self.reader.take(), deadline);
    }
}

impl Context {
    /// Reads until the disk is closed. A spare thread is given the time at which the `stalled` read
    /// began, and ends with that read.
    fn serve(&self, stalled: Option<Instant>) {
        let mut channels = Vec::new();
        while !self.closing.load(Relaxed) {
            let mut queue = lock(&self.queue);
            if stalled.is_some_and(|began| queue.reads.iter().all(|read| read.began != began)) {
                return;
            }
            let next = queue.begin_read();
            drop(queue);
            match (next, stalled) {
                (Some(request), _) => self.answer(request, &mut channels),
                (None, Some(_)) => thread::sleep(SPARE_POLL),
                (None, None) => thread::park(),
            }
        }
    }

    fn answer(&self, PageRequest { file, index, .. }: PageRequest, channels: &mut Vec<Vec<f32>>) {
        // A decoder that panics on a damaged file takes only that file with it.
        let read = catch_unwind(AssertUnwindSafe(|| self.read_page(file, index, channels)));
        match read.unwrap_or_else(|_| Err(self.error(file, AudioProblem::Damaged))) {
            Ok(revision) => {
                self.shared.reads.fetch_add(1, Relaxed);
                lock(&self.queue).complete_read(file, revision, channels);
            }
            Err(error) => {
                // A file that has been exported again is no fault: the scan brings the new one.
                if matches!(error.problem(), AudioProblem::Changed) {
                    self.shared.request_scan();
                } else {
                    self.report(file, &error);
                }
                lock(&self.queue).fail_read(file);
            }
        }
    }

    /// Returns the revision that was read.
    fn read_page(
        &self,
        file: AudioInfo,
        page: u64,
        channels: &mut Vec<Vec<f32>>,
    ) -> Result<u64, AudioError> {
        let mut source = self.source(file, page)?;
        let read = source.read_page(page, channels).map(|()| source.revision);
        if !read.as_ref().is_err_and(|error| matches!(error.problem(), AudioProblem::Changed)) {
            lock(&self.queue).return_source(source);
        }
        read
    }

    /// Each place in a file has a source of its own, since a compressed file is slow to seek in.
    ///
    /// The unit takes all the pages of a file for one sound. So while it holds any, the others come
    /// from the same revision or not at all. While it holds none, it gets what is on the disk now.
    fn source(&self, file: AudioInfo, page: u64) -> Result<Source, AudioError> {
        let held = lock(&self.queue).held_revision(file);
        let is_in_place = |open: &Source| held == Some(open.revision) && open.next_page == page;
        if let Some(source) = lock(&self.queue).take_source(file, is_in_place) {
            return Ok(source);
        }
        let fits = |source: &Source| held.is_none_or(|revision| revision == source.revision);
        let error = match self.open(file) {
            Ok(source) if fits(&source) => return Ok(source),
            Ok(_) => self.error(file, AudioProblem::Changed),
            Err(error) => error,
        };
        // A file that has been deleted, or replaced by a rename, can still be read where it is open.
        lock(&self.queue).take_source(file, fits).ok_or(error)
    }

    fn open(&self, file: AudioInfo) -> Result<Source, AudioError> {
        let path = self.shared.path_of(file);
        let source = Source::open(&path, file, self.rate, self.shared.is_recording_to(&path))?;
        if source.revision != file.revision {
            self.shared.request_scan();
        } else if let Err(cut_short) = source.reader.check_length() {
            self.report(file, &cut_short);
        }
        Ok(source)
    }

    fn error(&self, file: AudioInfo, problem: AudioProblem) -> AudioError {
        AudioError::new(&self.shared.path_of(file), problem)
    }

    fn report(&self, file: AudioInfo, error: &AudioError) {
        if lock(&self.queue).should_report(file) {
            self.shared.problem(error);
        }
    }

    fn watch(self: Arc<Self>) {
        while !self.closing.load(Relaxed) {
            thread::park_timeout(WATCHDOG_INTERVAL);
            let timeout = if self.shared.is_offline() { OFFLINE_TIMEOUT } else { TIMEOUT };
            let mut queue = lock(&self.queue);
            queue.update();
            *lock(&self.shared.loaded) = queue.held_files().collect();
            let mut timed_out = Vec::new();
            for read in queue.reads.iter_mut().filter(|read| read.began.elapsed() > STALL) {
                if !std::mem::replace(&mut read.has_spare_thread, true) {
                    let (context, began) = (self.clone(), read.began);
                    self.shared.spawn("spare", move || context.serve(Some(began)));
                }
                if read.began.elapsed() > timeout {
                    timed_out.push(read.file);
                }
            }
            for file in timed_out {
                if queue.should_report(file) {
                    self.shared.problem(self.error(file, AudioProblem::Stalled));
                }
                queue.give_up(file);
            }
        }
    }
}
