//! The sound device of the `haasbox` program. A plugin has its host's, and ignores these settings.

use serde::{Deserialize, Serialize};

/// What runs the program's audio.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum AudioDriver {
    /// A sound device of the system's.
    #[default]
    #[serde(alias = "default")]
    Device,
    /// A JACK server, which sets the rate and the buffer.
    Jack,
    /// A timer, which makes no sound.
    None,
}

/// The `audio` keys of the settings. All but the driver are for [`AudioDriver::Device`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct AudioSettings {
    /// What runs the audio.
    pub driver: AudioDriver,
    /// The output device's whole name; empty for [the default](AudioSettings::DEFAULT_DEVICE).
    pub output: String,
    /// The input device's whole name, or [none](AudioSettings::NO_DEVICE); empty for the output's.
    pub input: String,
    /// How many of the output device's channels to use; 0 for all.
    pub outputs: u16,
    /// How many of the input device's channels to use; 0 for all.
    pub inputs: u16,
    /// The sample rate in hertz; 0 for the device's own.
    pub rate: u32,
    /// The frames in a block; 0 for 512 or so, as the device allows.
    pub buffer: u32,
}

impl AudioSettings {
    /// The name for whichever device is the system's default when the audio starts.
    pub const DEFAULT_DEVICE: &str = "default";
    /// The name for having no input device.
    pub const NO_DEVICE: &str = "none";

    /// The name of the output device, which is never empty.
    pub fn output_name(&self) -> &str {
        if self.output.is_empty() { Self::DEFAULT_DEVICE } else { &self.output }
    }

    /// The name of the input device, if there is to be one.
    pub fn input_name(&self) -> Option<&str> {
        let name = if self.input.is_empty() { self.output_name() } else { &self.input };
        (!name.eq_ignore_ascii_case(Self::NO_DEVICE)).then_some(name)
    }

    /// Changes to another output device, and forgets the numbers that were chosen for the last.
    pub fn set_output(&mut self, name: String) {
        if !name.eq_ignore_ascii_case(self.output_name()) {
            (self.outputs, self.rate, self.buffer) = (0, 0, 0);
            if self.input.is_empty() {
                self.inputs = 0;
            }
        }
        self.output = name;
    }

    /// Changes to another input device, and forgets how many channels of the last were used.
    pub fn set_input(&mut self, name: String) {
        if !name.eq_ignore_ascii_case(&self.input) {
            self.inputs = 0;
        }
        self.input = name;
    }
}
