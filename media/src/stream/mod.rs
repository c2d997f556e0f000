//! Streams pages of audio from the disk to the unit.
//!
//! One thread reads for all 64 channels, always the page that is due soonest. Every page that is
//! asked for is answered, with its samples or with a failure. The audio thread's end is three
//! lock-free rings, which cannot overflow: it may ask only while there is room for the answer.

mod desk;
mod resampler;
mod source;
mod threads;

use std::sync::Arc;
use std::time::Duration;

use haasbox_unit::SampleRate;
use haasbox_unit::playback::{Disk, Page, PageRequest};
use rtrb::{Consumer, Producer, RingBuffer};

use self::desk::Desk;
use self::threads::Threads;
use super::record::Recorder;
use super::station::Station;

/// Pages that can be asked for, held or on their way back: twice what the unit can hold.
const PAGES: usize = 6144;
/// Offline, how often to look whether a page has come.
const POLL: Duration = Duration::from_micros(100);

struct Link {
    station: Arc<Station>,
    unsent: Vec<PageRequest>,
    wants: Producer<PageRequest>,
    pages: Consumer<Page>,
    used: Producer<Page>,
    /// Asked for, and not yet given back.
    out: usize,
    threads: Threads,
    recorder: Recorder,
}

/// Starts the threads that read and record for a unit. Dropping the disk ends them.
pub fn connect(station: &Arc<Station>, rate: SampleRate) -> Box<dyn Disk> {
    let (wants, wants_out) = RingBuffer::new(PAGES);
    let (pages_in, pages) = RingBuffer::new(PAGES);
    let (used, used_out) = RingBuffer::new(PAGES);
    Box::new(Link {
        station: station.clone(),
        unsent: Vec::with_capacity(PAGES),
        wants,
        pages,
        used,
        out: 0,
        threads: Threads::start(station.clone(), rate, Desk::new(wants_out, pages_in, used_out)),
        recorder: Recorder::start(station.clone(), rate),
    })
}

impl Disk for Link {
    fn ask(&mut self, want: PageRequest) -> bool {
        let has_room = self.out < self.used.slots();
        if has_room {
            self.unsent.push(want);
            self.out += 1;
        }
        has_room
    }

    fn send(&mut self) {
        if !self.unsent.is_empty() && self.wants.push_entire_slice(&self.unsent).is_ok() {
            self.unsent.clear();
            self.threads.wake();
        }
    }

    fn next_page(&mut self) -> Option<Page> {
        self.pages.pop().ok()
    }

    fn give_back(&mut self, page: Page) {
        self.out = self.out.saturating_sub(1);
        // `ask` kept a place for it.
        let _ = self.used.push(page);
    }

    fn wait(&mut self) -> bool {
        while self.station.is_offline() && self.threads.are_running() {
            self.send();
            if !self.pages.is_empty() {
                return true;
            }
            std::thread::sleep(POLL);
        }
        false
    }

    fn record(&mut self, outputs: &[&[f32]]) -> bool {
        self.recorder.record(outputs)
    }

    fn end_recording(&mut self) {
        self.recorder.end();
    }
}
