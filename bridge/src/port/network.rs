//! The thread that opens the network's ports and sends on them.

use std::net::{Ipv4Addr, SocketAddr, SocketAddrV4, UdpSocket};
use std::time::Duration;

use haasbox_protocol::{Service, service};

use super::slot::Slot;
use super::udp::UdpPort;
use super::{Context, PortError, PortStatus, RETRY, SendError};
use crate::settings::{Endpoint, Settings};
use crate::task::TaskState;

pub(super) struct NetworkPorts {
    context: Context,
    settings: Option<Settings>,
    ports: Vec<(Endpoint, Slot<UdpPort>)>,
}

impl NetworkPorts {
    pub(super) fn new(context: Context) -> Self {
        Self { context, settings: None, ports: Vec::new() }
    }

    /// Closes the ports and opens them anew, unless the settings are the same.
    pub(super) fn configure(&mut self, settings: Settings) {
        if self.settings.as_ref() != Some(&settings) {
            let endpoints = settings.endpoints().into_iter();
            self.ports = endpoints.map(|endpoint| (endpoint, Slot::EMPTY)).collect();
            self.settings = Some(settings);
            self.poll();
        }
    }

    /// A port that is closed has been reported already.
    pub(super) fn reply(&self, service: &Service, asker: SocketAddr, bytes: &[u8]) {
        if let Some(port) = self.port(service) {
            self.context.check(port.reply(asker, bytes));
        }
    }

    pub(super) fn send_to_equipment(&self, to: SocketAddrV4, bytes: &[u8]) {
        let from = if to.ip().is_loopback() { Ipv4Addr::LOCALHOST } else { Ipv4Addr::UNSPECIFIED };
        let sent = UdpSocket::bind((from, 0)).and_then(|socket| {
            socket.set_broadcast(true)?;
            socket.send_to(bytes, to)
        });
        let failed = |error| PortError::Send { to, error: SendError(error) };
        self.context.check(sent.map(drop).map_err(failed));
    }

    fn port(&self, service: &Service) -> Option<&UdpPort> {
        let (_, slot) = self.ports.iter().find(|(endpoint, _)| endpoint.service == service)?;
        slot.port.as_ref()
    }
}

impl TaskState for NetworkPorts {
    const POLL_INTERVAL: Option<Duration> = Some(RETRY);

    fn poll(&mut self) {
        let Some(settings) = &self.settings else { return };
        let (Context { deliver, report, status }, mut ports) = (&self.context, Vec::new());
        for (endpoint, slot) in &mut self.ports {
            if endpoint.is_on {
                slot.keep_open(|| UdpPort::open(*endpoint, settings.interface, deliver), report);
            }
            let wire = endpoint.service.wire();
            ports.push(PortStatus { wire, is_output: false, health: slot.health() });
        }
        let control_address = self.port(&service::CONTROL).map(UdpPort::address);
        let mut status = status.lock();
        (status.network, status.control_address) = (ports, control_address);
    }
}
