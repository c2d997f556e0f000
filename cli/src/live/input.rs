//! The default input device: a stream of its own, perhaps on another clock than the output's, with
//! a ring between the two. If it fails, the outputs carry on while it is opened again.

use std::sync::{Arc, Mutex, PoisonError};

use anyhow::{Context, Result, bail};
use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use cpal::{Device, DeviceId, FromSample, SampleFormat, SizedSample, StreamConfig};
use haasbox_unit::SampleRate;
use rtrb::{Consumer, Producer, RingBuffer};

use super::MAX_FRAMES;
use super::device::with_format;
use super::watchdog::{Heartbeat, Reopenable};

const RING_FRAMES: usize = 1 << 15;

/// Where the output stream finds the input's samples.
pub(super) type SharedCapture = Arc<Mutex<Option<Capture>>>;

pub(super) struct Input {
    /// Only this device is opened again: the next default may be a microphone in the same room.
    device: DeviceId,
    rate: SampleRate,
    shared: SharedCapture,
    heartbeat: Arc<Heartbeat>,
    stream: Option<cpal::Stream>,
}

impl Input {
    /// Opens the default input, and returns it with the number of its channels.
    pub(super) fn start(rate: SampleRate, shared: SharedCapture) -> Result<(Self, usize)> {
        let device = cpal::default_host().default_input_device();
        let device = device.context("there is no input device")?;
        let mut input =
            Self { device: device.id()?, rate, shared, heartbeat: Arc::default(), stream: None };
        let width = input.connect(&device)?;
        Ok((input, width))
    }

    fn connect(&mut self, device: &Device) -> Result<usize> {
        let format = device.default_input_config()?;
        let config = StreamConfig { sample_rate: self.rate.hertz(), ..format.config() };
        let width = usize::from(config.channels);
        let ((producer, ring), heartbeat) =
            (RingBuffer::new(RING_FRAMES * width), self.heartbeat.clone());
        let stream =
            with_format!(format.sample_format(), record(device, config, producer, heartbeat))?;
        stream.play()?;
        let capture = Capture { ring, width, is_flowing: false };
        *self.shared.lock().unwrap_or_else(PoisonError::into_inner) = Some(capture);
        self.stream = Some(stream);
        Ok(width)
    }
}

impl Reopenable for Input {
    const STOPPED: &str = "the input device has stopped; the outputs carry on";

    fn heartbeat(&self) -> &Heartbeat {
        &self.heartbeat
    }

    fn open(&mut self) -> bool {
        let host = cpal::default_host();
        // ALSA's "default" need not be among the devices that it lists.
        let default = host.default_input_device();
        let same = default.filter(|device| device.id().is_ok_and(|id| id == self.device));
        let device = same.or_else(|| host.device_by_id(&self.device));
        device.is_some_and(|device| self.connect(&device).is_ok())
    }

    fn close(&mut self) {
        self.stream = None;
    }

    fn recovery_notice(&self) -> String {
        "the input device is running again".into()
    }
}

fn record<S: SizedSample>(
    device: &Device,
    config: StreamConfig,
    mut ring: Producer<f32>,
    heartbeat: Arc<Heartbeat>,
) -> Result<cpal::Stream>
where
    f32: FromSample<S>,
{
    let fail = heartbeat.on_error();
    let take = move |samples: &[S], _: &_| {
        heartbeat.beat();
        // All or nothing, so that the ring only ever holds whole frames.
        if let Ok(room) = ring.write_chunk_uninit(samples.len()) {
            room.fill_from_iter(samples.iter().map(|sample| sample.to_sample()));
        }
    };
    Ok(device.build_input_stream(config, take, fail, None)?)
}

/// The input's samples, as the output stream takes them.
pub(super) struct Capture {
    ring: Consumer<f32>,
    width: usize,
    is_flowing: bool,
}

impl Capture {
    /// Whether to take a block of `frames` now. The flow starts with a block in hand, against
    /// jitter, and sheds what an input on a faster clock has piled up.
    pub(super) fn has(&mut self, frames: usize) -> bool {
        let waiting = self.ring.slots() / self.width;
        let excess = if waiting > 4 * frames.max(MAX_FRAMES) { waiting - 2 * frames } else { 0 };
        if let Ok(stale) = self.ring.read_chunk(excess * self.width) {
            stale.commit_all();
        }
        self.is_flowing = waiting >= if self.is_flowing { frames } else { 2 * frames };
        self.is_flowing
    }

    pub(super) fn fill(&mut self, channels: &mut [[f32; MAX_FRAMES]], frames: usize) {
        let Ok(samples) = self.ring.read_chunk(frames * self.width) else { return };
        for (index, sample) in samples.into_iter().enumerate() {
            if let Some(channel) = channels.get_mut(index % self.width) {
                channel[index / self.width] = sample;
            }
        }
    }
}
