//! What can be done to the reverbs.

use arrayvec::{ArrayString, ArrayVec};

use super::{Knob, ModulatorEntry, Preset};
use crate::eq::Band;
use crate::mixer::List;
use crate::{Channels, Decibels, Engine, Fade, Index, Set, Time};

/// One of an engine's delay lines.
pub type Line = Index<16>;
/// Some consecutive entries of a modulator's table.
pub type Entries = ArrayVec<ModulatorEntry, 256>;

/// A change to the reverbs.
#[derive(Clone, Debug, PartialEq)]
pub enum ReverbCommand {
    /// Switches all four engines on or off.
    Enable(bool),
    /// Changes one engine.
    Change(Engine, ReverbChange),
    /// Tells connected software that a cue has recalled a preset.
    Recall(Recall),
}

/// A change to one engine.
#[derive(Clone, Debug, PartialEq)]
#[allow(missing_docs, reason = "fields are named for what they hold")]
pub enum ReverbChange {
    /// Sets the sends from some inputs.
    Send { inputs: Channels, level: Decibels, fade: Fade },
    /// Takes the sends of these inputs after their EQ and fader, and of the rest before.
    PostFader(Channels),
    /// Sets the fader on the sum of the sends.
    MixLevel(Decibels),
    /// Sets one band of the prefilter.
    Prefilter { slot: Index<8>, band: Band },
    /// Sets the pre-delay.
    PreDelay(Time),
    /// Sets the feedback around the pre-delay.
    PreFeedback(Decibels),
    /// Gives some lines the same setting.
    Lines { lines: Set<16>, setting: LineSetting },
    /// Gives each line in turn its own setting, all of one kind.
    EachLine([LineSetting; 16]),
    /// Switches the modulator on or off, and sets how many entries of its table, up to 1,024, run.
    Modulator { on: bool, length: u16 },
    /// Replaces entries of the modulator's table, from the zero-based `first`.
    ModulatorEntries { first: u16, entries: Entries },
    /// Sets the gain from one line to some outputs.
    LineToOutputs { line: Line, outputs: Channels, level: Decibels },
    /// Sets the gain from one line to each output in turn.
    LineToEachOutput { line: Line, levels: List<Decibels> },
    /// Sets the engine's return, its "matrix gain", on some outputs.
    Return { outputs: Channels, level: Decibels, fade: Fade },
    /// Stores what TiMax software shows on its reverb panel.
    Panel(Panel),
    /// Sets everything between the sends and the returns. It also switches the reverbs on and, if
    /// no return is up, opens them all.
    Preset(Preset),
    /// Turns a musical control. Those for pre-delay and level are [`ReverbChange::PreDelay`] and
    /// [`ReverbChange::MixLevel`].
    Knob(Knob),
}

/// One property of a delay line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LineSetting {
    /// The gain into it.
    InputGain(Decibels),
    /// Its length.
    Delay(Time),
    /// The coefficient at 48 kHz, from −1 to 1, of one of its one-pole filters. Zero is no filtering.
    Filter(LineFilter, f64),
    /// The gain from it back into the network.
    Feedback(Decibels),
    /// The delay between it and the outputs.
    PostDelay(Time),
}

/// One of the two filters in each line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LineFilter {
    /// Shortens the decay of the treble.
    LowPass,
    /// Shortens the decay of the bass.
    HighPass,
}

/// What TiMax software keeps in the unit for its own reverb panel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Panel {
    /// The preset's name.
    pub name: ArrayString<19>,
    /// The display mode.
    pub mode: i32,
    /// A field that the software reserves.
    pub reserved: i32,
    /// The lower end of each of its five controls.
    pub min: [i32; 5],
    /// The upper end of each of its five controls.
    pub max: [i32; 5],
}

/// A notice that a cue has recalled a reverb preset.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Recall {
    /// For each engine: whether the preset holds its inputs, its own settings, and its outputs.
    pub includes: [[bool; 3]; Engine::COUNT],
    /// The cue's name.
    pub cue: ArrayString<59>,
}
