//! The pages that have been asked for, and the files that are open. No thread holds the queue
//! while it reads.

use std::collections::{HashMap, HashSet};
use std::time::{Duration, Instant};

use haasbox_unit::playback::{AudioInfo, Page, PageRequest};
use rtrb::{Consumer, Producer};

use super::source::Source;

/// Files open at once: one for each channel, and well within a small system's limit of 256.
const MAX_OPEN: usize = 96;
/// The memory that their resamplers may take together.
const MAX_OPEN_BYTES: usize = 128 << 20;
/// A file that has not been read for this long is closed, so that it can be replaced on Windows.
const IDLE: Duration = Duration::from_secs(10);
/// Buffers kept for the next pages: one round of all the channels, twice over.
const MAX_SPARES: usize = 128;

pub(super) struct ReadQueue {
    requests: Consumer<PageRequest>,
    pages: Producer<Page>,
    returned: Consumer<Page>,
    pending: Vec<PageRequest>,
    spares: Vec<Box<[f32]>>,
    /// Each open file and when it was last read, oldest first.
    sources: Vec<(Source, Instant)>,
    /// The reads that are under way: more than one only while a file has stalled.
    pub(super) reads: Vec<Read>,
    /// The files of which the unit holds samples.
    held: HashMap<FileKey, HeldPages>,
    /// The files whose trouble has been reported.
    reported: HashSet<FileKey>,
}

/// One page of one file, for every channel that waits for it.
pub(super) struct Read {
    pub(super) file: AudioInfo,
    pub(super) began: Instant,
    pub(super) has_spare_thread: bool,
    requests: Vec<PageRequest>,
}

/// A file's ID and revision.
type FileKey = (u64, u64);

fn key(file: AudioInfo) -> FileKey {
    (file.id, file.revision)
}

struct HeldPages {
    file: AudioInfo,
    count: usize,
    /// The revision that they were all read from.
    revision: u64,
}

impl ReadQueue {
    pub(super) fn new(
        requests: Consumer<PageRequest>,
        pages: Producer<Page>,
        returned: Consumer<Page>,
    ) -> Self {
        Self {
            requests,
            pages,
            returned,
            pending: Vec::new(),
            spares: Vec::new(),
            sources: Vec::new(),
            reads: Vec::new(),
            held: HashMap::new(),
            reported: HashSet::new(),
        }
    }

    /// Takes in what the audio thread has sent, and closes the files that are not needed.
    pub(super) fn update(&mut self) {
        self.pending.extend(std::iter::from_fn(|| self.requests.pop().ok()));
        while let Ok(Page { want: request, samples }) = self.returned.pop() {
            let Some(samples) = samples else { continue };
            if let Some(held) = self.held.get_mut(&key(request.file)) {
                held.count -= 1;
            }
            if self.spares.len() < MAX_SPARES {
                self.spares.push(samples);
            }
        }
        self.held.retain(|_, held| held.count > 0);

        let (now, mut bytes) = (Instant::now(), 0);
        let kept = self.sources.iter().rev().take(MAX_OPEN).take_while(|(source, last_read)| {
            bytes += source.bytes();
            bytes <= MAX_OPEN_BYTES && now - *last_read <= IDLE
        });
        let closed = self.sources.len() - kept.count();
        self.sources.drain(..closed);
    }

    /// Begins the page that is due soonest, of a file that is not being read already.
    pub(super) fn begin_read(&mut self) -> Option<PageRequest> {
        self.update();
        let is_free =
            |request: &&PageRequest| self.reads.iter().all(|read| read.file != request.file);
        let free = self.pending.iter().filter(is_free);
        let first @ PageRequest { file, index, .. } =
            *free.min_by_key(|request| (request.due, request.index))?;
        let is_same_page = |other: &mut PageRequest| (other.file, other.index) == (file, index);
        let requests = self.pending.extract_if(.., is_same_page).collect();
        self.reads.push(Read { file, began: Instant::now(), has_spare_thread: false, requests });
        Some(first)
    }

    /// The files that are loaded in the unit.
    pub(super) fn held_files(&self) -> impl Iterator<Item = AudioInfo> {
        self.held.values().map(|held| held.file)
    }

    /// The revision of `file` that the pages in the unit were read from, if it has any.
    pub(super) fn held_revision(&self, file: AudioInfo) -> Option<u64> {
        self.held.get(&key(file)).map(|held| held.revision)
    }

    /// Takes an open source of `file` that `suits`.
    pub(super) fn take_source(
        &mut self,
        file: AudioInfo,
        suits: impl Fn(&Source) -> bool,
    ) -> Option<Source> {
        let index = self.sources.iter().position(|(open, _)| open.file == file && suits(open))?;
        Some(self.sources.remove(index).0)
    }

    /// Keeps a source open for the next read.
    pub(super) fn return_source(&mut self, source: Source) {
        self.sources.push((source, Instant::now()));
    }

    /// Answers all who wait for the read of `file`, with `channels` of this `revision`.
    pub(super) fn complete_read(&mut self, file: AudioInfo, revision: u64, channels: &[Vec<f32>]) {
        for request in self.end_read(file) {
            let samples = channels.get(request.channel).map(|samples| self.copy(samples));
            if samples.is_some() {
                self.held
                    .entry(key(file))
                    .or_insert(HeldPages { file, count: 0, revision })
                    .count += 1;
            }
            self.answer(request, samples);
        }
    }

    /// Answers all who wait for the read of `file` with a failure.
    pub(super) fn fail_read(&mut self, file: AudioInfo) {
        for request in self.end_read(file) {
            self.answer(request, None);
        }
    }

    /// Fails every request for a file that has stalled. Its read stays under way.
    pub(super) fn give_up(&mut self, file: AudioInfo) {
        let mut requests: Vec<_> =
            self.pending.extract_if(.., |request| request.file == file).collect();
        for read in self.reads.iter_mut().filter(|read| read.file == file) {
            requests.append(&mut read.requests);
        }
        for request in requests {
            self.answer(request, None);
        }
    }

    /// Returns `true` only the first time, so that a file's trouble is reported once.
    pub(super) fn should_report(&mut self, file: AudioInfo) -> bool {
        self.reported.insert(key(file))
    }

    fn end_read(&mut self, file: AudioInfo) -> Vec<PageRequest> {
        let index = self.reads.iter().position(|read| read.file == file);
        index.map(|index| self.reads.swap_remove(index).requests).unwrap_or_default()
    }

    fn copy(&mut self, samples: &[f32]) -> Box<[f32]> {
        let Some(mut spare) = self.spares.pop() else { return samples.into() };
        spare.copy_from_slice(samples);
        spare
    }

    fn answer(&mut self, request: PageRequest, samples: Option<Box<[f32]>>) {
        // The ring has a place for every page that can be asked for.
        let _ = self.pages.push(Page { want: request, samples });
    }
}
