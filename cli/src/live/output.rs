//! The stream that runs the unit, on whichever driver. While it is closed the bridge's control
//! thread runs the unit, so the show keeps its time.

use std::sync::{Arc, Mutex};

use anyhow::Result;
use haasbox_bridge::{Audio, AudioDriver, AudioSettings, Bridge, Pace};
use haasbox_unit::{CHANNELS, SampleRate};

use super::device::OutputDevice;
use super::input::SharedCapture;
use super::watchdog::{Heartbeat, Reopenable};
use super::{MAX_FRAMES, Processor, Stream, jack, timer};

/// The unit, which outlives every stream.
#[derive(Clone)]
pub(super) struct Unit {
    pub(super) bridge: Arc<Bridge>,
    /// Shared, because a driver that has died may never give back what it was handed.
    pub(super) audio: Arc<Mutex<Audio>>,
}

pub(super) struct Output {
    /// Declared first, so that the audio stops before the unit can be dropped.
    stream: Option<Stream>,
    unit: Unit,
    heartbeat: Arc<Heartbeat>,
    driver: AudioDriver,
    pub(super) device: OutputDevice,
}

impl Output {
    pub(super) fn new(unit: Unit, settings: &AudioSettings, capture: SharedCapture) -> Self {
        let device = OutputDevice::new(settings, capture);
        Self { stream: None, unit, heartbeat: Arc::default(), driver: settings.driver, device }
    }

    /// The rate, while the stream is open.
    pub(super) fn rate(&self) -> Option<SampleRate> {
        self.stream.as_ref().map(|stream| stream.rate)
    }
}

impl Reopenable for Output {
    const NAME: &str = "the audio";
    const MEANWHILE: &str = "commands still work";

    fn heartbeat(&self) -> &Heartbeat {
        &self.heartbeat
    }

    fn open(&mut self) -> Result<String> {
        let processor_at = |rate| {
            self.unit.bridge.activate(rate, Pace::RealTime);
            let (audio, heartbeat) = (self.unit.audio.clone(), self.heartbeat.clone());
            Processor { audio, channels: vec![[0.0; MAX_FRAMES]; CHANNELS], heartbeat }
        };
        let stream = self.stream.insert(match self.driver {
            AudioDriver::Device => self.device.start(processor_at)?,
            AudioDriver::Jack => jack::start(processor_at)?,
            AudioDriver::None => timer::start(processor_at)?,
        });
        Ok(format!("at {} Hz on {}", stream.rate.hertz(), stream.description))
    }

    fn close(&mut self) {
        self.stream = None;
        if self.driver == AudioDriver::Jack {
            self.unit.bridge.jack_has_gone();
        }
    }

    fn needs(&self) -> String {
        match self.driver {
            AudioDriver::Device => self.device.wanted.to_string(),
            AudioDriver::Jack => "the JACK server".into(),
            AudioDriver::None => "the timer".into(),
        }
    }
}
