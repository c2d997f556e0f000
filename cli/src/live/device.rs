//! The unit on the system's default sound device.
//!
//! Input and output are separate streams, perhaps on separate clocks, with a ring between them.

use anyhow::{Context, Result, bail};
use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use cpal::{Device, ErrorKind, FromSample, SampleFormat, SizedSample, StreamConfig};
use haasbox_unit::SampleRate;
use rtrb::{Consumer, Producer, RingBuffer};

use super::{MOST_FRAMES, Processor, Stream, checked_rate};

const NO_DEVICE: &str = "cannot open the default sound device (--audio none needs none)";
const RING_FRAMES: usize = 1 << 15;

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

pub(super) fn start(processor_at: impl FnOnce(SampleRate) -> Processor) -> Result<Stream> {
    open(processor_at).context(NO_DEVICE)
}

fn open(processor_at: impl FnOnce(SampleRate) -> Processor) -> Result<Stream> {
    let host = cpal::default_host();
    let device = host.default_output_device().context("there is none")?;
    let format = device.default_output_config()?;
    let rate = checked_rate(format.sample_rate())?;

    let (input_stream, capture, inputs) = match open_input(&host, rate) {
        Ok((stream, capture)) => {
            let inputs = format!("{} inputs", capture.width);
            (Some(stream), Some(capture), inputs)
        }
        Err(error) => (None, None, format!("no inputs ({error:#})")),
    };
    let (config, processor) = (format.config(), processor_at(rate));
    let description = format!("the default device, with {} outputs and {inputs}", config.channels);
    let stream = with_format!(format.sample_format(), play(&device, config, processor, capture))?;
    stream.play()?;
    Ok(Stream { rate, description, _handle: Box::new((stream, input_stream)) })
}

fn open_input(host: &cpal::Host, rate: SampleRate) -> Result<(cpal::Stream, Capture)> {
    let device = host.default_input_device().context("there is no input device")?;
    let format = device.default_input_config()?;
    let config = StreamConfig { sample_rate: rate.hertz(), ..format.config() };
    let width = usize::from(config.channels);
    let (producer, ring) = RingBuffer::new(RING_FRAMES * width);
    let stream = with_format!(format.sample_format(), record(&device, config, producer))?;
    stream.play()?;
    Ok((stream, Capture { ring, width, is_flowing: false }))
}

fn record<S: SizedSample>(
    device: &Device,
    config: StreamConfig,
    mut ring: Producer<f32>,
) -> Result<cpal::Stream>
where
    f32: FromSample<S>,
{
    let take = move |samples: &[S], _: &_| {
        // All or nothing, so that the ring only ever holds whole frames.
        if let Ok(room) = ring.write_chunk_uninit(samples.len()) {
            room.fill_from_iter(samples.iter().map(|sample| sample.to_sample()));
        }
    };
    // The inputs then fall silent, which is no reason to interrupt the outputs.
    let ignore = |_| ();
    Ok(device.build_input_stream(config, take, ignore, None)?)
}

fn play<S: SizedSample + FromSample<f32>>(
    device: &Device,
    config: StreamConfig,
    mut processor: Processor,
    mut capture: Option<Capture>,
) -> Result<cpal::Stream> {
    let width = usize::from(config.channels);
    let pulse = processor.pulse.clone();
    let fail = move |error: cpal::Error| {
        if error.kind() != ErrorKind::Xrun {
            pulse.fail();
        }
    };
    let give = move |samples: &mut [S], _: &_| {
        let mut capture = capture.as_mut();
        capture.take_if(|capture| !capture.has(samples.len() / width));
        for piece in samples.chunks_mut(MOST_FRAMES * width) {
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

/// The input's samples, as the output stream takes them.
struct Capture {
    ring: Consumer<f32>,
    width: usize,
    is_flowing: bool,
}

impl Capture {
    /// Whether to take a block of `frames` now. The flow starts with a block in hand, against
    /// jitter, and sheds what an input on a faster clock has piled up.
    fn has(&mut self, frames: usize) -> bool {
        let waiting = self.ring.slots() / self.width;
        let excess = if waiting > 4 * frames.max(MOST_FRAMES) { waiting - 2 * frames } else { 0 };
        if let Ok(stale) = self.ring.read_chunk(excess * self.width) {
            stale.commit_all();
        }
        self.is_flowing = waiting >= if self.is_flowing { frames } else { 2 * frames };
        self.is_flowing
    }

    fn fill(&mut self, channels: &mut [[f32; MOST_FRAMES]], frames: usize) {
        let Ok(samples) = self.ring.read_chunk(frames * self.width) else { return };
        for (index, sample) in samples.into_iter().enumerate() {
            if let Some(channel) = channels.get_mut(index % self.width) {
                channel[index / self.width] = sample;
            }
        }
    }
}
