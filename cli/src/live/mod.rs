//! The unit live, on a sound device or a timer. It knows no terminal, so a window can hold one too.

mod device;
mod jack;
mod timer;

use std::any::Any;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use anyhow::Result;
use haasbox_bridge::{Audio, Bridge, Pace};
use haasbox_unit::{CHANNELS, Control, SampleRate};

/// A longer block from the system is made in pieces.
const MOST_FRAMES: usize = 1024;

/// What runs the audio.
#[derive(Clone, Copy, clap::ValueEnum)]
pub(crate) enum Driver {
    /// The system's default sound device
    Default,
    /// A JACK client with 64 inputs and 64 outputs
    Jack,
    /// A timer, with no sound device
    None,
}

/// A unit that is running. Its ports are closed until [`Bridge::listen`].
pub(crate) struct Live {
    /// First, so that the audio stops before the bridge does.
    stream: Stream,
    bridge: Arc<Bridge>,
    pulse: Arc<AtomicBool>,
}

/// Audio that runs until this is dropped.
struct Stream {
    rate: SampleRate,
    description: String,
    _handle: Box<dyn Any>,
}

impl Live {
    /// Starts a unit as the hardware is at power-on.
    pub(crate) fn start(driver: Driver) -> Result<Self> {
        let (bridge, audio) = Bridge::new(Control::default());
        let pulse = Arc::new(AtomicBool::new(true));
        let processor_at = |rate| {
            bridge.activate(rate, Pace::RealTime);
            Processor { audio, channels: vec![[0.0; MOST_FRAMES]; CHANNELS], pulse: pulse.clone() }
        };
        let stream = match driver {
            Driver::Default => device::start(processor_at),
            Driver::Jack => jack::start(processor_at),
            Driver::None => timer::start(processor_at),
        }?;
        Ok(Self { stream, bridge: Arc::new(bridge), pulse })
    }

    pub(crate) fn bridge(&self) -> &Arc<Bridge> {
        &self.bridge
    }

    pub(crate) fn rate(&self) -> SampleRate {
        self.stream.rate
    }

    /// What the audio runs on, in words.
    pub(crate) fn description(&self) -> &str {
        &self.stream.description
    }

    /// Whether any audio has been made since this was last asked.
    pub(crate) fn has_pulse(&self) -> bool {
        self.pulse.swap(false, Relaxed)
    }
}

/// The audio thread's share of the unit, and the buffers that it works in.
struct Processor {
    audio: Audio,
    channels: Vec<[f32; MOST_FRAMES]>,
    pulse: Arc<AtomicBool>,
}

impl Processor {
    /// Makes up to [`MOST_FRAMES`] of output. `fill` is given silent inputs to write in.
    fn process(
        &mut self,
        frames: usize,
        fill: impl FnOnce(&mut [[f32; MOST_FRAMES]]),
    ) -> &[[f32; MOST_FRAMES]] {
        self.channels.iter_mut().for_each(|channel| channel[..frames].fill(0.0));
        fill(&mut self.channels);
        self.audio.block(&mut self.channels, frames).finish();
        self.pulse.store(true, Relaxed);
        &self.channels
    }
}

fn checked_rate(hertz: u32) -> Result<SampleRate> {
    SampleRate::new(hertz).ok_or_else(|| anyhow::anyhow!("the unit cannot run at {hertz} Hz"))
}
