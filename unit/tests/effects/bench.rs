//! Longer and wider signals for the rig, and short ways to say the effects' commands.

use std::f64::consts::TAU;

use assert_no_alloc::{assert_no_alloc, violation_count};
use haasbox_unit::eq::{Band, Design, EqCommand, FilterKind, Hertz, Octaves};
use haasbox_unit::mixer::Pattern;
use haasbox_unit::reverb::{ReverbChange, ReverbCommand};
use haasbox_unit::*;

use crate::rig::*;

impl Rig {
    /// With each input going to the output of its own number, at another rate.
    pub(crate) fn straight_through_at(hertz: u32) -> Self {
        let mut rig = Self { unit: Unit::new(Control::default(), SampleRate::new(hertz).unwrap()) };
        rig.apply(matrix(Pattern::Diagonal));
        rig
    }

    /// With every input and output at unity, and no crosspoint open.
    pub(crate) fn unrouted() -> Self {
        let mut rig = Self::new();
        rig.apply(level(Strips::ALL, Level::UNITY));
        rig
    }

    /// A unit that has been given the commands of this one's state.
    pub(crate) fn restored(&self) -> Self {
        let mut copy = Self::new();
        self.unit.state().commands().into_iter().for_each(|command| copy.apply(command));
        copy
    }

    /// The first `N` outputs for a signal on input 1.
    pub(crate) fn hear<const N: usize>(&mut self, signal: &[f32]) -> [Vec<f32>; N] {
        self.perform(signal, signal.len(), &[])
    }

    /// The same in blocks, with commands on the way. Fails if anything allocates.
    pub(crate) fn perform<const N: usize>(
        &mut self,
        signal: &[f32],
        block: usize,
        cues: &[(usize, Command)],
    ) -> [Vec<f32>; N] {
        let mut channels = std::array::from_fn(|_| vec![0.0; signal.len()]);
        channels[0].copy_from_slice(signal);
        let (mut now, mut cues) = (0, cues.iter().peekable());
        while now < signal.len() {
            while let Some((_, command)) = cues.next_if(|&&(frame, _)| frame == now) {
                let control = self.unit.control();
                let outcome = assert_no_alloc(|| control.apply(command, Origin::Local));
                assert_eq!(outcome, Outcome::Applied, "{command:?}");
            }
            let next_cue = cues.peek().map_or(signal.len(), |&&(frame, _)| frame);
            let end = (now + 1).next_multiple_of(block).min(next_cue).min(signal.len());
            assert_no_alloc(|| self.unit.process(&mut channels, now..end));
            now = end;
        }
        assert_eq!(violation_count(), 0);
        channels
    }
}

pub(crate) fn impulse(frames: usize) -> Vec<f32> {
    (0..frames).map(|frame| f32::from(frame == 0)).collect()
}

/// At half of full scale and 48 kHz.
pub(crate) fn tone(hertz: f64, frames: usize) -> Vec<f32> {
    (0..frames).map(|frame| 0.5 * (TAU * hertz * frame as f64 / RATE as f64).sin() as f32).collect()
}

pub(crate) fn hiss(frames: usize) -> Vec<f32> {
    let mut rng = fastrand::Rng::with_seed(7);
    (0..frames).map(|_| rng.f32() - 0.5).collect()
}

pub(crate) fn design(kind: FilterKind, hertz: f32, decibels: f32, octaves: f32) -> Band {
    Design { kind, frequency: Hertz(hertz), gain: Decibels(decibels), width: Octaves(octaves) }
        .into()
}

pub(crate) fn band(strips: Strips, slot: usize, band: Band) -> Command {
    EqCommand::Set { strips, slot: n(slot), band, switch_in: true }.into()
}

pub(crate) fn reverb(engine: usize, change: ReverbChange) -> Command {
    ReverbCommand::Change(n(engine), change).into()
}

/// From input 1.
pub(crate) fn send(decibels: f32) -> ReverbChange {
    ReverbChange::Send { inputs: set(&[1]), level: Decibels(decibels), fade: Fade::NONE }
}
