//! One Source's sound and changes, on their way to the matrix.
//!
//! Frames are counted from the Source's first, and lie in a ring. A *run* is a stretch of them with
//! no start, stop or jump in it, and says where on the timeline it began. The writer never waits:
//! if nobody reads, old frames are written over.

mod reader;
mod ring;

use std::ops::Range;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicI64, AtomicU64};

pub(crate) use self::reader::{Reader, Target};
use self::ring::{FRAMES, Ring};
use crate::cells::Flag;
use crate::control::ControlChange;

const RUNS: usize = 1 << 10;
const CHANGES: usize = 1 << 12;
/// The position of a run in which the transport is stopped.
const STOPPED: i64 = i64::MIN;
const PAGE_BYTES: usize = 4096;

/// Where on the host's timeline a frame lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stamp {
    /// The transport is stopped, or the host has none.
    Stopped,
    /// The transport is playing, and this many frames from its zero.
    Playing(i64),
}

impl Stamp {
    /// The stamp of the frame that comes `frames` later.
    pub fn after(self, frames: u64) -> Self {
        match self {
            Self::Stopped => self,
            Self::Playing(position) => Self::Playing(position.wrapping_add_unsigned(frames)),
        }
    }
}

/// Some of a track's sound.
#[derive(Clone, Copy, Debug)]
pub struct TrackBlock<'a> {
    /// The stamp of its first frame.
    pub stamp: Stamp,
    /// The left channel and the right, which are equally long.
    pub channels: [&'a [f32]; 2],
    /// Whether both channels are sent. If not, their mean is.
    pub is_stereo: bool,
    /// Whether it carries on the host's last block, which was cut where a parameter changed.
    pub is_continuation: bool,
}

impl<'a> TrackBlock<'a> {
    /// A whole block of a mono track.
    pub fn mono(stamp: Stamp, samples: &'a [f32]) -> Self {
        Self { stamp, channels: [samples; 2], is_stereo: false, is_continuation: false }
    }
}

/// Its size is not a whole number of pages, so that the streams do not all compete for the same
/// few lines of the processor's cache.
#[repr(C)]
pub(crate) struct Stream {
    frames_written: AtomicU64,
    /// The frame that lies at the start of the rings. It moves up whenever all has been read, so
    /// that a Source which is in step uses the same few bytes, and they stay in the cache.
    origin: AtomicU64,
    /// The frame at which the host's latest block began.
    block_start: AtomicU64,
    runs_written: AtomicU64,
    changes_written: AtomicU64,
    /// The matrix writes these two counts. Changes are never written over, unlike sound.
    changes_read: AtomicU64,
    frames_read: AtomicU64,
    runs: [RunCell; RUNS],
    changes: [ChangeCell; CHANGES],
    /// The mono or left channel, and the right.
    samples: [Ring; 2],
}

#[repr(C)]
struct RunCell {
    start: AtomicU64,
    position: AtomicI64,
    is_stereo: Flag,
}

#[repr(C)]
struct ChangeCell {
    frame: AtomicU64,
    change: AtomicU64,
}

#[derive(Clone, Debug)]
struct Run {
    frames: Range<u64>,
    /// The stamp of its first frame.
    stamp: Stamp,
    is_stereo: bool,
}

impl Run {
    /// The part of it from `frame` on.
    fn from(self, frame: u64) -> Self {
        let skipped = frame.saturating_sub(self.frames.start);
        let frames = self.frames.start.max(frame)..self.frames.end;
        Self { frames, stamp: self.stamp.after(skipped), ..self }
    }

    fn length(&self) -> u64 {
        self.frames.end.saturating_sub(self.frames.start)
    }
}

impl Stream {
    pub(crate) fn write(&self, block: TrackBlock) {
        let TrackBlock { stamp, channels: [left, right], is_stereo, is_continuation } = block;
        let start = self.frames_written.load(Relaxed);
        let continues = self.runs(start).next().is_some_and(|run| {
            run.stamp.after(run.length()) == stamp && run.is_stereo == is_stereo
        });
        if !continues {
            self.begin_run(start, stamp, is_stereo);
        }
        if self.frames_read.load(Acquire) == start {
            self.origin.store(start, Relaxed);
        }
        let place = start.wrapping_sub(self.origin.load(Relaxed));
        if is_stereo {
            self.samples[0].write(place, left);
            self.samples[1].write(place, right);
        } else {
            self.samples[0].write_mean(place, left, right);
        }
        if !is_continuation {
            self.block_start.store(start, Relaxed);
        }
        self.frames_written.store(start.wrapping_add(left.len() as u64), Release);
    }

    /// Whether the matrix has taken every change.
    pub(crate) fn has_delivered_changes(&self) -> bool {
        self.has_room_for_changes(CHANGES)
    }

    /// Whether `count` more changes can be written.
    pub(crate) fn has_room_for_changes(&self, count: usize) -> bool {
        let unread =
            self.changes_written.load(Relaxed).wrapping_sub(self.changes_read.load(Acquire));
        unread <= CHANGES.saturating_sub(count) as u64
    }

    /// Adds a change, which falls on the first frame of the next block. There must be room for it.
    pub(crate) fn write_change(&self, change: ControlChange) {
        let count = self.changes_written.load(Relaxed);
        let cell = &self.changes[count as usize % CHANGES];
        cell.frame.store(self.frames_written.load(Relaxed), Relaxed);
        cell.change.store(change.to_bits(), Relaxed);
        self.changes_written.store(count.wrapping_add(1), Release);
    }

    /// Has the system map every page into this process now, and not when the audio thread first
    /// reaches it.
    pub(crate) fn touch_pages(&self) {
        for ring in &self.samples {
            ring.touch_pages();
        }
        for cell in self.changes.iter().step_by(PAGE_BYTES / size_of::<ChangeCell>()) {
            std::hint::black_box(cell.frame.load(Relaxed));
        }
    }

    fn begin_run(&self, start: u64, stamp: Stamp, is_stereo: bool) {
        let count = self.runs_written.load(Relaxed);
        let cell = &self.runs[count as usize % RUNS];
        let position = if let Stamp::Playing(position) = stamp { position } else { STOPPED };
        cell.start.store(start, Relaxed);
        cell.position.store(position, Relaxed);
        cell.is_stereo.set(is_stereo);
        self.runs_written.store(count.wrapping_add(1), Release);
    }

    /// The latest runs, newest first, as far as the frame `end`. The older half of the ring is left
    /// out, since the writer may be about to reuse it.
    fn runs(&self, end: u64) -> impl Iterator<Item = Run> {
        let numbers = (0..self.runs_written.load(Acquire)).rev().take(RUNS / 2);
        numbers.scan(end, |end, number| {
            let cell = &self.runs[number as usize % RUNS];
            let start = cell.start.load(Relaxed).min(*end);
            let stamp = match cell.position.load(Relaxed) {
                STOPPED => Stamp::Stopped,
                position => Stamp::Playing(position),
            };
            let frames = start..std::mem::replace(end, start);
            Some(Run { frames, stamp, is_stereo: cell.is_stereo.get() })
        })
    }
}
