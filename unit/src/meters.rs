//! What the meters show.

pub use haasbox_dsp::meter::Reading;

use crate::{CHANNELS, Engine};

/// Every meter at one instant. A peak is held for a quarter of a second and then falls.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Meters {
    /// The level after each input's EQ and before its fader, so that a closed microphone can be
    /// checked.
    pub inputs: [Reading; CHANNELS],
    /// What leaves each output.
    pub outputs: [Reading; CHANNELS],
    /// The loudest point in each reverb engine, from its prefilter to its lines.
    pub engines: [Reading; Engine::COUNT],
}

impl Default for Meters {
    fn default() -> Self {
        let silent = [Reading::default(); CHANNELS];
        Self { inputs: silent, outputs: silent, engines: Default::default() }
    }
}
