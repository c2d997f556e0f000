//! The pages that the audio thread holds, and those that it has asked for.

use arrayvec::ArrayVec;

use crate::playback::{AudioInfo, Disk, Page, PageRequest};
use crate::{CHANNELS, Channel, SampleRate};

/// The most pages that one channel reads ahead: those straight ahead, its loop, what is queued,
/// and the beginnings of the tracks that cues may start.
pub(super) const MAX_REQUESTS: usize = 40;
/// The cache has room for a few more pages, which turn out to be needed at once.
const MAX_ENTRIES: usize = MAX_REQUESTS + 8;
/// A page that could not be read is asked for again after this many pages' time.
const RETRY_PAGES: u64 = 3;

/// One channel of one file, as one player hears it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Stream {
    pub(super) player: Channel,
    pub(super) file: AudioInfo,
    pub(super) channel: usize,
    /// The file's length at the unit's rate.
    pub(super) frames: u64,
}

impl Stream {
    pub(super) fn request(&self, index: u64, due: u64) -> PageRequest {
        PageRequest { player: self.player, file: self.file, channel: self.channel, index, due }
    }
}

/// Why there are no samples.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum PageMiss {
    Late,
    Unreadable,
    /// The file has been replaced by another sound, which the voice must fade over to.
    Replaced,
}

struct CacheEntry {
    /// The latest request for this page.
    request: PageRequest,
    is_awaited: bool,
    /// The page stays in use until a newer revision has come, so that a change of drive is not
    /// heard.
    page: Option<Page>,
    retry_at: u64,
}

impl CacheEntry {
    /// The revision that this holds, if `newer` has other samples for the same page.
    fn outdated_by(&self, newer: &Page) -> Option<AudioInfo> {
        let old = self.page.as_ref()?;
        (old.samples.as_ref()? != newer.samples.as_ref()?).then_some(old.want.file)
    }
}

pub(super) fn is_same_page(one: &PageRequest, other: &PageRequest) -> bool {
    (one.index, one.file.id, one.channel) == (other.index, other.file.id, other.channel)
}

pub(super) struct PageCache {
    pub(super) disk: Box<dyn Disk>,
    pub(super) page_frames: u64,
    /// The entries of each player.
    entries: Vec<ArrayVec<CacheEntry, MAX_ENTRIES>>,
    /// For each player, the last revision whose samples proved to differ from those of the next.
    outdated: [Option<u64>; CHANNELS],
}

impl PageCache {
    pub(super) fn new(disk: Box<dyn Disk>, rate: SampleRate) -> Self {
        let entries = (0..CHANNELS).map(|_| ArrayVec::new()).collect();
        Self { disk, page_frames: Page::frames(rate) as u64, entries, outdated: [None; CHANNELS] }
    }

    /// Takes in the pages that have come.
    pub(super) fn receive(&mut self) {
        while let Some(page) = self.disk.next_page() {
            let entries = &mut self.entries[page.want.player.index()];
            let entry = entries.iter_mut().find(|entry| {
                is_same_page(&entry.request, &page.want) && entry.request.file == page.want.file
            });
            let outdated = entry.as_ref().and_then(|entry| entry.outdated_by(&page));
            // A file that is only kept ready for a cue has no voice to fade over.
            let is_speculative = entry.as_ref().is_some_and(|entry| entry.request.is_speculative());
            let player = page.want.player;
            let spare = match entry {
                Some(entry) => {
                    entry.is_awaited = false;
                    entry.page.replace(page)
                }
                None => Some(page),
            };
            if let Some(page) = spare {
                self.disk.give_back(page);
            }
            if let Some(file) = outdated {
                self.drop_outdated(player, file);
                if !is_speculative {
                    self.outdated[player.index()] = Some(file.revision);
                }
            }
        }
    }

    /// Gives back the pages of a sound that has been replaced, whose new pages are on their way.
    fn drop_outdated(&mut self, player: Channel, file: AudioInfo) {
        for entry in self.entries[player.index()].iter_mut().filter(|entry| entry.is_awaited) {
            if let Some(page) = entry.page.take_if(|page| page.want.file == file) {
                self.disk.give_back(page);
            }
        }
    }

    /// Whether every page that has been asked for has been answered.
    pub(super) fn is_complete(&self) -> bool {
        self.entries.iter().flatten().all(|entry| !entry.is_awaited)
    }

    /// Asks for the pages of `requests`, and gives back any others that `player` holds.
    pub(super) fn set_requests(&mut self, player: Channel, requests: &[PageRequest], now: u64) {
        self.entries[player.index()].retain(|entry| {
            let is_wanted = requests.iter().any(|request| is_same_page(request, &entry.request));
            if !is_wanted && let Some(page) = entry.page.take() {
                self.disk.give_back(page);
            }
            is_wanted
        });
        for &request in requests {
            self.request_page(request, now);
        }
    }

    fn request_page(&mut self, request: PageRequest, now: u64) {
        let retry_at = now + RETRY_PAGES * self.page_frames;
        let entries = &mut self.entries[request.player.index()];
        if let Some(entry) = entries.iter_mut().find(|entry| is_same_page(&entry.request, &request))
        {
            let has_failed =
                !entry.is_awaited && entry.page.iter().all(|page| page.samples.is_none());
            // Asking again moves a page up the disk's queue once its cue has gone.
            let is_hastened =
                entry.is_awaited && entry.request.is_speculative() && !request.is_speculative();
            let is_due = is_hastened
                || entry.request.file != request.file
                || has_failed && now >= entry.retry_at;
            if is_due && self.disk.ask(request) {
                (entry.request, entry.is_awaited, entry.retry_at) = (request, true, retry_at);
            }
        } else if !entries.is_full() && self.disk.ask(request) {
            entries.push(CacheEntry { request, is_awaited: true, page: None, retry_at });
        }
    }

    /// The samples from `frame` to the end of its page. Offline, this waits for them.
    /// `heard` keeps the revision that the caller last had samples of.
    pub(super) fn samples(
        &mut self,
        stream: &Stream,
        frame: u64,
        heard: &mut Option<u64>,
    ) -> Result<&[f32], PageMiss> {
        let (request, player) =
            (stream.request(frame / self.page_frames, 0), stream.player.index());
        let find = |entries: &[CacheEntry]| {
            entries.iter().position(|entry| is_same_page(&entry.request, &request))
        };
        let found = find(&self.entries[player]).or_else(|| {
            self.request_page(request, 0);
            find(&self.entries[player])
        });
        let index = found.ok_or(PageMiss::Late)?;
        while self.entries[player][index].is_awaited && self.disk.wait() {
            self.receive();
        }
        let page = self.entries[player][index].page.as_ref().ok_or(PageMiss::Late)?;
        let revision = page.want.file.revision;
        let before = heard.replace(revision).filter(|&before| before != revision);
        if before.is_some() && before == self.outdated[player] {
            return Err(PageMiss::Replaced);
        }
        let offset = (frame % self.page_frames) as usize;
        let samples = page.samples.as_ref().and_then(|samples| samples.get(offset..));
        samples.filter(|samples| !samples.is_empty()).ok_or(PageMiss::Unreadable)
    }
}
