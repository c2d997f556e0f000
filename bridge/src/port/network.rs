//! The thread that opens the UDP ports and sends on them.

use std::net::{Ipv4Addr, SocketAddr, SocketAddrV4, UdpSocket};
use std::time::Duration;

use haasbox_protocol::Wire;

use super::slot::Slot;
use super::udp::{Service, UdpPort};
use super::{Context, PortError, PortStatus, RETRY};
use crate::message::Destination;
use crate::settings::Settings;
use crate::task::TaskState;

pub(super) struct NetworkPorts {
    context: Context,
    settings: Option<Settings>,
    control: Slot<UdpPort>,
    osc: Slot<UdpPort>,
    psn: Slot<UdpPort>,
}

impl NetworkPorts {
    pub(super) fn new(context: Context) -> Self {
        Self { context, settings: None, control: Slot::EMPTY, osc: Slot::EMPTY, psn: Slot::EMPTY }
    }

    /// Closes the ports and opens them anew, unless the settings are the same.
    pub(super) fn configure(&mut self, settings: Settings) {
        if self.settings.as_ref() != Some(&settings) {
            *self = Self { settings: Some(settings), ..Self::new(self.context.clone()) };
            self.poll();
        }
    }

    /// A port that is closed has been reported already.
    pub(super) fn send(&self, destination: Destination, bytes: &[u8]) {
        let Some(settings) = &self.settings else { return };
        let reply = |slot: &Slot<UdpPort>, to| {
            slot.port.as_ref().map_or(Ok(()), |port| port.reply(to, bytes))
        };
        self.context.check(match destination {
            Destination::Sender(to) => reply(&self.control, to),
            Destination::Osc(computer) => {
                reply(&self.osc, SocketAddr::new(computer, settings.osc_reply_port))
            }
            Destination::Equipment(to) => send_to_equipment(to, bytes),
            Destination::Midi(_) | Destination::Log => Ok(()),
        });
    }
}

fn send_to_equipment(to: SocketAddrV4, bytes: &[u8]) -> Result<(), PortError> {
    let from = if to.ip().is_loopback() { Ipv4Addr::LOCALHOST } else { Ipv4Addr::UNSPECIFIED };
    let sent = UdpSocket::bind((from, 0)).and_then(|socket| {
        socket.set_broadcast(true)?;
        socket.send_to(bytes, to)
    });
    sent.map(drop).map_err(|error| PortError::Send { to, error })
}

impl TaskState for NetworkPorts {
    const POLL_INTERVAL: Option<Duration> = Some(RETRY);

    fn poll(&mut self) {
        let Some(settings) = &self.settings else { return };
        let Context { deliver, report, status } = &self.context;
        self.control.keep_open(|| UdpPort::open(Service::Control, settings, deliver), report);
        self.osc.keep_open(|| UdpPort::open(Service::Osc, settings, deliver), report);
        if settings.psn {
            self.psn.keep_open(|| UdpPort::open(Service::Psn, settings, deliver), report);
        }
        let ports = [(Wire::Udp, &self.control), (Wire::Osc, &self.osc), (Wire::Psn, &self.psn)]
            .map(|(wire, slot)| PortStatus { wire, is_output: false, health: slot.health() });
        let mut status = status.lock();
        status.network = ports.into();
        status.control_address = self.control.port.as_ref().map(UdpPort::address);
    }
}
