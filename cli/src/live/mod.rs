//! The unit live, on a sound device or a timer. It knows no terminal, so a window can hold one too.

mod device;
mod input;
mod jack;
mod keeper;
mod timer;

use std::any::Any;
use std::sync::{Arc, Mutex};

use anyhow::Result;
use haasbox_bridge::{Audio, Bridge, Pace};
use haasbox_unit::{CHANNELS, Control, SampleRate};

use self::input::Input;
use self::keeper::{Keeper, Pulse, Watched};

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
    _keeper: Keeper,
    bridge: Arc<Bridge>,
    rate: SampleRate,
    description: String,
}

/// Audio that runs until this is dropped.
struct Stream {
    rate: SampleRate,
    description: String,
    /// If it is a stream apart from the output.
    input: Option<Watched<Input>>,
    _handle: Box<dyn Any + Send>,
}

impl Live {
    /// Starts a unit as the hardware is at power-on. If its audio stops, it is started again.
    pub(crate) fn start(driver: Driver) -> Result<Self> {
        let (bridge, audio) = Bridge::new(Control::default());
        let bridge = Arc::new(bridge);
        let (audio, pulse) = (Arc::new(Mutex::new(audio)), Arc::default());
        let mount = Mount { driver, bridge: bridge.clone(), audio, pulse };
        let stream = mount.open()?;
        let (rate, description) = (stream.rate, stream.description.clone());
        Ok(Self { _keeper: Keeper::start(mount, stream)?, bridge, rate, description })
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

/// What one stream after another is joined to.
struct Mount {
    driver: Driver,
    bridge: Arc<Bridge>,
    /// Shared, because a driver that has died may never give back what it was handed.
    audio: Arc<Mutex<Audio>>,
    pulse: Arc<Pulse>,
}

impl Mount {
    fn open(&self) -> Result<Stream> {
        let processor_at = |rate| {
            self.bridge.activate(rate, Pace::RealTime);
            let (audio, pulse) = (self.audio.clone(), self.pulse.clone());
            Processor { audio, channels: vec![[0.0; MOST_FRAMES]; CHANNELS], pulse }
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
    channels: Vec<[f32; MOST_FRAMES]>,
    pulse: Arc<Pulse>,
}

impl Processor {
    /// Makes up to [`MOST_FRAMES`] of output. `fill` is given silent inputs to write in.
    fn process(
        &mut self,
        frames: usize,
        fill: impl FnOnce(&mut [[f32; MOST_FRAMES]]),
    ) -> &[[f32; MOST_FRAMES]] {
        self.channels.iter_mut().for_each(|channel| channel[..frames].fill(0.0));
        // One stream is closed before the next is opened, so nobody else should have it.
        if let Ok(mut audio) = self.audio.try_lock() {
            fill(&mut self.channels);
            audio.block(&mut self.channels, frames).finish();
            self.pulse.beat();
        }
        &self.channels
    }
}

fn checked_rate(hertz: u32) -> Result<SampleRate> {
    SampleRate::new(hertz).ok_or_else(|| anyhow::anyhow!("the unit cannot run at {hertz} Hz"))
}
