//! Plays a script through the unit, each event on its own frame.

use anyhow::Result;
use haasbox_bridge::Offline;
use haasbox_protocol::script::{Line, Payload};
use haasbox_unit::{SampleRate, State};

use super::log::Log;
use super::sounds::SoundGuard;

pub(super) struct ScriptRunner<'a> {
    unit: Offline,
    rate: SampleRate,
    block: usize,
    /// The events still to come, with their line numbers.
    events: &'a [(usize, Line)],
    frame: u64,
    guard: SoundGuard,
}

impl<'a> ScriptRunner<'a> {
    pub(super) fn new(
        unit: Offline,
        rate: SampleRate,
        block: usize,
        events: &'a [(usize, Line)],
        guard: SoundGuard,
    ) -> Self {
        Self { unit, rate, block, events, frame: 0, guard }
    }

    /// The next frame to be made.
    pub(super) fn frame(&self) -> u64 {
        self.frame
    }

    pub(super) fn state(&self) -> &State {
        self.unit.state()
    }

    pub(super) fn first_line_left(&self) -> Option<usize> {
        self.events.first().map(|&(number, _)| number)
    }

    /// Replaces the first `frames` of each input with the output of that number.
    pub(super) fn play(
        &mut self,
        channels: &mut [Vec<f32>],
        frames: usize,
        log: &mut Log,
    ) -> Result<()> {
        let mut done = 0;
        while done < frames {
            let to_block_end = (self.block - done % self.block).min(frames - done);
            let length = self.frames_to_event().min(to_block_end as u64) as usize;
            self.unit.process(channels, done..done + length);
            done += length;
            self.frame += length as u64;
            self.take_due_events(log)?;
        }
        Ok(())
    }

    pub(super) fn take_due_events(&mut self, log: &mut Log) -> Result<()> {
        log.take(self.unit.reports(), None)?;
        self.guard.check(self.unit.state())?;
        while self.frames_to_event() == 0
            && let Some((number, line)) = self.events.split_off_first()
        {
            match &line.payload {
                Payload::Do(command) => self.unit.submit(command),
                Payload::Raw(wire, bytes) => self.unit.receive(*wire, bytes),
            }
            log.take(self.unit.reports(), Some(*number))?;
            self.guard.check(self.unit.state())?;
        }
        Ok(())
    }

    /// An event falls on the nearest frame, since its seconds were rounded when they were written.
    fn frames_to_event(&self) -> u64 {
        let next = self.events.first();
        next.map_or(u64::MAX, |(_, line)| self.rate.frames(line.time).saturating_sub(self.frame))
    }
}
