//! The unit's sockets: UDP ports for control, OSC and trackers, and two MIDI ports each way.
//!
//! A port that cannot be opened, or whose device goes away, is reported once and tried again every
//! second. No port's trouble reaches another, or the audio.

mod midi;
mod status;
mod udp;

use std::net::{IpAddr, Ipv4Addr, SocketAddr, UdpSocket};
use std::sync::Arc;
use std::time::{Duration, Instant};

use haasbox_unit::{MidiPort, Origin};

use self::midi::{MidiIn, MidiOut};
pub(crate) use self::midi::{Service as MidiService, device_names as midi_device_names};
pub use self::status::{Health, PortStatus};
use self::udp::{Service, UdpPort};
use crate::router::{Destination, Message};
use crate::{Report, Settings};

const RETRY: Duration = Duration::from_secs(1);

/// Takes what arrives, on the thread of the port that it arrives on.
type Deliver = Arc<dyn Fn(Origin, Vec<u8>) + Send + Sync>;

/// An open port.
trait Port {
    /// What it is, for the user.
    fn description(&self) -> String;

    /// Whether its device is still there.
    fn is_alive(&self) -> bool {
        true
    }
}

/// The place for a port, open or not.
struct Slot<P> {
    port: Option<P>,
    /// Why it is not open, as last reported.
    problem: Option<String>,
}

impl<P: Port> Slot<P> {
    const EMPTY: Self = Self { port: None, problem: None };

    fn tend(&mut self, open: impl FnOnce() -> Result<P, String>, report: &mut dyn FnMut(Report)) {
        if self.port.as_ref().is_some_and(P::is_alive) {
            return;
        }
        self.port = None;
        match open() {
            Ok(port) => {
                report(Report::Notice(port.description()));
                *self = Self { port: Some(port), problem: None };
            }
            Err(problem) if self.problem.as_ref() == Some(&problem) => {}
            Err(problem) => {
                report(Report::Problem(problem.clone()));
                self.problem = Some(problem);
            }
        }
    }
}

pub(crate) struct Ports {
    settings: Settings,
    deliver: Deliver,
    control: Slot<UdpPort>,
    osc: Slot<UdpPort>,
    psn: Slot<UdpPort>,
    midi_service: Slot<MidiService>,
    midi_in: [Slot<MidiIn>; 2],
    midi_out: [Slot<MidiOut>; 2],
    next_try: Instant,
}

impl Ports {
    /// Nothing is open until the first [`Ports::tend`].
    pub(crate) fn new(
        settings: Settings,
        deliver: impl Fn(Origin, Vec<u8>) + Send + Sync + 'static,
    ) -> Self {
        Self {
            settings,
            deliver: Arc::new(deliver),
            control: Slot::EMPTY,
            osc: Slot::EMPTY,
            psn: Slot::EMPTY,
            midi_service: Slot::EMPTY,
            midi_in: [Slot::EMPTY; 2],
            midi_out: [Slot::EMPTY; 2],
            next_try: Instant::now(),
        }
    }

    pub(crate) fn settings(&self) -> &Settings {
        &self.settings
    }

    /// Opens what should be open and is not, if it is time to try.
    pub(crate) fn tend(&mut self, report: &mut dyn FnMut(Report)) {
        // At once: the host may be quick to find a new server.
        if self.midi_service.port.as_ref().is_some_and(|service| !service.is_alive()) {
            self.close_midi();
        }
        if Instant::now() < self.next_try {
            return;
        }
        let Self { settings, deliver, .. } = self;
        self.control.tend(|| UdpPort::open(Service::Control, settings, deliver), report);
        self.osc.tend(|| UdpPort::open(Service::Osc, settings, deliver), report);
        if settings.psn {
            self.psn.tend(|| UdpPort::open(Service::Psn, settings, deliver), report);
        }
        if settings.midi_ports {
            self.midi_service.tend(MidiService::open, report);
        }
        for port in MidiPort::BOTH.into_iter().filter(|_| self.midi_service.port.is_some()) {
            let index = port.index();
            let (input, output) = (&settings.midi_in[index], &settings.midi_out[index]);
            if midi::can_open(input) {
                self.midi_in[index].tend(|| MidiIn::open(port, input, deliver.clone()), report);
            }
            if midi::can_open(output) {
                self.midi_out[index].tend(|| MidiOut::open(port, output), report);
            }
        }
        self.next_try = Instant::now() + RETRY;
    }

    /// They are opened again by a later [`Ports::tend`].
    pub(crate) fn close_midi(&mut self) {
        self.midi_service = Slot::EMPTY;
        (self.midi_in, self.midi_out) = ([Slot::EMPTY; 2], [Slot::EMPTY; 2]);
    }

    /// Whether the user lets this sender control the unit.
    pub(crate) fn admits(&self, origin: Origin) -> bool {
        let (Origin::Udp(sender) | Origin::Osc(sender) | Origin::Psn(sender), allowed @ [_, ..]) =
            (origin, &*self.settings.allowed_senders)
        else {
            return true;
        };
        allowed.iter().any(|&address| IpAddr::V4(address) == sender.ip())
    }

    /// The address at which `sender` reaches the control port.
    pub(crate) fn address_seen_by(&self, sender: SocketAddr) -> Option<Ipv4Addr> {
        self.control.port.as_ref()?.address_seen_by(sender)
    }

    /// Sends a message, or says why not. A port that is closed has been reported already.
    pub(crate) fn send(&mut self, message: &Message) -> Result<(), String> {
        let bytes = &message.bytes;
        match message.destination {
            Destination::Midi(port) => {
                self.midi_out[port.index()].port.as_mut().map_or(Ok(()), |port| port.send(bytes))
            }
            Destination::Sender(to) => {
                self.control.port.as_ref().map_or(Ok(()), |port| port.reply(to, bytes))
            }
            Destination::Osc(computer) => {
                let to = SocketAddr::new(computer, self.settings.osc_reply_port);
                self.osc.port.as_ref().map_or(Ok(()), |port| port.reply(to, bytes))
            }
            Destination::Equipment(to) if self.settings.allows_destination(to) => {
                let from =
                    if to.ip().is_loopback() { Ipv4Addr::LOCALHOST } else { Ipv4Addr::UNSPECIFIED };
                let sent = UdpSocket::bind((from, 0)).and_then(|socket| {
                    socket.set_broadcast(true)?;
                    socket.send_to(bytes, to)
                });
                sent.map(drop).map_err(|error| format!("cannot send to {to}: {error}"))
            }
            Destination::Equipment(to) => Err(format!(
                "a datagram for {to} was not sent: add \"{to}\" to allowed_destinations in the settings file"
            )),
            Destination::Log => Ok(()),
        }
    }
}
