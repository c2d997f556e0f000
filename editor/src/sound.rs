//! How a program that has its own sound device lets the editor choose it.

use haasbox_bridge::{AudioSettings, Health};
use haasbox_unit::Side;

/// The sound devices of a program that runs the unit itself. The window's thread calls this, so
/// no method may wait for a device to open.
pub trait SoundDevices: Send + Sync {
    /// The names of the devices that there are now.
    fn names(&self, side: Side) -> Vec<String>;
    /// The choice that is in force.
    fn settings(&self) -> AudioSettings;
    /// Puts another choice in force. The editor saves it in the user's settings.
    fn choose(&self, settings: AudioSettings);
    /// How the chosen devices are doing.
    fn status(&self) -> SoundStatus;
}

/// How the chosen devices are doing, and what they offer.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SoundStatus {
    /// Whether the input and the output are running.
    pub health: [Health; 2],
    /// How many channels the input and the output have; 0 if that is not known.
    pub channels: [u16; 2],
    /// The sample rates to choose from, in hertz.
    pub rates: Vec<u32>,
    /// The buffers to choose from, in frames.
    pub buffers: Vec<u32>,
}

impl Default for SoundStatus {
    fn default() -> Self {
        let health = [Health::Off, Health::Off];
        Self { health, channels: [0; 2], rates: Vec::new(), buffers: Vec::new() }
    }
}
