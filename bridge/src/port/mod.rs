//! The unit's sockets: a UDP port for each service, and two MIDI ports each way.
//!
//! One thread opens the network's ports and sends on them, and another does so for MIDI. A port
//! that cannot be opened, or whose device goes away, is reported once and tried again every second.
//! No port's trouble reaches the control thread, or the audio.

mod choices;
mod datagram;
mod error;
mod midi;
mod network;
mod slot;
mod status;
mod udp;

use std::net::{IpAddr, Ipv4Addr, SocketAddr};
use std::sync::Arc;
use std::time::Duration;

pub use self::datagram::{LARGEST_DATAGRAM, SendError, receive_datagram};
pub use self::error::NoSuchDevice;
pub(crate) use self::error::PortError;
use self::midi::MidiPorts;
pub(crate) use self::midi::Service as MidiService;
pub use self::midi::find_midi_device;
use self::network::NetworkPorts;
use self::status::SharedStatus;
pub use self::status::{Health, PortStatus};
use crate::message::{Destination, Message, Peer};
use crate::report::Report;
use crate::settings::Settings;
use crate::task::{Done, Reporter, TaskThread};

const RETRY: Duration = Duration::from_secs(1);
/// Messages that can wait for each of the threads. Any more are not sent.
const SEND_QUEUE: usize = 65_536;

/// Takes what arrives, on the thread of the port that it arrives on.
pub(crate) type Deliver = Arc<dyn Fn(Peer, Vec<u8>) + Send + Sync>;

/// How the ports' threads reach the control thread.
#[derive(Clone)]
struct Context {
    deliver: Deliver,
    report: Reporter,
    status: SharedStatus,
}

impl Context {
    fn check(&self, result: Result<(), PortError>) {
        if let Err(error) = result {
            (self.report)(Report::Problem(error.to_string()));
        }
    }
}

/// The control thread's handle on the ports. None of its methods waits for one.
pub(crate) struct Ports {
    settings: Settings,
    network: TaskThread<NetworkPorts>,
    midi: TaskThread<MidiPorts>,
    status: SharedStatus,
}

impl Ports {
    /// Nothing is open yet.
    pub(crate) fn new(deliver: Deliver, report: &Reporter) -> Self {
        let status = SharedStatus::default();
        let context = Context { deliver, report: Arc::clone(report), status: status.clone() };
        let midi_context = context.clone();
        Self {
            settings: Settings::default(),
            network: TaskThread::spawn("network", report, || NetworkPorts::new(context)),
            midi: TaskThread::spawn("midi", report, || MidiPorts::new(midi_context)),
            status,
        }
    }

    pub(crate) fn settings(&self) -> &Settings {
        &self.settings
    }

    /// Takes on `settings`, and has the network's ports opened as they say.
    pub(crate) fn open_network(&mut self, settings: Settings, done: Done) {
        self.settings = settings;
        let settings = self.settings.without_audio();
        self.network.run(move |ports| {
            ports.configure(settings);
            drop(done);
        });
    }

    /// Has the MIDI ports opened as the settings say.
    pub(crate) fn open_midi(&self, done: Done) {
        let settings = self.settings.without_audio();
        self.midi.run(move |ports| {
            ports.configure(settings);
            drop(done);
        });
    }

    /// Has the MIDI ports closed, until the next try opens them again.
    pub(crate) fn close_midi(&self, done: Done) {
        self.midi.run(move |ports| {
            ports.close();
            drop(done);
        });
    }

    pub(crate) fn status(&self) -> Vec<PortStatus> {
        let status = self.status.lock();
        [&status.network[..], &status.midi].concat()
    }

    /// Whether the user lets this sender control the unit.
    pub(crate) fn admits(&self, peer: Peer) -> bool {
        let (Peer::Network(_, sender), allowed @ [_, ..]) = (peer, &*self.settings.allowed_senders)
        else {
            return true;
        };
        allowed.iter().any(|&address| IpAddr::V4(address) == sender.ip())
    }

    /// The address at which `sender` reaches the control port.
    pub(crate) fn address_seen_by(&self, sender: SocketAddr) -> Option<Ipv4Addr> {
        let bound = self.status.lock().control_address?;
        udp::address_seen_by(bound.ip(), sender)
    }

    /// How many datagrams are waiting to be sent.
    pub(crate) fn network_backlog(&self) -> usize {
        self.network.backlog()
    }

    /// Queues a message for its port, or says why not. A failure to send it is reported later.
    pub(crate) fn send(&self, message: &Message) -> Result<(), PortError> {
        let bytes = message.bytes.clone();
        match message.destination {
            Destination::Log => {}
            Destination::Equipment(to) if !self.settings.allows_destination(to) => {
                return Err(PortError::NotAllowed(to));
            }
            Destination::Midi(_) if self.midi.backlog() >= SEND_QUEUE => {
                return Err(PortError::Overrun("MIDI"));
            }
            Destination::Midi(port) => self.midi.run(move |ports| ports.send(port, bytes)),
            _ if self.network.backlog() >= SEND_QUEUE => return Err(PortError::Overrun("network")),
            Destination::Reply(service, asker) => {
                self.network.run(move |ports| ports.reply(service, asker, &bytes));
            }
            Destination::Equipment(to) => {
                self.network.run(move |ports| ports.send_to_equipment(to, &bytes));
            }
        }
        Ok(())
    }
}
