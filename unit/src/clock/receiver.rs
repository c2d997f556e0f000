//! Turns the MIDI Time Code that real gear sends into a steady clock.
//!
//! The clock runs by the sample count, and messages only steer it. So jitter is smoothed, and a
//! short dropout goes unnoticed. A time that disagrees with the clock is not believed until the
//! next one confirms it, because its eight quarter frames may come from two different frames.

use super::{Motion, Stopwatch, Timecode, TimecodeClock, distance};
use crate::Time;

/// The clock runs on for this many frames without a message.
const FREEWHEEL: u64 = 10;
/// Timecode that comes back within this time, at the expected reading, is taken not to have
/// stopped.
const LONGEST_DROPOUT: Time = Time::from_millis(10_000);
/// Two readings agree if they are within this many frames.
const AGREEMENT: u64 = 2;
/// Each complete time that arrives corrects the clock's error by one part in this many.
const SMOOTHING: u64 = 4;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct MtcReceiver {
    /// The time being put together, in the order of [`Timecode::to_midi`].
    fields: [u8; 4],
    /// The last quarter frame's place among the eight, and how many before it came in order.
    last_piece: Option<u8>,
    in_order: u8,
    /// When the clock was last known to be right, and what it showed then.
    last_good: Option<(Time, Time)>,
    /// Whether a full frame has set the clock, and no complete time has come since.
    located: bool,
    /// A time that disagreed with the clock, and waits for the next to confirm it.
    unconfirmed: Option<Stopwatch>,
}

impl MtcReceiver {
    pub(super) fn has_heard(&self) -> bool {
        self.last_good.is_some()
    }

    /// When the clock is to stop, if nothing more arrives.
    pub(super) fn deadline(&self, clock: &TimecodeClock) -> Option<Time> {
        let (when, _) = self.last_good.filter(|_| clock.watch.is_running())?;
        Some(when + clock.rate.frames(FREEWHEEL))
    }

    /// Stops the clock where the code was last heard.
    pub(super) fn give_up(&mut self, clock: &mut TimecodeClock, now: Time) {
        let reading = self.last_good.map_or(Time::ZERO, |(_, reading)| reading);
        clock.watch = Stopwatch::new(reading, false, now);
        *self = Self { last_good: self.last_good, ..Self::default() };
    }

    /// Takes in a full-frame message, and returns how the clock has moved, if it has.
    pub(super) fn full_frame(
        &mut self,
        timecode: Timecode,
        clock: &mut TimecodeClock,
        now: Time,
    ) -> Option<Motion> {
        // Some gear repeats its position among the quarter frames.
        if clock.watch.is_running() && agrees(clock.watch, timecode, timecode.time(), now) {
            return None;
        }
        let watch = Stopwatch::new(timecode.time(), false, now);
        *clock = TimecodeClock { watch, rate: timecode.rate };
        *self = Self { last_good: Some((now, timecode.time())), located: true, ..Self::default() };
        Some(Motion::Located)
    }

    /// Takes in a quarter-frame message, and returns how the clock has moved, if it has.
    pub(super) fn quarter_frame(
        &mut self,
        byte: u8,
        clock: &mut TimecodeClock,
        now: Time,
    ) -> Option<Motion> {
        let piece = byte >> 4 & 7;
        let (field, shift) = (&mut self.fields[usize::from(3 - piece / 2)], piece % 2 * 4);
        *field = *field & !(0xF << shift) | (byte & 0xF) << shift;
        let last = self.last_piece.replace(piece);
        // Timecode that runs backwards never comes in order, and so is ignored.
        let follows = last.is_some_and(|last| (last + 1) % 8 == piece);
        self.in_order = if follows { self.in_order.saturating_add(1) } else { 0 };

        // After a full frame, time runs from the first quarter frame.
        let starts = self.located && last.is_none();
        if starts {
            clock.watch.run(true, now);
        }
        if starts || follows && clock.watch.is_running() {
            self.last_good = Some((now, clock.watch.at(now)));
        }
        if piece == 7 && self.in_order >= 7 {
            return self.whole_time(Timecode::from_midi(self.fields)?, clock, now);
        }
        starts.then_some(Motion::Ran)
    }

    fn whole_time(
        &mut self,
        timecode: Timecode,
        clock: &mut TimecodeClock,
        now: Time,
    ) -> Option<Motion> {
        let rate = timecode.rate;
        // The timecode names the frame in which its first quarter was sent, seven quarters ago.
        let mut reading = timecode.time() + Time::from_ticks(7 * rate.quarter().ticks());
        let is_running = clock.watch.is_running();
        let confirmed =
            self.unconfirmed.take().is_some_and(|watch| agrees(watch, timecode, reading, now));
        let never_stopped = self.last_good.is_some_and(|(when, then)| {
            now.since(when) <= LONGEST_DROPOUT
                && agrees(Stopwatch::new(then, true, when), timecode, reading, now)
        });
        // Only a time that spans the turn of a second can mix the fields of two frames.
        let may_be_torn = timecode.frames + 2 >= rate.labels();

        let motion = if is_running && agrees(clock.watch, timecode, reading, now) {
            if !self.located {
                let [ours, theirs] = [clock.watch.at(now), reading].map(Time::ticks);
                reading = Time::from_ticks((ours * (SMOOTHING - 1) + theirs) / SMOOTHING);
            }
            Motion::Ran
        } else if !is_running && never_stopped {
            Motion::Ran
        } else if confirmed || !is_running && !may_be_torn {
            Motion::Found
        } else {
            self.unconfirmed = Some(Stopwatch::new(reading, true, now));
            return None;
        };
        *clock = TimecodeClock { watch: Stopwatch::new(reading, true, now), rate };
        (self.last_good, self.located) = (Some((now, reading)), false);
        Some(motion)
    }
}

/// Whether `watch` shows about `reading`, in frames as long as those of `timecode`.
fn agrees(watch: Stopwatch, timecode: Timecode, reading: Time, now: Time) -> bool {
    distance(watch.at(now), reading) <= timecode.rate.frames(AGREEMENT)
}
