//! The four reverb engines.
//!
//! The state is the values that a TiMax has. Presets and musical controls only write those.

mod apply;
mod behaviour;
mod character;
mod command;
mod describe;
mod preset;

pub(crate) use behaviour::BUILT;
pub use character::{Character, Knob};
pub use command::{
    Entries, Line, LineFilter, LineSetting, Panel, Recall, ReverbChange, ReverbCommand,
};
use haasbox_dsp::ramp::{GainRamp, GainTable};
pub use haasbox_dsp::reverb::{DelayLine, Modulator, ModulatorEntry, Network};
pub use preset::Preset;

use crate::eq::Band;
use crate::{CHANNELS, Channel, Channels, Decibels, Engine, Gain, Set, Time};

/// Some engines.
pub(crate) type Engines = Set<{ Engine::COUNT }>;

/// The table through which sends and returns fade, whichever tables are loaded.
pub(crate) static FADE_TABLE: &GainTable = &GainTable::SQUARE;

/// All four engines.
#[derive(Debug, PartialEq)]
pub struct Reverbs {
    /// Whether they run.
    pub enabled: bool,
    /// The engines are on the heap, because a host's threads may have small stacks.
    pub(crate) engines: Vec<Reverb>,
}

/// One engine.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reverb {
    /// The level from each input.
    pub sends: [GainRamp; CHANNELS],
    /// The inputs whose sends come after their EQ and fader.
    pub post_fader: Channels,
    /// The fader on the sum of the sends.
    pub mix_level: Decibels,
    /// The EQ after that fader.
    pub prefilter: [Band; 8],
    /// The delays, filters and gains that make the tail.
    pub network: Network,
    /// The level to each output, which a TiMax calls the matrix gain.
    pub returns: [GainRamp; CHANNELS],
    /// What TiMax software has stored.
    pub panel: Panel,
    /// The preset that was loaded last, whatever has been changed since.
    pub preset: Option<Preset>,
    /// Where the musical controls were left.
    pub character: Character,
}

impl Default for Reverb {
    /// A reverb with every gain off and every filter flat.
    fn default() -> Self {
        Self {
            sends: [GainRamp::steady(Gain::OFF); CHANNELS],
            post_fader: Channels::NONE,
            mix_level: Decibels::OFF,
            prefilter: [Band::FLAT; 8],
            network: Network::OFF,
            returns: [GainRamp::steady(Gain::OFF); CHANNELS],
            panel: Panel::default(),
            preset: None,
            character: Preset::Hall.character(),
        }
    }
}

impl Reverb {
    /// Where the send from `input` is at `now`.
    pub fn send_gain(&self, input: Channel, now: Time) -> Gain {
        self.sends[input.index()].at(now, FADE_TABLE)
    }

    /// Where the return to `output` is at `now`.
    pub fn return_gain(&self, output: Channel, now: Time) -> Gain {
        self.returns[output.index()].at(now, FADE_TABLE)
    }
}

impl Default for Reverbs {
    fn default() -> Self {
        Self { enabled: true, engines: vec![Reverb::default(); Engine::COUNT] }
    }
}

impl Reverbs {
    /// One engine's state.
    pub fn engine(&self, engine: Engine) -> &Reverb {
        &self.engines[engine.index()]
    }

    pub(crate) fn copy_from(&mut self, other: &Self) {
        self.enabled = other.enabled;
        self.engines.copy_from_slice(&other.engines);
    }

    pub(crate) fn reset(&mut self) {
        self.enabled = true;
        self.engines.fill(Reverb::default());
    }
}
