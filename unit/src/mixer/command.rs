//! What can be done to the mixer.

use arrayvec::ArrayVec;

use super::DelayMove;
use crate::{CHANNELS, Channel, Channels, Decibels, Delay, Fade, Gain, Level, Side, Strips, Time};

/// A value for each channel from the first on. Channels beyond its end are left alone.
pub type List<T> = ArrayVec<T, CHANNELS>;

/// A change to sources, inputs, crosspoints or outputs.
#[derive(Clone, Debug, PartialEq)]
#[allow(missing_docs, reason = "fields are named for what they hold")]
pub enum MixCommand {
    /// Sets one source's fader on some inputs.
    SourceLevel { inputs: Channels, source: Source, level: Level, fade: Fade },
    /// Sets one source's fader on each input in turn.
    SourceLevels { source: Source, levels: List<Level> },
    /// Sets all three faders of an input, by [`Source::index`].
    SourceMix { input: Channel, levels: [Level; 3] },
    /// Chooses the host input that is an input's network source.
    Patch { input: Channel, from: Option<Channel> },

    /// Sets the faders of some inputs and outputs.
    Level { strips: Strips, level: Level, fade: Fade },
    /// Sets the fader of each input, or each output, in turn.
    Levels { side: Side, levels: List<Level>, fade: Fade },
    /// Sets the delay of some inputs and outputs.
    Delay { strips: Strips, delay: Delay },
    /// Sets the delay of each input, or each output, in turn.
    Delays { side: Side, delays: List<Delay> },
    /// Turns a switch on or off on some inputs and outputs.
    Switch { strips: Strips, switch: Switch, on: bool },
    /// Chooses whether a solo cancels all others.
    SingleSolo(bool),

    /// Sets the level from each of `inputs` to each of `outputs`.
    CrosspointLevel { inputs: Channels, outputs: Channels, level: Level, fade: Fade },
    /// Sets the delay from each of `inputs` to each of `outputs`.
    CrosspointDelay {
        inputs: Channels,
        outputs: Channels,
        delay: Delay,
        time: Time,
        style: DelayMove,
    },
    /// Sets the polarity from each of `inputs` to each of `outputs`.
    CrosspointInvert { inputs: Channels, outputs: Channels, on: bool },
    /// Sets the level from each of `inputs` to each output in turn.
    RowLevels { inputs: Channels, levels: List<Level>, fade: Fade, except_panned: bool },
    /// Glides the delay from each of `inputs` to each output in turn.
    RowDelays { inputs: Channels, delays: List<Delay>, time: Time },
    /// Opens the crosspoints of a pattern to `level` and shuts the rest. Inputs and outputs go to
    /// unity, or off if the pattern is [`Pattern::Off`].
    Matrix { pattern: Pattern, level: Decibels, zero_delays: bool },
    /// Sets every crosspoint and output delay to zero.
    ZeroDelays { inputs_too: bool },
    /// Holds every level and delay where it has got to.
    StopRamps,

    /// Pans an input, from 0 (left) to 127, over those of its crosspoints that take part.
    Pan { input: Channel, position: u8, fade: Fade },
    /// Makes a crosspoint take part in panning, or shuts it and takes it out.
    EnablePan { input: Channel, output: Channel, on: bool, fade: Fade },
    /// Shuts every crosspoint that takes part in panning, takes it out, and centres every pan.
    DisablePanning,

    /// Replaces one quarter, from 0 to 3, of a gain table.
    LoadTable { kind: TableKind, quarter: u8, gains: [Gain; 32] },
    /// Keeps a gain table over a restart: a built-in one, which is also loaded, or the loaded one.
    InstallTable { kind: TableKind, built_in: Option<BuiltInTable> },
    /// Shares the hardware's delay memory among this many inputs.
    AllocateDelay(u8),
}

/// What an input can listen to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// The host input of the same number: the hardware's analogue or "IO card" input.
    Live,
    /// The playback channel of the same number.
    Playback,
    /// The host input that is patched to it: the hardware's digital input.
    Network,
}

impl Source {
    /// All three, in order.
    pub const ALL: [Self; 3] = [Self::Live, Self::Playback, Self::Network];

    /// The place in [`Source::ALL`].
    pub const fn index(self) -> usize {
        self as usize
    }
}

/// A button on an input or output strip.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Switch {
    /// Silences it, even if it is soloed.
    Mute,
    /// Silences the others on its side, unless it is muted.
    Solo,
    /// Inverts its polarity.
    Invert,
    /// Leaves its delay out, without forgetting it.
    BypassDelay,
}

impl Switch {
    /// Every switch.
    pub const ALL: [Self; 4] = [Self::Mute, Self::Solo, Self::Invert, Self::BypassDelay];
}

/// A known state for the whole matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pattern {
    /// Every crosspoint is shut.
    Off,
    /// Each input goes to the output of the same number.
    Diagonal,
    /// Every input goes to every output.
    Full,
}

/// Which of the two gain tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TableKind {
    /// The one for sources, inputs and outputs.
    Strip,
    /// The one for crosspoints.
    Crosspoint,
}

impl TableKind {
    pub(crate) const BOTH: [Self; 2] = [Self::Strip, Self::Crosspoint];
}

/// A gain table that the unit has from the factory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BuiltInTable {
    /// Square law for strips, constant power for crosspoints.
    Default,
    /// The same number of decibels at every step.
    EqualDb,
}
