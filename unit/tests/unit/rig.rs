//! A unit on the test bench, and short ways to say common commands.

use haasbox_unit::group::GroupCommand;
use haasbox_unit::mixer::{MixCommand, Pattern, Switch};
use haasbox_unit::*;

pub(crate) const RATE: usize = 48_000;

pub(crate) struct Rig {
    pub(crate) unit: Unit,
}

impl Rig {
    /// As at power-on.
    pub(crate) fn new() -> Self {
        Self { unit: Unit::new(Control::default(), SampleRate::HZ_48000) }
    }

    /// With each input going to the output of its own number.
    pub(crate) fn straight_through() -> Self {
        let mut rig = Self::new();
        rig.apply(matrix(Pattern::Diagonal));
        rig
    }

    pub(crate) fn outcome(&mut self, command: impl Into<Command>) -> Outcome {
        self.unit.control().apply(&command.into(), Origin::Local)
    }

    #[track_caller]
    pub(crate) fn apply(&mut self, command: impl Into<Command>) {
        assert_eq!(self.outcome(command), Outcome::Applied);
    }

    /// The first four outputs for `frames` of a signal, given by channel index and frame.
    pub(crate) fn play(
        &mut self,
        frames: usize,
        signal: impl Fn(usize, usize) -> f32,
    ) -> [Vec<f32>; 4] {
        let mut channels = [0, 1, 2, 3].map(|c| (0..frames).map(|n| signal(c, n)).collect());
        self.unit.process(&mut channels, 0..frames);
        channels
    }

    /// The first four outputs for 1 on every input, 5 ms from now.
    pub(crate) fn gains(&mut self) -> [f32; 4] {
        self.play(RATE / 200 + 1, |_, _| 1.0).map(|output| output[RATE / 200])
    }

    /// The frame at which an impulse on input 1 reaches each of the first four outputs, once any
    /// change of delay has had its 2,048 frames.
    pub(crate) fn arrivals(&mut self) -> [Option<usize>; 4] {
        self.play(2048, |_, _| 0.0);
        let outputs = self.play(4800, |channel, frame| f32::from(channel == 0 && frame == 0));
        outputs.map(|output| output.iter().position(|&sample| sample == 1.0))
    }

    pub(crate) fn events(&mut self) -> Vec<(Time, Event)> {
        std::iter::from_fn(|| self.unit.control().next_event()).collect()
    }
}

#[track_caller]
pub(crate) fn assert_near<const N: usize>(heard: [f32; N], expected: [f32; N]) {
    let is_near = heard.iter().zip(expected).all(|(a, b)| (a - b).abs() <= 1e-5 * b.abs().max(1.0));
    assert!(is_near, "heard {heard:?}, expected {expected:?}");
}

pub(crate) fn ratio(decibels: f32) -> f32 {
    10f32.powf(decibels / 20.0)
}

pub(crate) fn n<const N: usize>(number: usize) -> Index<N> {
    Index::numbered(number).unwrap()
}

pub(crate) fn set<const N: usize>(numbers: &[usize]) -> Set<N> {
    numbers.iter().map(|&number| n(number)).collect()
}

pub(crate) fn inputs(numbers: &[usize]) -> Strips {
    Strips::on(Side::Input, set(numbers))
}

pub(crate) fn outputs(numbers: &[usize]) -> Strips {
    Strips::on(Side::Output, set(numbers))
}

pub(crate) fn db(decibels: f32) -> Level {
    Decibels(decibels).into()
}

pub(crate) fn ms(millis: u64) -> Delay {
    Delay::new(Time::from_millis(millis)).unwrap()
}

pub(crate) fn matrix(pattern: Pattern) -> MixCommand {
    MixCommand::Matrix { pattern, level: Decibels::UNITY, zero_delays: false }
}

pub(crate) fn level(strips: Strips, level: Level) -> MixCommand {
    MixCommand::Level { strips, level, fade: Fade::NONE }
}

pub(crate) fn switch(strips: Strips, switch: Switch, on: bool) -> MixCommand {
    MixCommand::Switch { strips, switch, on }
}

pub(crate) fn members(group: usize, members: Strips) -> GroupCommand {
    GroupCommand::Members { groups: set(&[group]), members }
}

pub(crate) fn group_level(group: usize, level: Level) -> GroupCommand {
    GroupCommand::Level { groups: set(&[group]), level, fade: Fade::NONE }
}
