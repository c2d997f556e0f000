//! The pages that the audio thread holds, and those that it has asked for.

use arrayvec::ArrayVec;

use crate::playback::{AudioInfo, Disk, Page, PageRequest};
use crate::{CHANNELS, Channel, SampleRate};

/// Pages that one channel may plan for: those straight ahead, its loop, and what is queued.
pub(super) const PLANNED: usize = 40;
/// With room for a few that turn out to be needed at once.
const SLOTS: usize = PLANNED + 8;
/// A page that could not be read is asked for again after this many pages' time.
const RETRY_PAGES: u64 = 3;

/// One channel of one file, as one player hears it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Stream {
    pub(super) player: Channel,
    pub(super) file: AudioInfo,
    pub(super) channel: usize,
    /// Its length at the unit's rate.
    pub(super) frames: u64,
}

impl Stream {
    pub(super) fn want(&self, index: u64, due: u64) -> PageRequest {
        PageRequest { player: self.player, file: self.file, channel: self.channel, index, due }
    }
}

/// Why there are no samples.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shortfall {
    Late,
    Unreadable,
}

struct Slot {
    /// As it was last asked for.
    want: PageRequest,
    is_awaited: bool,
    /// It stays in use until a newer revision has come, so that a change of drive is not heard.
    page: Option<Page>,
    retry_at: u64,
}

pub(super) fn is_same_page(one: &PageRequest, other: &PageRequest) -> bool {
    (one.index, one.file.id, one.channel) == (other.index, other.file.id, other.channel)
}

pub(super) struct Shelf {
    pub(super) disk: Box<dyn Disk>,
    pub(super) page_frames: u64,
    /// By player.
    slots: Vec<ArrayVec<Slot, SLOTS>>,
}

impl Shelf {
    pub(super) fn new(disk: Box<dyn Disk>, rate: SampleRate) -> Self {
        let slots = (0..CHANNELS).map(|_| ArrayVec::new()).collect();
        Self { disk, page_frames: Page::frames(rate) as u64, slots }
    }

    /// Takes in the pages that have come.
    pub(super) fn receive(&mut self) {
        while let Some(page) = self.disk.next_page() {
            let slots = &mut self.slots[page.want.player.index()];
            let slot = slots.iter_mut().find(|slot| {
                is_same_page(&slot.want, &page.want) && slot.want.file == page.want.file
            });
            let spare = match slot {
                Some(slot) => {
                    slot.is_awaited = false;
                    slot.page.replace(page)
                }
                None => Some(page),
            };
            spare.into_iter().for_each(|page| self.disk.give_back(page));
        }
    }

    /// Makes `wants` all that `player` holds or awaits.
    pub(super) fn stock(&mut self, player: Channel, wants: &[PageRequest], now: u64) {
        self.slots[player.index()].retain(|slot| {
            let is_wanted = wants.iter().any(|want| is_same_page(want, &slot.want));
            slot.page
                .take_if(|_| !is_wanted)
                .into_iter()
                .for_each(|page| self.disk.give_back(page));
            is_wanted
        });
        wants.iter().for_each(|&want| self.order(want, now));
    }

    fn order(&mut self, want: PageRequest, now: u64) {
        let retry_at = now + RETRY_PAGES * self.page_frames;
        let slots = &mut self.slots[want.player.index()];
        if let Some(slot) = slots.iter_mut().find(|slot| is_same_page(&slot.want, &want)) {
            let has_failed =
                !slot.is_awaited && slot.page.iter().all(|page| page.samples.is_none());
            let is_due = slot.want.file != want.file || has_failed && now >= slot.retry_at;
            if is_due && self.disk.ask(want) {
                (slot.want, slot.is_awaited, slot.retry_at) = (want, true, retry_at);
            }
        } else if !slots.is_full() && self.disk.ask(want) {
            slots.push(Slot { want, is_awaited: true, page: None, retry_at });
        }
    }

    /// The samples from `frame` to the end of its page. Offline, this waits for them.
    pub(super) fn samples(&mut self, stream: &Stream, frame: u64) -> Result<&[f32], Shortfall> {
        let (want, player) = (stream.want(frame / self.page_frames, 0), stream.player.index());
        let find = |slots: &[Slot]| slots.iter().position(|slot| is_same_page(&slot.want, &want));
        let found = find(&self.slots[player]).or_else(|| {
            self.order(want, 0);
            find(&self.slots[player])
        });
        let index = found.ok_or(Shortfall::Late)?;
        while self.slots[player][index].page.is_none() && self.disk.wait() {
            self.receive();
        }
        let page = self.slots[player][index].page.as_ref().ok_or(Shortfall::Late)?;
        let offset = (frame % self.page_frames) as usize;
        let samples = page.samples.as_ref().and_then(|samples| samples.get(offset..));
        samples.filter(|samples| !samples.is_empty()).ok_or(Shortfall::Unreadable)
    }
}
