//! What has been asked for, and which files are open. Nobody holds it while reading.

use std::collections::HashSet;
use std::time::{Duration, Instant};

use haasbox_unit::playback::{AudioInfo, Page, PageRequest};
use rtrb::{Consumer, Producer};

use super::source::Source;

/// Files open at once: one for each channel, and well within a small system's limit of 256.
const MOST_OPEN: usize = 96;
/// A file that has not been read for this long is closed, so that it can be replaced.
const IDLE: Duration = Duration::from_secs(10);
/// Buffers kept for the next pages: one round of all the channels, twice over.
const SPARES: usize = 128;

pub(super) struct Desk {
    wants: Consumer<PageRequest>,
    pages: Producer<Page>,
    used: Consumer<Page>,
    pending: Vec<PageRequest>,
    spares: Vec<Box<[f32]>>,
    /// Least lately used first.
    sources: Vec<(Source, Instant)>,
    /// The reads that are under way: more than one only while a file has stalled.
    pub(super) reads: Vec<Read>,
    /// The files, by ID and revision, whose trouble has been reported.
    reported: HashSet<(u64, u64)>,
}

pub(super) struct Read {
    pub(super) file: AudioInfo,
    pub(super) began: Instant,
    pub(super) has_stand_in: bool,
    /// Those who wait for it.
    wants: Vec<PageRequest>,
}

impl Desk {
    pub(super) fn new(
        wants: Consumer<PageRequest>,
        pages: Producer<Page>,
        used: Consumer<Page>,
    ) -> Self {
        Self {
            wants,
            pages,
            used,
            pending: Vec::new(),
            spares: Vec::new(),
            sources: Vec::new(),
            reads: Vec::new(),
            reported: HashSet::new(),
        }
    }

    /// Takes in what the audio thread has sent, and lets go of what is not needed.
    pub(super) fn tidy(&mut self) {
        self.pending.extend(std::iter::from_fn(|| self.wants.pop().ok()));
        while let Ok(page) = self.used.pop() {
            self.spares.extend(page.samples.filter(|_| self.spares.len() < SPARES));
        }
        let idle = self.sources.partition_point(|(_, used)| used.elapsed() > IDLE);
        self.sources.drain(..idle.max(self.sources.len().saturating_sub(MOST_OPEN)));
    }

    /// Begins the page that is due soonest, of a file that is not being read already.
    pub(super) fn begin_read(&mut self) -> Option<PageRequest> {
        self.tidy();
        let is_free = |want: &&PageRequest| self.reads.iter().all(|read| read.file != want.file);
        let first =
            *self.pending.iter().filter(is_free).min_by_key(|want| (want.due, want.index))?;
        let is_alike =
            |want: &mut PageRequest| want.index == first.index && want.file == first.file;
        let wants = self.pending.extract_if(.., is_alike).collect();
        self.reads.push(Read {
            file: first.file,
            began: Instant::now(),
            has_stand_in: false,
            wants,
        });
        Some(first)
    }

    /// An open source of the file for which `suits` is true of the page that it stands at.
    pub(super) fn take_source(
        &mut self,
        file: AudioInfo,
        suits: impl Fn(u64) -> bool,
    ) -> Option<Source> {
        let suits = |(source, _): &(Source, _)| source.file() == file && suits(source.next_page());
        Some(self.sources.remove(self.sources.iter().position(suits)?).0)
    }

    /// Answers all who wait for the read, from `channels` or with a failure.
    pub(super) fn end_read(
        &mut self,
        file: AudioInfo,
        source: Option<Source>,
        channels: Option<&[Vec<f32>]>,
    ) {
        self.sources.extend(source.map(|source| (source, Instant::now())));
        let Some(index) = self.reads.iter().position(|read| read.file == file) else { return };
        for want in self.reads.swap_remove(index).wants {
            let samples = channels.and_then(|channels| channels.get(want.channel)).map(|samples| {
                let Some(mut spare) = self.spares.pop() else { return samples[..].into() };
                spare.copy_from_slice(samples);
                spare
            });
            self.answer(Page { want, samples });
        }
    }

    /// Fails everything that waits for a stalled file.
    pub(super) fn give_up(&mut self, file: AudioInfo) {
        let mut wants: Vec<_> = self.pending.extract_if(.., |want| want.file == file).collect();
        for read in self.reads.iter_mut().filter(|read| read.file == file) {
            wants.append(&mut read.wants);
        }
        wants.into_iter().for_each(|want| self.answer(Page { want, samples: None }));
    }

    /// Whether this is the first trouble with the file as it is now.
    pub(super) fn is_news(&mut self, file: AudioInfo) -> bool {
        self.reported.insert((file.id, file.revision))
    }

    fn answer(&mut self, page: Page) {
        // The ring has a place for every page that can be asked for.
        let _ = self.pages.push(page);
    }
}
