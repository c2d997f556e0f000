//! The tempo of MIDI's timing clock, and the reverb pre-delays that follow it.

use super::DeviceCommand;
use crate::reverb::{Network, ReverbChange, ReverbCommand};
use crate::{Command, Control, Engine, Refusal, Time};

const CLOCKS_PER_BEAT: u8 = 24;
/// A longer gap between clocks, slower than 10 beats a minute, means that they had stopped.
const LONGEST_GAP: Time = Time::from_millis(250);
/// MIDI is timed only to the audio block, so a beat's length is the mean of up to this many beats.
const BEATS_AVERAGED: usize = 8;
/// A beat that is further than this share from the mean is a new tempo, not jitter.
const NEW_TEMPO: f64 = 0.04;
/// A mean that has moved by less than this share is not worth moving a pre-delay for.
const WORTH_FOLLOWING: f64 = 0.002;

/// The tempo, and what follows it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Tempo {
    /// How long a beat lasts, once one has been heard. It holds when the clock stops.
    pub beat: Option<Time>,
    /// For each engine that follows the tempo, its pre-delay in beats.
    pub pre_delays: [Option<f32>; Engine::COUNT],
    last_clock: Option<Time>,
    clocks_in_beat: u8,
    /// The times at which the latest beats began, latest first.
    downbeats: [Time; BEATS_AVERAGED + 1],
    /// How many of the beats in `downbeats` were at the present tempo.
    steady_beats: usize,
}

impl Tempo {
    /// Counts a clock, and says whether it ends a beat.
    fn count(&mut self, now: Time) -> bool {
        if self.last_clock.replace(now).is_none_or(|last| now.since(last) > LONGEST_GAP) {
            (self.downbeats[0], self.clocks_in_beat, self.steady_beats) = (now, 0, 0);
            return false;
        }
        self.clocks_in_beat = (self.clocks_in_beat + 1) % CLOCKS_PER_BEAT;
        if self.clocks_in_beat == 0 {
            self.measure(now);
        }
        self.clocks_in_beat == 0
    }

    fn measure(&mut self, now: Time) {
        self.downbeats.rotate_right(1);
        self.downbeats[0] = now;
        let mean_of = |beats: usize| {
            Time::from_ticks(now.since(self.downbeats[beats]).ticks() / beats as u64)
        };
        let departs = |length: Time, share: f64| {
            self.beat.is_none_or(|beat| (length.seconds() / beat.seconds() - 1.0).abs() > share)
        };
        let steady_beats = match departs(mean_of(1), NEW_TEMPO) {
            // The change came somewhere in this beat, so later means leave it out.
            true => 0,
            false => BEATS_AVERAGED.min(self.steady_beats + 1),
        };
        let mean = mean_of(steady_beats.max(1));
        if mean > Time::ZERO && departs(mean, WORTH_FOLLOWING) {
            self.beat = Some(mean);
        }
        self.steady_beats = steady_beats;
    }

    pub(super) fn describe(&self, commands: &mut Vec<Command>) {
        for (engine, beats) in Engine::all().zip(self.pre_delays) {
            if beats.is_some() {
                commands.push(DeviceCommand::FollowTempo { engine, beats }.into());
            }
        }
    }
}

impl Control {
    pub(super) fn timing_clock(&mut self) -> Result<(), Refusal> {
        if self.state.device.tempo.count(self.state.now) { self.sync_pre_delays() } else { Ok(()) }
    }

    pub(super) fn follow_tempo(
        &mut self,
        engine: Engine,
        beats: Option<f32>,
    ) -> Result<(), Refusal> {
        if beats.is_some_and(|beats| !(0.0..=16.0).contains(&beats)) {
            return Err(Refusal::OutOfRange("a pre-delay runs from 0 to 16 beats"));
        }
        self.state.device.tempo.pre_delays[engine.index()] = beats;
        self.sync_pre_delays()
    }

    fn sync_pre_delays(&mut self) -> Result<(), Refusal> {
        let Tempo { beat: Some(beat), pre_delays, .. } = self.state.device.tempo else {
            return Ok(());
        };
        for (engine, beats) in Engine::all().zip(pre_delays) {
            let Some(beats) = beats else { continue };
            let delay = Time::from_seconds(beat.seconds() * f64::from(beats)).min(Network::LONGEST);
            if delay != self.state.reverbs.engine(engine).network.pre_delay {
                self.reverb(&ReverbCommand::Change(engine, ReverbChange::PreDelay(delay)))?;
            }
        }
        Ok(())
    }
}
