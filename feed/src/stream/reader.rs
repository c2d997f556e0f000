//! The matrix's place in a stream.
//!
//! While the transport plays, a frame is used only at its own place on the timeline. While it is
//! stopped there is no such place, so frames are used in order. What has not come is silence, and
//! is dropped when it does come: sound is never moved to a later time.

use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use super::{CHANGES, FRAMES, Run, Stamp, Stream};
use crate::control::ControlChange;

/// A Source can be this many frames ahead. The rest of the ring is left for the block that it may
/// be writing.
const MOST_LEAD: u64 = FRAMES as u64 * 7 / 8;
/// While stopped, sound that has been waiting throughout this many frames is only latency, and is
/// dropped. A host that works ahead in bursts uses its lead up sooner than that.
const BACKLOG_WINDOW: u64 = 24_000;

/// Where a stream's sound and changes go.
pub(crate) trait Target {
    /// The block for the stream's channel 0 or 1, if there is one.
    fn channel(&mut self, channel: usize) -> Option<&mut [f32]>;
    /// Takes a change for the frame at `offset`, and returns whether there was room for it.
    fn change(&mut self, offset: usize, change: ControlChange) -> bool;
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Alignment {
    /// The reader has yet to find its place.
    #[default]
    Searching,
    /// The last block was read whole.
    InStep,
    /// Some of the last block had not come.
    Missed,
}

#[derive(Default)]
pub(crate) struct Reader {
    /// The next frame that has been neither used nor dropped.
    cursor: u64,
    alignment: Alignment,
    /// Whether frames have been dropped because they came after their time.
    was_late: bool,
    /// The least that has been left unread after a block, and for how many frames that has been watched.
    backlog: Option<(u64, u64)>,
}

impl Reader {
    /// Adds the stream to a block that begins at `stamp`, from its frame `done` for as far as the
    /// stream has got, up to `frames`. Returns how far that is.
    pub(crate) fn read(
        &mut self,
        stream: &Stream,
        stamp: Stamp,
        mut done: usize,
        frames: usize,
        target: &mut impl Target,
    ) -> usize {
        let written = stream.frames_written.load(Acquire);
        let origin = stream.origin.load(Relaxed).min(written);
        let oldest = written.saturating_sub(MOST_LEAD).max(origin);
        if !(oldest..=written).contains(&self.cursor) {
            self.skip_to(oldest);
            if self.alignment == Alignment::InStep {
                self.alignment = Alignment::Searching;
            }
        }
        while done < frames
            && let Some(run) = self.find(stream, written, stamp.after(done as u64), frames - done)
        {
            let (start, length) = (run.frames.start, run.length().min((frames - done) as u64));
            let part = done..done + length as usize;
            for channel in 0..=usize::from(run.is_stereo) {
                if let Some(sum) = target.channel(channel).and_then(|sum| sum.get_mut(part.clone()))
                {
                    stream.samples[channel].add_to(start - origin, sum);
                }
            }
            self.skip_to(start);
            (self.cursor, self.alignment) = (start + length, Alignment::InStep);
            self.pass_on_changes(stream, start, done, target);
            done = part.end;
        }
        if done == frames && stamp == Stamp::Stopped {
            self.drop_backlog(written, frames);
        }
        stream.frames_read.store(self.cursor, Release);
        done
    }

    /// Leaves the rest of a block silent, from its frame `offset`, whose stamp is `stamp`.
    pub(crate) fn give_up(
        &mut self,
        stream: &Stream,
        stamp: Stamp,
        offset: usize,
        target: &mut impl Target,
    ) {
        let written = stream.frames_written.load(Acquire);
        let next = stream.runs(written).next().map(|run| run.stamp.after(run.length()));
        // What a Source that is behind has written must not be heard on a loop's next pass.
        let is_behind = match (next, stamp) {
            (Some(Stamp::Playing(next)), Stamp::Playing(wanted)) => next <= wanted,
            (_, wanted) => wanted != Stamp::Stopped,
        };
        if is_behind {
            self.skip_to(written);
        }
        self.pass_on_changes(stream, self.cursor, offset, target);
        (self.alignment, self.backlog) = (Alignment::Missed, None);
    }

    /// Makes the next block find its place afresh, after a pause in which the Source may have run.
    pub(crate) fn restart(&mut self) {
        (self.alignment, self.backlog) = (Alignment::Searching, None);
    }

    /// Whether the stream had nothing for the end of the last block.
    pub(crate) fn has_missed(&self) -> bool {
        self.alignment == Alignment::Missed
    }

    /// Whether sound has come too late since this was last asked. A Source that the host is not
    /// running sends nothing, and so is never late.
    pub(crate) fn take_lateness(&mut self) -> bool {
        std::mem::take(&mut self.was_late)
    }

    /// The unread frames that begin with the one for `stamp`, of which `needed` are wanted.
    fn find(&self, stream: &Stream, written: u64, stamp: Stamp, needed: usize) -> Option<Run> {
        let unread = || {
            let runs = stream.runs(written).take_while(|run| run.frames.end > self.cursor);
            runs.map(|run| run.from(self.cursor)).filter(|run| run.length() > 0)
        };
        if self.alignment == Alignment::InStep
            && let Some(next) = unread().last().filter(|run| run.stamp == stamp)
        {
            return Some(next);
        }
        match stamp {
            // The newest comes first, since an older pass of a loop has the same positions.
            Stamp::Playing(wanted) => unread().find_map(|run| {
                let Stamp::Playing(start) = run.stamp else { return None };
                let offset = u64::try_from(wanted.checked_sub(start)?).ok()?;
                let frame = run.frames.start.checked_add(offset)?;
                run.frames.contains(&frame).then(|| run.from(frame))
            }),
            // The matrix may need less than the host's latest block, if its own was cut short.
            Stamp::Stopped => {
                let latest = stream.block_start.load(Relaxed);
                let newest = unread().next().filter(|run| run.stamp == Stamp::Stopped)?;
                Some(newest.from(latest.min(written.saturating_sub(needed as u64))))
            }
        }
    }

    fn skip_to(&mut self, frame: u64) {
        self.was_late |= self.alignment == Alignment::Missed && frame > self.cursor;
        self.cursor = frame;
    }

    /// Hands on the changes before the cursor. The frame `start` lies at `offset` in the block, and
    /// a change in sound that was dropped is made there too.
    fn pass_on_changes(
        &self,
        stream: &Stream,
        start: u64,
        offset: usize,
        target: &mut impl Target,
    ) {
        let unread = stream.changes_read.load(Relaxed)..stream.changes_written.load(Acquire);
        for number in unread.take(CHANGES) {
            let cell = &stream.changes[number as usize % CHANGES];
            let frame = cell.frame.load(Relaxed);
            let is_passed = frame < self.cursor
                && ControlChange::from_bits(cell.change.load(Relaxed)).is_none_or(|change| {
                    target.change(offset + frame.saturating_sub(start) as usize, change)
                });
            if !is_passed {
                break;
            }
            stream.changes_read.store(number + 1, Release);
        }
    }

    fn drop_backlog(&mut self, written: u64, frames: usize) {
        let (least, watched) = self.backlog.unwrap_or((u64::MAX, 0));
        let (least, watched) = (least.min(written - self.cursor), watched + frames as u64);
        self.backlog = (watched < BACKLOG_WINDOW).then_some((least, watched));
        if self.backlog.is_none() {
            self.cursor += least;
        }
    }
}
