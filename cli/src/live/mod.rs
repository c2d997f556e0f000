//! The unit live, on a sound device or a timer. It knows no terminal, so a window can hold one too.

mod device;
mod input;
mod jack;
mod timer;
mod watchdog;

use std::any::Any;
use std::sync::{Arc, Mutex};

use anyhow::Result;
use haasbox_bridge::{Audio, Bridge, Pace};
use haasbox_unit::{CHANNELS, Control, SampleRate};

use self::input::Input;
use self::watchdog::{Heartbeat, StreamWatchdog, Watched};

/// A longer block from the system is made in pieces.
const MAX_FRAMES: usize = 1024;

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
    /// Declared first, so that it is dropped, and the audio stops, before the bridge does.
    _watchdog: StreamWatchdog,
    bridge: Arc<Bridge>,
    rate: SampleRate,
    description: String,
}

/// Audio that runs until this is dropped.
struct Stream {
    rate: SampleRate,
    description: String,
    /// The input, if it is a stream apart from the output.
    input: Option<Watched<Input>>,
    _handle: Box<dyn Any + Send>,
}

impl Live {
    /// Starts a unit as the hardware is at power-on. If its audio stops, it is started again.
    pub(crate) fn start(driver: Driver) -> Result<Self> {
        let (bridge, audio) = Bridge::new(Control::default());
        let bridge = Arc::new(bridge);
        let (audio, heartbeat) = (Arc::new(Mutex::new(audio)), Arc::default());
        let backend = Backend { driver, bridge: bridge.clone(), audio, heartbeat };
        let stream = backend.open()?;
        let (rate, description) = (stream.rate, stream.description.clone());
        Ok(Self { _watchdog: StreamWatchdog::start(backend, stream)?, bridge, rate, description })
    }

    pub(crate) fn bridge(&self) -> &Arc<Bridge> {
        &self.bridge
    }

    /// The rate at which the audio started.
    pub(crate) fn rate(&self) -> SampleRate {
        self.rate
    }

    /// What the audio started on, in words.
    pub(crate) fn description(&self) -> &str {
        &self.description
    }
}

/// All that is needed to open a stream for the unit, and to open another if that one dies.
struct Backend {
    driver: Driver,
    bridge: Arc<Bridge>,
    /// Shared, because a driver that has died may never give back what it was handed.
    audio: Arc<Mutex<Audio>>,
    heartbeat: Arc<Heartbeat>,
}

impl Backend {
    fn open(&self) -> Result<Stream> {
        let processor_at = |rate| {
            self.bridge.activate(rate, Pace::RealTime);
            let (audio, heartbeat) = (self.audio.clone(), self.heartbeat.clone());
            Processor { audio, channels: vec![[0.0; MAX_FRAMES]; CHANNELS], heartbeat }
        };
        match self.driver {
            Driver::Default => device::start(processor_at),
            Driver::Jack => jack::start(processor_at),
            Driver::None => timer::start(processor_at),
        }
    }
}

/// The audio thread's share of the unit, and the buffers that it works in.
struct Processor {
    audio: Arc<Mutex<Audio>>,
    channels: Vec<[f32; MAX_FRAMES]>,
    heartbeat: Arc<Heartbeat>,
}

impl Processor {
    /// Makes up to [`MAX_FRAMES`] of output. `fill` is given silent inputs to write in.
    fn process(
        &mut self,
        frames: usize,
        fill: impl FnOnce(&mut [[f32; MAX_FRAMES]]),
    ) -> &[[f32; MAX_FRAMES]] {
        for channel in &mut self.channels {
            channel[..frames].fill(0.0);
        }
        // One stream is closed before the next is opened, so the lock is expected to be free.
        if let Ok(mut audio) = self.audio.try_lock() {
            fill(&mut self.channels);
            audio.block(&mut self.channels, frames).finish();
            self.heartbeat.beat();
        }
        &self.channels
    }
}

fn checked_rate(hertz: u32) -> Result<SampleRate> {
    SampleRate::new(hertz).ok_or_else(|| anyhow::anyhow!("the unit cannot run at {hertz} Hz"))
}
