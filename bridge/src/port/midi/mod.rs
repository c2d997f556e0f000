//! The thread that opens the MIDI ports, and hands each message to its output. A system's MIDI
//! calls can block for as long as a device likes.

mod connection;
mod finder;
#[cfg(feature = "jack")]
mod jack;
#[cfg(not(feature = "jack"))]
mod system;
mod watch;

use std::time::{Duration, Instant};

use haasbox_protocol::Wire;
use haasbox_unit::MidiPort;
use midir::{MidiInput, MidiOutput};

use self::connection::{MidiIn, MidiOut};
use self::finder::Finder;
pub(super) use self::finder::device_names;
pub use self::finder::find_midi_device;
#[cfg(feature = "jack")]
pub(crate) use self::jack::Service;
#[cfg(not(feature = "jack"))]
pub(crate) use self::system::Service;
use super::slot::{Port, Slot};
use super::{Context, Health, PortStatus, RETRY};
use crate::settings::Settings;
use crate::task::TaskState;

pub(super) struct MidiPorts {
    context: Context,
    settings: Option<Settings>,
    service: Slot<Service>,
    input_finder: Finder<MidiInput>,
    output_finder: Finder<MidiOutput>,
    inputs: [Slot<MidiIn>; 2],
    outputs: [Slot<MidiOut>; 2],
    next_try: Instant,
}

impl MidiPorts {
    pub(super) fn new(context: Context) -> Self {
        Self {
            context,
            settings: None,
            service: Slot::EMPTY,
            input_finder: Finder::new(MidiInput::new),
            output_finder: Finder::new(MidiOutput::new),
            inputs: [Slot::EMPTY; 2],
            outputs: [Slot::EMPTY; 2],
            next_try: Instant::now(),
        }
    }

    /// Closes the ports and opens them anew, unless the settings are the same.
    pub(super) fn configure(&mut self, settings: Settings) {
        if self.settings.as_ref() != Some(&settings) {
            self.settings = Some(settings);
            self.close();
            self.open();
        }
    }

    pub(super) fn close(&mut self) {
        self.service = Slot::EMPTY;
        (self.inputs, self.outputs) = ([Slot::EMPTY; 2], [Slot::EMPTY; 2]);
        self.input_finder.close();
        self.output_finder.close();
        self.publish_status();
    }

    /// A port that is closed has been reported already.
    pub(super) fn send(&self, port: MidiPort, bytes: Vec<u8>) {
        if let Some(output) = &self.outputs[port.index()].port {
            self.context.check(output.send(bytes));
        }
    }

    /// Opens what should be open and is not.
    fn open(&mut self) {
        let Context { deliver, report, .. } = &self.context;
        let Some(settings) = self.settings.as_ref().filter(|settings| settings.midi_ports) else {
            return;
        };
        self.service.keep_open(Service::open, report);
        for port in MidiPort::BOTH.into_iter().filter(|_| self.service.port.is_some()) {
            let index = port.index();
            let (input, output) = (&settings.midi_in[index], &settings.midi_out[index]);
            if can_open(input) {
                let open = || MidiIn::open(port, input, &mut self.input_finder, deliver.clone());
                self.inputs[index].keep_open(open, report);
            }
            if can_open(output) {
                let open = || MidiOut::open(port, output, &mut self.output_finder, &self.context);
                self.outputs[index].keep_open(open, report);
            }
        }
        self.next_try = Instant::now() + RETRY;
        self.publish_status();
    }

    fn publish_status(&self) {
        let mut ports = Vec::new();
        for port in MidiPort::BOTH {
            let (input, output) = (&self.inputs[port.index()], &self.outputs[port.index()]);
            for (is_output, health) in [(false, input.health()), (true, output.health())] {
                let health = self.service.problem.clone().map_or(health, Health::Failed);
                ports.push(PortStatus { wire: Wire::Midi(port), is_output, health });
            }
        }
        self.context.status.lock().midi = ports;
    }
}

/// Whether there is anything to open for this setting. Windows has no virtual ports.
fn can_open(device: &str) -> bool {
    cfg!(unix) || !device.is_empty()
}

impl TaskState for MidiPorts {
    /// JACK's clients must be closed soon after their server has gone, because the host may be
    /// quick to find a new one.
    const POLL_INTERVAL: Option<Duration> =
        Some(Duration::from_millis(if cfg!(feature = "jack") { 10 } else { 250 }));

    fn poll(&mut self) {
        if self.service.port.as_ref().is_some_and(|service| !service.is_alive()) {
            self.close();
        }
        if Instant::now() >= self.next_try {
            self.open();
        }
    }
}
