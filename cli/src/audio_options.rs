//! The flags by which `run` and `edit` choose a sound device in place of the settings' own.

use anyhow::{Result, anyhow, ensure};
use clap::value_parser;
use haasbox_bridge::{AudioDriver, AudioSettings, SettingsFile};
use haasbox_unit::{CHANNELS, SampleRate};

use crate::live::{IfAbsent, LARGEST_BUFFER, Live};
use crate::options;

const REMEDY: &str = "`haasbox devices` lists the sound devices, and --audio none needs none";

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Driver {
    /// The system's default sound device
    Default,
    /// A JACK client with 64 inputs and 64 outputs
    Jack,
    /// A timer, with no sound device
    None,
}

#[derive(Default, PartialEq, clap::Args)]
#[command(next_help_heading = "Sound (each as in the settings, unless given)")]
pub(crate) struct AudioOptions {
    /// What runs the audio
    #[arg(long, value_enum)]
    audio: Option<Driver>,
    #[command(flatten)]
    device: DeviceOptions,
    /// Save this choice in the settings, once it has opened
    #[arg(long)]
    remember: bool,
}

#[derive(Default, PartialEq, clap::Args)]
struct DeviceOptions {
    /// The device to play on, as `haasbox devices` names it
    #[arg(long, value_name = "NAME")]
    output_device: Option<String>,
    /// The device to hear, or "none" [default: the output device]
    #[arg(long, value_name = "NAME")]
    input_device: Option<String>,
    /// How many outputs to use, or 0 for all
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(..=CHANNELS as i64))]
    outputs: Option<u16>,
    /// How many inputs to use, or 0 for all
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(..=CHANNELS as i64))]
    inputs: Option<u16>,
    /// The sample rate, or 0 for the device's own
    #[arg(long, value_name = "HZ", value_parser = hertz)]
    rate: Option<u32>,
    /// The frames in a block, or 0 for automatic
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(..=i64::from(LARGEST_BUFFER)))]
    buffer: Option<u32>,
}

fn hertz(text: &str) -> Result<u32, options::RateError> {
    if text == "0" { Ok(0) } else { options::rate(text).map(SampleRate::hertz) }
}

impl AudioOptions {
    pub(crate) fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// Starts the unit on the `saved` settings, as the flags change them. What a flag asks for must
    /// be there, since it may be mistyped; `if_absent` is for when there are no flags.
    pub(crate) fn start(&self, saved: &AudioSettings, if_absent: IfAbsent) -> Result<Live> {
        let settings = self.apply_to(saved.clone())?;
        let if_absent = if self.is_empty() { if_absent } else { IfAbsent::Fail };
        let live =
            Live::start(settings.clone(), if_absent).map_err(|error| match settings.driver {
                AudioDriver::Device => anyhow!("{error:#}. {REMEDY}"),
                AudioDriver::Jack => anyhow!("{error:#}. --audio default needs no JACK"),
                AudioDriver::None => error,
            })?;
        if self.remember {
            SettingsFile::users().change(|saved| saved.audio = settings)?;
        }
        Ok(live)
    }

    fn apply_to(&self, mut settings: AudioSettings) -> Result<AudioSettings> {
        let device = &self.device;
        let is_for_device = *device != DeviceOptions::default();
        match self.audio {
            Some(Driver::Default) => {
                settings.driver = AudioDriver::Device;
                settings.set_input(String::new());
                settings.set_output(String::new());
            }
            Some(Driver::Jack) => settings.driver = AudioDriver::Jack,
            Some(Driver::None) => settings.driver = AudioDriver::None,
            None if is_for_device => settings.driver = AudioDriver::Device,
            None => {}
        }
        ensure!(
            settings.driver == AudioDriver::Device || !is_for_device,
            "devices, channels, a rate and a buffer cannot be chosen with --audio jack or none"
        );
        if let Some(name) = &device.input_device {
            settings.set_input(name.clone());
        }
        if let Some(name) = &device.output_device {
            settings.set_output(name.clone());
        }
        settings.outputs = device.outputs.unwrap_or(settings.outputs);
        settings.inputs = device.inputs.unwrap_or(settings.inputs);
        settings.rate = device.rate.unwrap_or(settings.rate);
        settings.buffer = device.buffer.unwrap_or(settings.buffer);
        Ok(settings)
    }
}
