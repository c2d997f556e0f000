//! The source mix, the input and output strips, and the crosspoints between them.

mod apply;
mod behaviour;
mod command;
mod describe;
mod pan;

mod tables;

pub(crate) use behaviour::{DELAY_PROPERTIES, LEVEL_PROPERTIES};
pub use command::{BuiltInTable, List, MixCommand, Pattern, Source, Switch, TableKind};
use haasbox_dsp::ramp::{Curve, GainRamp, Target};
pub use haasbox_dsp::ramp::{DelayMove, DelayRamp, GainTable};
pub use tables::Tables;

use crate::{CHANNELS, Channel, Delay, Gain, Side, Strips, Time};

/// Every level, delay and switch on the way from an input to an output.
#[derive(Debug, PartialEq)]
pub struct Mixer {
    /// What feeds each input.
    pub sources: [SourceMix; CHANNELS],
    /// The tables that give AudioBox amplitudes their meaning.
    pub tables: Tables,
    /// Whether a solo cancels all others.
    pub single_solo: bool,
    /// Each input's stereo pan, from 0 (left) to 127.
    pub pans: [u8; CHANNELS],
    /// Over how many inputs the hardware would share its delay memory. Here each has all of it.
    pub delay_allocation: u8,
    pub(crate) strips: [[Strip; CHANNELS]; 2],
    pub(crate) switches: [Strips; Switch::ALL.len()],
    /// A row for each input. The rows are on the heap, because a host's threads may have small
    /// stacks.
    pub(crate) crosspoints: Vec<[Crosspoint; CHANNELS]>,
}

/// The three faders in front of an input.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SourceMix {
    /// The faders, in the order of [`Source::index`].
    pub levels: [GainRamp; 3],
    /// The host input that is this input's network source.
    pub patch: Option<Channel>,
}

/// An input's or output's own level and delay.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Strip {
    /// Its fader.
    pub level: GainRamp,
    /// Its delay, which is added to each crosspoint in its row or column.
    pub delay: Delay,
}

/// The connection from one input to one output.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Crosspoint {
    /// Its level.
    pub level: GainRamp,
    /// Its own delay, without that of its input and output.
    pub delay: DelayRamp,
    /// Whether it inverts polarity.
    pub inverted: bool,
    /// Whether its input's pan sets its level.
    pub panned: bool,
}

impl SourceMix {
    const OPEN: Self = Self { levels: [GainRamp::steady(Gain::UNITY); 3], patch: None };
}

impl Strip {
    const OFF: Self = Self { level: GainRamp::steady(Gain::OFF), delay: Delay::ZERO };
}

impl Crosspoint {
    const OFF: Self = Self {
        level: GainRamp::steady(Gain::OFF),
        delay: DelayRamp::steady(Delay::ZERO),
        inverted: false,
        panned: false,
    };
}

impl Default for Mixer {
    fn default() -> Self {
        Self::at_power_on(vec![[Crosspoint::OFF; CHANNELS]; CHANNELS])
    }
}

impl Mixer {
    fn at_power_on(crosspoints: Vec<[Crosspoint; CHANNELS]>) -> Self {
        Self {
            sources: [SourceMix::OPEN; CHANNELS],
            tables: Tables::DEFAULT,
            single_solo: false,
            pans: [pan::CENTRE; CHANNELS],
            delay_allocation: CHANNELS as u8,
            strips: [[Strip::OFF; CHANNELS]; 2],
            switches: [Strips::NONE; Switch::ALL.len()],
            crosspoints,
        }
    }

    /// An input or an output.
    #[inline]
    pub fn strip(&self, side: Side, channel: Channel) -> &Strip {
        &self.strips[side.index()][channel.index()]
    }

    /// The connection from `input` to `output`.
    #[inline]
    pub fn crosspoint(&self, input: Channel, output: Channel) -> &Crosspoint {
        &self.crosspoints[input.index()][output.index()]
    }

    /// The strips on which `switch` is on.
    pub fn switched(&self, switch: Switch) -> Strips {
        self.switches[switch as usize]
    }

    /// Where a source's fader is at `now`.
    pub fn source_gain(&self, input: Channel, source: Source, now: Time) -> Gain {
        self.sources[input.index()].levels[source.index()].at(now, &self.tables.strip)
    }

    /// Where a strip's fader is at `now`.
    pub fn strip_gain(&self, side: Side, channel: Channel, now: Time) -> Gain {
        self.strip(side, channel).level.at(now, &self.tables.strip)
    }

    /// Where a crosspoint's level is at `now`.
    pub fn crosspoint_gain(&self, input: Channel, output: Channel, now: Time) -> Gain {
        self.crosspoint(input, output).level.at(now, &self.tables.crosspoint)
    }

    /// The whole delay from `input` to `output`.
    pub fn path_delay(&self, input: Channel, output: Channel) -> DelayRamp {
        let bypassed = self.switched(Switch::BypassDelay);
        let of = |side, channel| match bypassed.side(side).contains(channel) {
            true => Delay::ZERO,
            false => self.strip(side, channel).delay,
        };
        self.crosspoint(input, output).delay.plus(of(Side::Input, input) + of(Side::Output, output))
    }

    /// Takes a crosspoint to a level and a delay together, over `time` from `start`.
    pub(crate) fn steer(
        &mut self,
        input: Channel,
        output: Channel,
        (gain, delay): (Gain, Delay),
        start: Time,
        time: Time,
    ) {
        let point = &mut self.crosspoints[input.index()][output.index()];
        let table = &self.tables.crosspoint;
        point.level = point.level.fade_to(Target::Gain(gain), start, time, Curve::Sine, table);
        point.delay = point.delay.move_to(delay, start, time, DelayMove::Glide);
    }

    pub(crate) fn copy_from(&mut self, other: &Self) {
        let mut crosspoints = std::mem::take(&mut self.crosspoints);
        crosspoints.copy_from_slice(&other.crosspoints);
        *self = Self { crosspoints, ..*other };
    }

    /// Goes back to power-on without allocating.
    pub(crate) fn reset(&mut self) {
        let mut crosspoints = std::mem::take(&mut self.crosspoints);
        crosspoints.as_flattened_mut().fill(Crosspoint::OFF);
        *self = Self::at_power_on(crosspoints);
    }

    fn strip_mut(&mut self, side: Side, channel: Channel) -> &mut Strip {
        &mut self.strips[side.index()][channel.index()]
    }

    fn crosspoint_mut(&mut self, input: Channel, output: Channel) -> &mut Crosspoint {
        &mut self.crosspoints[input.index()][output.index()]
    }

    /// Calls `visit` with every level that fades through the table of this `kind`.
    fn levels_mut(&mut self, kind: TableKind, mut visit: impl FnMut(&mut GainRamp)) {
        match kind {
            TableKind::Strip => {
                let sources = self.sources.iter_mut().flat_map(|mix| &mut mix.levels);
                let strips = self.strips.iter_mut().flatten().map(|strip| &mut strip.level);
                for level in sources.chain(strips) {
                    visit(level);
                }
            }
            TableKind::Crosspoint => {
                for point in self.crosspoints.iter_mut().flatten() {
                    visit(&mut point.level);
                }
            }
        }
    }
}
