//! What the unit is asked to do while it is timed.

use std::fmt::Display;

use haasbox_dsp::InstructionSet;
use haasbox_unit::mixer::{MixCommand, Source};
use haasbox_unit::{CHANNELS, Channel, Channels, Command, Delay, Fade, Gain, Level};
use haasbox_unit::{SampleRate, Strips, Time};

use crate::motion;
use crate::patch::{BLOCK, Patch, RATE};

/// The longest delay of the comparison.
pub(crate) const SPREAD: Time = Time::from_millis(100);

/// Gives the commands that are due at an instant.
pub(crate) type CommandSource = Box<dyn FnMut(Time) -> Vec<Command>>;

/// One timed row of the report.
pub(crate) struct Load {
    pub(crate) name: String,
    pub(crate) goals: &'static [Goal],
    pub(crate) rate: SampleRate,
    pub(crate) block: usize,
    pub(crate) instructions: InstructionSet,
    /// The channels that the host has. A voice goes into each, and each must sound.
    pub(crate) channels: usize,
    /// The commands that are given once, before the timing.
    pub(crate) setup: Vec<Command>,
    /// This is called before each block. Making the commands is not timed, but applying them is.
    pub(crate) commands: CommandSource,
    /// Whether the inputs stop as the timing starts.
    pub(crate) falls_silent: bool,
}

/// A target for a row's figures.
#[derive(Clone, Copy)]
pub(crate) enum Goal {
    /// The row must be this many times faster than the faster peer's static matrix.
    MustReach(f64),
    /// The row should be this many times faster than that matrix, but need not be.
    Aim(f64),
    /// The 99.9th-percentile block must take no more than this share of its deadline.
    SlowBlock(f64),
    /// The whole process must stay within this many megabytes.
    Memory(f64),
}

impl Load {
    /// A load in the conditions of the comparison.
    pub(crate) fn new(name: &str, setup: Vec<Command>) -> Self {
        Self {
            name: name.into(),
            goals: &[],
            rate: RATE,
            block: BLOCK,
            instructions: InstructionSet::best(),
            channels: CHANNELS,
            setup,
            commands: Box::new(|_| Vec::new()),
            falls_silent: false,
        }
    }

    /// The same load under a longer name, and with no goals.
    pub(crate) fn variant(self, detail: impl Display) -> Self {
        Self { name: format!("{}, {detail}", self.name), goals: &[], ..self }
    }
}

/// A load as it is, with long delays, at other block sizes, at 96 kHz, and on each lesser
/// instruction set. `load` takes the longest delay.
pub(crate) fn variants(load: fn(Time) -> Load) -> Vec<Load> {
    let sized = |block| Load { block, ..load(SPREAD).variant(format!("{block} frames")) };
    let faster = |rate| Load { rate, ..load(SPREAD).variant("96 kHz") };
    let lesser = |instructions| Load { instructions, ..load(SPREAD).variant(instructions) };
    let mut rows = vec![load(SPREAD), load(Time::from_millis(1000)).variant("delays to 1 s")];
    rows.extend([32, 64, 256, 512, 1024].map(sized));
    rows.extend(SampleRate::new(96_000).map(faster));
    rows.extend(
        InstructionSet::available().filter(|&set| set != InstructionSet::best()).map(lesser),
    );
    rows
}

/// Opens the first `inputs` to the first `outputs`, with delays up to `longest`.
pub(crate) fn routing(inputs: usize, outputs: usize, longest: Time) -> Vec<Command> {
    let patch = Patch::random(RATE.frames(longest) as usize);
    let (level, fade) = (Level::UNITY, Fade::NONE);
    let strips = Strips { inputs: first(inputs), outputs: first(outputs) };
    let mut commands = vec![
        MixCommand::SourceLevel { inputs: strips.inputs, source: Source::Live, level, fade }.into(),
        MixCommand::Level { strips, level, fade }.into(),
    ];
    for input in strips.inputs.iter() {
        let row = patch.0[..outputs].iter().map(|taps| taps[input.index()]);
        let row = row.map(|tap| (Gain(tap.gain), Delay::clamped(RATE.time(tap.delay as u64))));
        commands.extend(motion::place(input, row, Time::ZERO));
    }
    commands
}

/// The first `count` channels.
pub(crate) fn first(count: usize) -> Channels {
    Channel::all().take(count).collect()
}
