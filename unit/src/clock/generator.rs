//! Sends MIDI Time Code on port 2, where a TiMax does.

use super::{ClockSource, Clocks, FrameRate, Motion, Stopwatch, Timecode};
use crate::{Control, Event, MidiPort, Time};

impl Clocks {
    /// Makes the next whole frame begin a set of eight quarter frames.
    pub(super) fn begin_quarters(&mut self, now: Time) {
        let frame = self.generator.rate.frames(1).ticks();
        let reading = self.generator.watch.at(now).ticks().next_multiple_of(frame);
        self.next_quarter = (Time::from_ticks(reading), 0);
    }
}

impl Control {
    pub(super) fn enable_generator(&mut self, rate: Option<FrameRate>) {
        let (now, clocks) = (self.state.now, &mut self.state.clocks);
        let label = clocks.generator.timecode(now);
        match rate {
            Some(rate) => {
                clocks.generator_enabled = true;
                clocks.generator.rate = rate;
                self.locate_generator(label);
            }
            None => {
                self.run_generator(false);
                self.state.clocks.generator_enabled = false;
            }
        }
    }

    /// Starts or stops the generator, if it is enabled.
    pub(crate) fn run_generator(&mut self, running: bool) {
        let (now, clocks) = (self.state.now, &mut self.state.clocks);
        if clocks.generator_enabled && clocks.generator.watch.is_running() != running {
            clocks.generator.watch.run(running, now);
            clocks.begin_quarters(now);
            self.follow_source(ClockSource::Generator, Motion::Ran);
        }
    }

    /// Moves the generator, and tells its listeners with a full frame if it is enabled.
    pub(super) fn set_generator(&mut self, timecode: Timecode) {
        self.locate_generator(timecode);
        if self.state.clocks.generator_enabled {
            let [a, b, c, d] = self.state.clocks.generator.timecode(self.state.now).to_midi();
            self.send_timecode([0xF0, 0x7F, 0x7F, 0x01, 0x01, a, b, c, d, 0xF7]);
        }
    }

    pub(super) fn locate_generator(&mut self, timecode: Timecode) {
        let (now, clocks) = (self.state.now, &mut self.state.clocks);
        let generator = &mut clocks.generator;
        let reading = timecode.at(generator.rate).time();
        generator.watch = Stopwatch::new(reading, generator.watch.is_running(), now);
        clocks.begin_quarters(now);
        self.follow_source(ClockSource::Generator, Motion::Located);
    }

    /// Sends the quarter frames that are due. All eight of a set carry the frame in which the first
    /// was sent, so that no set mixes two times.
    pub(super) fn send_due_quarter_frames(&mut self) {
        let generator = self.state.clocks.generator;
        let quarter = generator.rate.quarter();
        while let (reading, piece) = self.state.clocks.next_quarter
            && generator.watch.when(reading).is_some_and(|due| due <= self.state.now)
        {
            // A day is added, because the first of the set may have been sent before midnight.
            let since_first = Time::from_ticks(quarter.ticks() * u64::from(piece));
            let first = (reading + generator.rate.day()).since(since_first);
            let fields = Timecode::from_time(first, generator.rate).to_midi();
            let nibble = fields[usize::from(3 - piece / 2)] >> (piece % 2 * 4) & 0xF;
            self.send_timecode([0xF1, piece << 4 | nibble]);
            self.state.clocks.next_quarter = (reading + quarter, (piece + 1) % 8);
        }
    }

    /// Starts a new day at 24:00:00:00, where a quarter frame is always due.
    pub(super) fn wrap_generator(&mut self) {
        let (now, clocks) = (self.state.now, &mut self.state.clocks);
        if let Some(days) = clocks.generator.watch.wrap(clocks.generator.rate.day(), now) {
            clocks.next_quarter.0 = clocks.next_quarter.0.since(days);
            self.follow_source(ClockSource::Generator, Motion::Located);
        }
    }

    fn send_timecode<const N: usize>(&mut self, message: [u8; N]) {
        self.emit(Event::SendMidi(MidiPort::Two, message.into_iter().collect()));
    }
}
