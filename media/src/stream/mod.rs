//! Streams pages of audio from the disk to the unit.
//!
//! One thread reads for all 64 channels, always the page that is due soonest. Every page that is
//! asked for is answered, with its samples or with a failure. The audio thread's end is three
//! lock-free rings, which cannot overflow: it may ask only while there is room for the answer.

mod convert;
mod queue;
mod resample;
mod source;
mod threads;

use std::sync::Arc;
use std::time::Duration;

use haasbox_unit::SampleRate;
use haasbox_unit::playback::{Disk, Page, PageRequest};
use rtrb::{Consumer, Producer, RingBuffer};

pub use self::convert::convert;
use self::queue::ReadQueue;
use self::threads::ReadThreads;
use crate::record::Recorder;
use crate::shared::DiskShared;

/// Pages that can be asked for, held or on their way back: twice what the unit can hold.
const PAGES: usize = 6144;
/// Offline, how often to look whether a page has come.
const POLL: Duration = Duration::from_micros(100);

/// The audio thread's end of the disk.
struct StreamingDisk {
    shared: Arc<DiskShared>,
    unsent: Vec<PageRequest>,
    requests: Producer<PageRequest>,
    pages: Consumer<Page>,
    returned: Producer<Page>,
    /// The pages that have been asked for, and not yet given back.
    outstanding: usize,
    threads: ReadThreads,
    recorder: Recorder,
}

/// Starts the threads that read and record for a unit. Dropping the disk ends them.
pub fn connect(shared: &Arc<DiskShared>, rate: SampleRate) -> Box<dyn Disk> {
    let (requests, requests_out) = RingBuffer::new(PAGES);
    let (pages_in, pages) = RingBuffer::new(PAGES);
    let (returned, returned_out) = RingBuffer::new(PAGES);
    let queue = ReadQueue::new(requests_out, pages_in, returned_out);
    Box::new(StreamingDisk {
        shared: shared.clone(),
        unsent: Vec::with_capacity(PAGES),
        requests,
        pages,
        returned,
        outstanding: 0,
        threads: ReadThreads::start(shared.clone(), rate, queue),
        recorder: Recorder::start(shared.clone(), rate),
    })
}

impl Disk for StreamingDisk {
    fn ask(&mut self, request: PageRequest) -> bool {
        let has_room = self.outstanding < self.returned.slots();
        if has_room {
            self.unsent.push(request);
            self.outstanding += 1;
        }
        has_room
    }

    fn send(&mut self) {
        if !self.unsent.is_empty() && self.requests.push_entire_slice(&self.unsent).is_ok() {
            self.unsent.clear();
            self.threads.wake();
        }
    }

    fn next_page(&mut self) -> Option<Page> {
        self.pages.pop().ok()
    }

    fn give_back(&mut self, page: Page) {
        self.outstanding = self.outstanding.saturating_sub(1);
        // `ask` kept a place for it.
        let _ = self.returned.push(page);
    }

    fn wait(&mut self) -> bool {
        while self.shared.is_offline() && self.threads.are_running() {
            self.send();
            if !self.pages.is_empty() {
                return true;
            }
            std::thread::sleep(POLL);
        }
        false
    }

    fn is_offline(&self) -> bool {
        self.shared.is_offline()
    }

    fn record(&mut self, outputs: &[&[f32]]) -> bool {
        self.recorder.record(outputs)
    }

    fn end_recording(&mut self) {
        self.recorder.end();
    }
}
