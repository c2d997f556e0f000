//! Which parts of the state the signal path has yet to follow.

use crate::reverb::Engines;
use crate::{CHANNELS, Channel, Channels, Strips};

/// Marks set by commands and cleared by the signal path, so that many commands at one instant
/// cost one update.
pub(crate) struct Changes {
    /// Whether anything about sources, strips or groups has changed.
    pub(crate) strips: bool,
    pub(crate) levels: CrosspointSet,
    /// The crosspoints whose polarity, or boost from submasters, has changed.
    pub(crate) trims: CrosspointSet,
    pub(crate) delays: CrosspointSet,
    /// Whether the loudspeakers, the listener or the speed of sound have changed.
    pub(crate) stage: bool,
    pub(crate) playback: bool,
    pub(crate) eq: Strips,
    /// The engines whose sends, mix fader or returns have changed.
    pub(crate) reverb_levels: Engines,
    pub(crate) reverb_prefilters: Engines,
    pub(crate) reverb_networks: Engines,
}

impl Changes {
    pub(crate) const EVERYTHING: Self = Self {
        strips: true,
        levels: CrosspointSet::ALL,
        trims: CrosspointSet::ALL,
        delays: CrosspointSet::ALL,
        stage: true,
        playback: true,
        eq: Strips::ALL,
        reverb_levels: Engines::ALL,
        reverb_prefilters: Engines::ALL,
        reverb_networks: Engines::ALL,
    };
}

/// Some of the 4,096 crosspoints.
pub(crate) struct CrosspointSet {
    /// The inputs whose row is not empty.
    inputs: Channels,
    rows: [Channels; CHANNELS],
}

impl CrosspointSet {
    const ALL: Self = Self { inputs: Channels::ALL, rows: [Channels::ALL; CHANNELS] };

    pub(crate) fn add(&mut self, inputs: impl Into<Channels>, outputs: impl Into<Channels>) {
        let (inputs, outputs) = (inputs.into(), outputs.into());
        self.inputs |= inputs;
        for input in inputs.iter() {
            self.rows[input.index()] |= outputs;
        }
    }

    /// Empties the set, handing each input and output to `visit`.
    pub(crate) fn drain(&mut self, mut visit: impl FnMut(Channel, Channel)) {
        for input in std::mem::take(&mut self.inputs).iter() {
            for output in std::mem::take(&mut self.rows[input.index()]).iter() {
                visit(input, output);
            }
        }
    }
}
