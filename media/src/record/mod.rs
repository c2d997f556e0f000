//! Records the outputs, each time to a new file on the selected drive.
//!
//! If the disk falls so far behind that the ring fills, what is lost becomes silence of the same
//! length, so the recording stays in time with the show, and it is reported.

mod recording;
mod writer;

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::*};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use haasbox_unit::SampleRate;
use rtrb::{Producer, RingBuffer};

use self::writer::RecordWriter;
use crate::shared::DiskShared;
use crate::thread::join_with_timeout;

/// 2.7 s of 64 channels at 48 kHz. The system provides the memory only once it is used.
const RING_SAMPLES: usize = 1 << 23;
/// Enough for that many samples, unless the host's blocks are only a frame or two long.
const RING_PIECES: usize = 1 << 16;
/// The pieces that are kept free, so that a take can always end by stating the frames it has lost.
const RESERVED_PIECES: usize = 1024;
/// Offline, how often to look whether the writer has caught up.
const POLL: Duration = Duration::from_micros(200);
/// Ample to write out a full ring. A disk that takes longer is stuck, and must not hold the host.
const CLOSING_TIMEOUT: Duration = Duration::from_secs(10);
/// Stands in for a take's number when there will be no more takes.
const LAST_TAKE: u32 = u32::MAX;

/// Describes the next samples in the ring, which lie one channel after another.
#[derive(Clone, Copy)]
struct Piece {
    take: u32,
    channels: usize,
    frames: usize,
    /// The frames before it that found no room.
    lost: usize,
}

/// The latest take that has come to each point. Takes count from 1.
#[derive(Default)]
struct Progress {
    ended: AtomicU32,
    closed: AtomicU32,
    failed: AtomicU32,
}

/// The audio thread's end.
pub(crate) struct Recorder {
    shared: Arc<DiskShared>,
    progress: Arc<Progress>,
    samples: Producer<f32>,
    pieces: Producer<Piece>,
    take: u32,
    is_open: bool,
    channels: usize,
    lost: usize,
    thread: Option<JoinHandle<()>>,
}

impl Recorder {
    pub(crate) fn start(shared: Arc<DiskShared>, rate: SampleRate) -> Self {
        let (samples, samples_out) = RingBuffer::new(RING_SAMPLES);
        let (pieces, pieces_out) = RingBuffer::new(RING_PIECES);
        let progress = Arc::<Progress>::default();
        let writer = RecordWriter::new(shared.clone(), progress.clone(), rate);
        let thread = shared.spawn("record", move || writer.run(pieces_out, samples_out));
        Self {
            shared,
            progress,
            samples,
            pieces,
            take: 0,
            is_open: false,
            channels: 0,
            lost: 0,
            thread,
        }
    }

    pub(crate) fn record(&mut self, outputs: &[&[f32]]) -> bool {
        if !std::mem::replace(&mut self.is_open, true) {
            (self.take, self.lost) = (self.take + 1, 0);
            self.wake();
        }
        let frames = outputs.first().map_or(0, |output| output.len());
        self.channels = outputs.len();
        let has_room = |this: &Self| {
            this.pieces.slots() > RESERVED_PIECES && this.samples.slots() >= this.channels * frames
        };
        self.await_offline(has_room);
        if has_room(self) {
            for output in outputs {
                let _ = self.samples.push_entire_slice(output);
            }
            self.send_piece(frames);
        } else {
            self.lost += frames;
        }
        self.is_running() && self.progress.failed.load(Relaxed) != self.take
    }

    pub(crate) fn end(&mut self) {
        self.is_open = false;
        self.end_takes_to(self.take);
        self.wake();
        self.await_offline(|this| this.progress.closed.load(Acquire) >= this.take);
    }

    fn send_piece(&mut self, frames: usize) {
        let (take, channels, lost) = (self.take, self.channels, std::mem::take(&mut self.lost));
        let _ = self.pieces.push(Piece { take, channels, frames, lost });
    }

    fn end_takes_to(&mut self, take: u32) {
        if self.lost > 0 {
            self.send_piece(0);
        }
        self.progress.ended.store(take, Release);
    }

    fn await_offline(&self, is_done: impl Fn(&Self) -> bool) {
        while self.shared.is_offline() && !is_done(self) && self.is_running() {
            self.wake();
            thread::sleep(POLL);
        }
    }

    fn is_running(&self) -> bool {
        self.thread.as_ref().is_some_and(|thread| !thread.is_finished())
    }

    fn wake(&self) {
        if let Some(thread) = &self.thread {
            thread.thread().unpark();
        }
    }
}

impl Drop for Recorder {
    fn drop(&mut self) {
        self.end_takes_to(LAST_TAKE);
        if !join_with_timeout(self.thread.take(), Instant::now() + CLOSING_TIMEOUT) {
            self.shared.problem("the disk is stuck, and the recording may lack its end");
        }
    }
}

#[cfg(test)]
mod tests;
