//! The input device: a stream of its own, perhaps on another clock than the output's, with
//! a ring between the two. If it fails, the outputs carry on while it is opened again.

use std::sync::{Arc, Mutex, PoisonError};

use anyhow::{Context, Result};
use cpal::traits::{DeviceTrait, StreamTrait};
use cpal::{Device, FromSample, SizedSample};
use haasbox_bridge::AudioSettings;
use haasbox_unit::{SampleRate, Side};
use rtrb::{Consumer, RingBuffer};

use super::MAX_FRAMES;
use super::catalogue::Wanted;
use super::error::DeviceError;
use super::format::{Capabilities, Format, LARGEST_BUFFER, with_sample_type};
use super::watchdog::{Heartbeat, Reopenable};

const RING_FRAMES: usize = 6 * LARGEST_BUFFER as usize;

/// Where the output stream finds the input's samples.
pub(super) type SharedCapture = Arc<Mutex<Option<Capture>>>;

pub(super) struct Input {
    /// The output's rate, which the input must take.
    pub(super) rate: SampleRate,
    /// What the device could do when it was last found.
    pub(super) capabilities: Capabilities,
    wanted: Wanted,
    settings: AudioSettings,
    shared: SharedCapture,
    heartbeat: Arc<Heartbeat>,
    stream: Option<cpal::Stream>,
}

impl Input {
    pub(super) fn new(name: &str, settings: &AudioSettings, shared: SharedCapture) -> Self {
        Self {
            rate: SampleRate::HZ_48000,
            capabilities: Capabilities::default(),
            wanted: Wanted::new(Side::Input, name),
            settings: settings.clone(),
            shared,
            heartbeat: Arc::default(),
            stream: None,
        }
    }

    fn connect(&mut self) -> Result<String, DeviceError> {
        let device = self.wanted.find()?;
        self.capabilities = Capabilities::of(&device, Side::Input)?;
        let rate = self.capabilities.rate(self.rate.hertz())?;
        // The ring bridges any two sizes of block, so the input need not take the output's.
        let AudioSettings { inputs, buffer, .. } = self.settings;
        let buffer = if self.capabilities.takes_buffer(buffer) { buffer } else { 0 };
        let ((stream, capture), format) =
            self.capabilities.open(inputs, rate, buffer, |format| {
                with_sample_type!(format.samples, record(&device, format, self.heartbeat.clone()))
            })?;
        stream.play()?;
        self.share(Some(capture));
        self.stream = Some(stream);
        Ok(format!("{} of {}", format.count("input"), self.wanted))
    }

    fn share(&self, capture: Option<Capture>) {
        *self.shared.lock().unwrap_or_else(PoisonError::into_inner) = capture;
    }
}

impl Reopenable for Input {
    const NAME: &str = "the input device";
    const MEANWHILE: &str = "the outputs carry on";

    fn heartbeat(&self) -> &Heartbeat {
        &self.heartbeat
    }

    fn open(&mut self) -> Result<String> {
        self.connect().with_context(|| format!("cannot hear {}", self.wanted))
    }

    fn close(&mut self) {
        self.stream = None;
        self.share(None);
    }

    fn needs(&self) -> String {
        self.wanted.to_string()
    }
}

fn record<S: SizedSample>(
    device: &Device,
    format: Format,
    heartbeat: Arc<Heartbeat>,
) -> Result<(cpal::Stream, Capture), DeviceError>
where
    f32: FromSample<S>,
{
    let (stride, width) = (usize::from(format.config.channels), format.channels);
    let (mut producer, ring) = RingBuffer::new(RING_FRAMES * width);
    let fail = heartbeat.on_error();
    let take = move |samples: &[S], _: &_| {
        heartbeat.beat();
        // A block goes in whole or not at all, so that the ring only ever holds whole frames.
        if let Ok(room) = producer.write_chunk_uninit(samples.len() / stride * width) {
            let used = samples.chunks_exact(stride).flat_map(|frame| &frame[..width]);
            room.fill_from_iter(used.map(|sample| sample.to_sample()));
        }
    };
    let stream = device.build_input_stream(format.config, take, fail, None)?;
    Ok((stream, Capture { ring, width, is_flowing: false }))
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
