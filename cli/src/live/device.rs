//! The unit on the system's default sound device.

use anyhow::{Context, Result, bail};
use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use cpal::{Device, FromSample, SampleFormat, SizedSample, StreamConfig};
use haasbox_unit::SampleRate;

use super::input::{Input, SharedCapture};
use super::watchdog::Watched;
use super::{MAX_FRAMES, Processor, Stream, checked_rate};

const NO_DEVICE: &str = "cannot open the default sound device (--audio none needs none)";

/// Calls `$function` with the sample type of a format.
macro_rules! with_format {
    ($format:expr, $function:ident($($argument:expr),*)) => {
        match $format {
            SampleFormat::F32 => $function::<f32>($($argument),*),
            SampleFormat::I32 => $function::<i32>($($argument),*),
            SampleFormat::I24 => $function::<cpal::I24>($($argument),*),
            SampleFormat::I16 => $function::<i16>($($argument),*),
            other => bail!("its samples are {other}"),
        }
    };
}
pub(super) use with_format;

pub(super) fn start(processor_at: impl FnOnce(SampleRate) -> Processor) -> Result<Stream> {
    open(processor_at).context(NO_DEVICE)
}

fn open(processor_at: impl FnOnce(SampleRate) -> Processor) -> Result<Stream> {
    let device = cpal::default_host().default_output_device().context("there is none")?;
    let format = device.default_output_config()?;
    let rate = checked_rate(format.sample_rate())?;

    let shared = SharedCapture::default();
    let (input, inputs) = match Input::start(rate, shared.clone()) {
        Ok((input, width)) => (Some(input), format!("{width} inputs")),
        Err(error) => (None, format!("no inputs ({error:#})")),
    };
    let (config, processor) = (format.config(), processor_at(rate));
    let description = format!("the default device, with {} outputs and {inputs}", config.channels);
    let stream = with_format!(format.sample_format(), play(&device, config, processor, shared))?;
    stream.play()?;
    Ok(Stream { rate, description, input: input.map(Watched::new), _handle: Box::new(stream) })
}

fn play<S: SizedSample + FromSample<f32>>(
    device: &Device,
    config: StreamConfig,
    mut processor: Processor,
    shared: SharedCapture,
) -> Result<cpal::Stream> {
    let width = usize::from(config.channels);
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
            for (index, frame) in piece.chunks_exact_mut(width).enumerate() {
                for (output, sample) in frame.iter_mut().enumerate() {
                    *sample = S::from_sample(channels.get(output).map_or(0.0, |c| c[index]));
                }
            }
        }
    };
    Ok(device.build_output_stream(config, give, fail, None)?)
}
