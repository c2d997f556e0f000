//! The unit live, on a sound device or a timer. It knows no terminal, so a window can hold one too.

mod catalogue;
mod device;
mod error;
mod format;
mod input;
mod jack;
mod keeper;
mod output;
mod streams;
mod timer;
mod watchdog;

use std::any::Any;
use std::sync::{Arc, Mutex};

use anyhow::Result;
use haasbox_bridge::{Audio, AudioSettings, Bridge, Report};
use haasbox_editor::SoundDevices;
use haasbox_unit::{Control, SampleRate};

pub(crate) use self::catalogue::{Wanted, list};
pub(crate) use self::error::{DeviceError, numbers};
pub(crate) use self::format::{Capabilities, LARGEST_BUFFER};
use self::keeper::StreamKeeper;
use self::output::Unit;
use self::streams::Streams;
use self::watchdog::Heartbeat;

/// A longer block from the system is made in pieces.
const MAX_FRAMES: usize = 1024;

/// What to do about a device that cannot be opened at the start.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum IfAbsent {
    Fail,
    /// Run the unit without it, and open it when it comes.
    Wait,
}

/// A unit that is running. Its ports are closed until [`Bridge::listen`].
pub(crate) struct Live {
    /// Declared first, so that it is dropped, and the audio stops, before the bridge does.
    keeper: StreamKeeper,
    bridge: Arc<Bridge>,
    rate: SampleRate,
    opening: Vec<Report>,
}

/// Audio that runs until this is dropped.
struct Stream {
    rate: SampleRate,
    description: String,
    _handle: Box<dyn Any + Send>,
}

impl Live {
    /// Starts a unit as the hardware is at power-on. If its audio stops, it is started again.
    pub(crate) fn start(settings: AudioSettings, if_absent: IfAbsent) -> Result<Self> {
        let (bridge, audio) = Bridge::new(Control::default());
        let bridge = Arc::new(bridge);
        let unit = Unit { bridge: bridge.clone(), audio: Arc::new(Mutex::new(audio)) };
        let mut streams = Streams::new(unit.clone(), &settings);
        let opening = streams.open(if_absent)?;
        let rate =
            streams.rate().or(SampleRate::new(settings.rate)).unwrap_or(SampleRate::HZ_48000);
        Ok(Self { keeper: StreamKeeper::start(unit, streams, settings)?, bridge, rate, opening })
    }

    pub(crate) fn bridge(&self) -> &Arc<Bridge> {
        &self.bridge
    }

    /// The rate at which the audio started, or is expected to.
    pub(crate) fn rate(&self) -> SampleRate {
        self.rate
    }

    /// What the audio started on, or why it is waiting. Later news goes to the bridge.
    pub(crate) fn opening_reports(&self) -> impl Iterator<Item = Report> {
        self.opening.iter().cloned()
    }

    /// The means for an editor to choose another device.
    pub(crate) fn devices(&self) -> Arc<dyn SoundDevices> {
        self.keeper.chooser.clone()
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
