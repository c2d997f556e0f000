//! The unit on a sound device.

use anyhow::{Context, Result};
use cpal::traits::{DeviceTrait, StreamTrait};
use cpal::{Device, FromSample, SizedSample};
use haasbox_bridge::AudioSettings;
use haasbox_unit::{SampleRate, Side};

use super::catalogue::Wanted;
use super::error::DeviceError;
use super::format::{Capabilities, Format, with_sample_type};
use super::input::SharedCapture;
use super::{MAX_FRAMES, Processor, Stream};

/// The output device, whether or not it is open.
pub(super) struct OutputDevice {
    pub(super) wanted: Wanted,
    /// What it could do when it was last found.
    pub(super) capabilities: Capabilities,
    settings: AudioSettings,
    capture: SharedCapture,
}

impl OutputDevice {
    pub(super) fn new(settings: &AudioSettings, capture: SharedCapture) -> Self {
        let wanted = Wanted::new(Side::Output, settings.output_name());
        Self { wanted, capabilities: Capabilities::default(), settings: settings.clone(), capture }
    }

    pub(super) fn start(
        &mut self,
        processor_at: impl Fn(SampleRate) -> Processor,
    ) -> Result<Stream> {
        self.open(processor_at).with_context(|| format!("cannot play on {}", self.wanted))
    }

    fn open(
        &mut self,
        processor_at: impl Fn(SampleRate) -> Processor,
    ) -> Result<Stream, DeviceError> {
        let device = self.wanted.find()?;
        self.capabilities = Capabilities::of(&device, Side::Output)?;
        let AudioSettings { outputs, rate, buffer, .. } = self.settings;
        let rate = self.capabilities.rate(rate)?;
        let (stream, format) = self.capabilities.open(outputs, rate, buffer, |format| {
            let (processor, capture) = (processor_at(rate), self.capture.clone());
            with_sample_type!(format.samples, play(&device, format, processor, capture))
        })?;
        stream.play()?;
        let mut description = format!("{}, with {}", self.wanted, format.count("output"));
        if let Ok(frames) = stream.buffer_size() {
            description += &format!(" and a buffer of {frames} frames");
        }
        Ok(Stream { rate, description, _handle: Box::new(stream) })
    }
}

fn play<S: SizedSample + FromSample<f32>>(
    device: &Device,
    format: Format,
    mut processor: Processor,
    shared: SharedCapture,
) -> Result<cpal::Stream, DeviceError> {
    let width = usize::from(format.config.channels);
    let fail = processor.heartbeat.on_error();
    let give = move |samples: &mut [S], _: &_| {
        // The lock is held elsewhere only while an input that has stopped is being replaced.
        let mut shared = shared.try_lock().ok();
        let mut capture = shared.as_mut().and_then(|shared| shared.as_mut());
        capture.take_if(|capture| !capture.has(samples.len() / width));
        for piece in samples.chunks_mut(MAX_FRAMES * width) {
            let frames = piece.len() / width;
            let channels = processor.process(frames, |channels| {
                if let Some(capture) = &mut capture {
                    capture.fill(channels, frames);
                }
            });
            let used = &channels[..format.channels];
            for (index, frame) in piece.chunks_exact_mut(width).enumerate() {
                for (output, sample) in frame.iter_mut().enumerate() {
                    *sample =
                        S::from_sample(used.get(output).map_or(0.0, |channel| channel[index]));
                }
            }
        }
    };
    Ok(device.build_output_stream(format.config, give, fail, None)?)
}
