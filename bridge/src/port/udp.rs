//! The UDP control port.

use std::io::{self, ErrorKind};
use std::net::{IpAddr, Ipv4Addr, SocketAddr, SocketAddrV4, UdpSocket};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use haasbox_unit::Origin;
use if_addrs::{IfAddr, Ifv4Addr};
use socket2::SockRef;

use super::{Deliver, Port};
use crate::Settings;

/// How long a reader may take to notice that the port is closing.
const POLL: Duration = Duration::from_millis(50);
/// Asked of the system, so that a burst of commands can wait while the reader is not scheduled.
const RECEIVE_BUFFER: usize = 4 << 20;
const LARGEST_DATAGRAM: usize = 65_536;

pub(super) struct ControlPort {
    socket: UdpSocket,
    address: SocketAddr,
    closing: Arc<AtomicBool>,
    readers: Vec<JoinHandle<()>>,
}

impl ControlPort {
    pub(super) fn open(settings: &Settings, deliver: &Deliver) -> Result<Self, String> {
        let address = SocketAddrV4::new(settings.interface, settings.udp_port);
        Self::bind(address, deliver).map_err(|error| {
            let remedy = match error.kind() {
                ErrorKind::AddrInUse => "another program or another Haasbox has it".into(),
                ErrorKind::AddrNotAvailable => "no interface has that address".into(),
                _ => error.to_string(),
            };
            format!("cannot listen on UDP {address}: {remedy}. Trying again every second")
        })
    }

    fn bind(address: SocketAddrV4, deliver: &Deliver) -> io::Result<Self> {
        let socket = UdpSocket::bind(address)?;
        let bound = socket.local_addr()?;
        let mut port =
            Self { socket, address: bound, closing: Arc::default(), readers: Vec::new() };
        port.read(port.socket.try_clone()?, deliver.clone(), |_| true)?;

        // Except on Windows, a socket that is bound to one interface hears no broadcasts, and
        // discovery is a broadcast. If these cannot be had, the unit is still reached by address.
        if let Some(subnet) = subnet_of(*address.ip()).filter(|_| cfg!(unix)) {
            let network = subnet.ip & subnet.netmask;
            let everyone = (!subnet.ip.is_loopback()).then_some(Ipv4Addr::BROADCAST);
            for broadcast in [network | !subnet.netmask].into_iter().chain(everyone) {
                if let Ok(socket) = UdpSocket::bind((broadcast, bound.port())) {
                    let is_neighbour = move |sender| sender & subnet.netmask == network;
                    port.read(socket, deliver.clone(), is_neighbour)?;
                }
            }
        }
        Ok(port)
    }

    fn read(
        &mut self,
        socket: UdpSocket,
        deliver: Deliver,
        hears: impl Fn(Ipv4Addr) -> bool + Send + 'static,
    ) -> io::Result<()> {
        socket.set_read_timeout(Some(POLL))?;
        // The system may grant less, or refuse; its default still works.
        let _ = SockRef::from(&socket).set_recv_buffer_size(RECEIVE_BUFFER);
        let closing = self.closing.clone();
        let reader = thread::Builder::new().name("haasbox udp".into()).spawn(move || {
            let mut buffer = vec![0; LARGEST_DATAGRAM];
            while !closing.load(Relaxed) {
                // Besides the time-out, Windows reports here that an earlier reply was not taken.
                if let Ok((length, SocketAddr::V4(sender))) = socket.recv_from(&mut buffer)
                    && hears(*sender.ip())
                {
                    deliver(Origin::Udp(sender.into()), buffer[..length].to_vec());
                }
            }
        })?;
        self.readers.push(reader);
        Ok(())
    }

    pub(super) fn reply(&self, to: SocketAddr, bytes: &[u8]) -> Result<(), String> {
        let sent = self.socket.send_to(bytes, to);
        sent.map(drop).map_err(|error| format!("cannot answer {to}: {error}"))
    }

    pub(super) fn address_seen_by(&self, sender: SocketAddr) -> Option<Ipv4Addr> {
        let mut address = self.address.ip();
        if address.is_unspecified() {
            // Connecting sends nothing; it only asks the routing table.
            let probe = UdpSocket::bind((address, 0)).ok()?;
            probe.connect(sender).ok()?;
            address = probe.local_addr().ok()?.ip();
        }
        if let IpAddr::V4(address) = address { Some(address) } else { None }
    }
}

fn subnet_of(address: Ipv4Addr) -> Option<Ifv4Addr> {
    if_addrs::get_if_addrs().ok()?.into_iter().find_map(|interface| match interface.addr {
        IfAddr::V4(subnet) if subnet.ip == address => Some(subnet),
        _ => None,
    })
}

impl Port for ControlPort {
    fn description(&self) -> String {
        format!("listening on UDP {}", self.address)
    }
}

impl Drop for ControlPort {
    fn drop(&mut self) {
        self.closing.store(true, Relaxed);
        for reader in self.readers.drain(..) {
            let _ = reader.join();
        }
    }
}
