//! A UDP port. It carries packets for one service, and knows nothing of what is in them.

use std::io;
use std::net::{IpAddr, Ipv4Addr, SocketAddr, SocketAddrV4, UdpSocket};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use if_addrs::{IfAddr, Ifv4Addr};
use socket2::{Domain, SockRef, Socket, Type};

use super::slot::Port;
use super::{Deliver, LARGEST_DATAGRAM, PortError, SendError, receive_datagram};
use crate::message::Peer;
use crate::settings::{Endpoint, Reach};

/// How long a reader may take to notice that the port is closing.
const POLL: Duration = Duration::from_millis(50);
/// Asked of the system, so that a burst of commands can wait while the reader is not scheduled.
const RECEIVE_BUFFER: usize = 4 << 20;

pub(super) struct UdpPort {
    endpoint: Endpoint,
    socket: UdpSocket,
    address: SocketAddr,
    closing: Arc<AtomicBool>,
    readers: Vec<JoinHandle<()>>,
    /// The interfaces that there were, if a group was to be joined on every one.
    interfaces: Option<Vec<Interface>>,
    /// The names of those on which it could not be.
    deaf_interfaces: Vec<String>,
}

/// A network interface. The index tells one that has been plugged in again from its former self.
#[derive(PartialEq)]
struct Interface {
    name: String,
    index: Option<u32>,
    address: Ipv4Addr,
}

impl UdpPort {
    pub(super) fn open(
        endpoint: Endpoint,
        interface: Ipv4Addr,
        deliver: &Deliver,
    ) -> Result<Self, PortError> {
        let address = SocketAddrV4::new(interface, endpoint.port);
        let opened = Self::bind(endpoint, address, deliver).and_then(|mut port| {
            match endpoint.reach {
                Reach::Unicast => {}
                Reach::Broadcast => port.hear_broadcasts(interface, deliver)?,
                Reach::Multicast(group) => port.join(group, interface, deliver)?,
            }
            Ok(port)
        });
        opened.map_err(|error| PortError::Listen { name: endpoint.service.name(), address, error })
    }

    fn bind(endpoint: Endpoint, address: SocketAddrV4, deliver: &Deliver) -> io::Result<Self> {
        let socket = match endpoint.reach {
            Reach::Unicast | Reach::Broadcast => bind_exclusively(address)?,
            Reach::Multicast(_) => bind_shared(address)?,
        };
        let mut port = Self {
            endpoint,
            address: socket.local_addr()?,
            socket,
            closing: Arc::default(),
            readers: Vec::new(),
            interfaces: None,
            deaf_interfaces: Vec::new(),
        };
        port.read(port.socket.try_clone()?, deliver.clone(), |_| true)?;
        Ok(port)
    }

    /// Discovery is a broadcast. If these sockets cannot be had, the unit is still reached by address.
    fn hear_broadcasts(&mut self, interface: Ipv4Addr, deliver: &Deliver) -> io::Result<()> {
        let Some(subnet) = narrow_subnet(interface) else { return Ok(()) };
        let everyone = (!interface.is_loopback()).then_some(Ipv4Addr::BROADCAST);
        for broadcast in [subnet.ip | !subnet.netmask].into_iter().chain(everyone) {
            if let Ok(socket) = UdpSocket::bind((broadcast, self.address.port())) {
                self.read(socket, deliver.clone(), neighbours(&subnet))?;
            }
        }
        Ok(())
    }

    fn join(&mut self, group: Ipv4Addr, interface: Ipv4Addr, deliver: &Deliver) -> io::Result<()> {
        if interface.is_unspecified() {
            self.join_everywhere(group);
            return Ok(());
        }
        let Some(subnet) = narrow_subnet(interface) else {
            return self.socket.join_multicast_v4(&group, &interface);
        };
        let socket = bind_shared(SocketAddrV4::new(group, self.address.port()))?;
        socket.join_multicast_v4(&group, &interface)?;
        self.read(socket, deliver.clone(), neighbours(&subnet))
    }

    /// Left to itself, the system would join the group only on the interface of its default route.
    fn join_everywhere(&mut self, group: Ipv4Addr) {
        for Interface { name, address, .. } in self.interfaces.insert(interfaces()) {
            if self.socket.join_multicast_v4(&group, address).is_err() {
                self.deaf_interfaces.push(name.clone());
            }
        }
    }

    fn read(
        &mut self,
        socket: UdpSocket,
        deliver: Deliver,
        hears: impl Fn(Ipv4Addr) -> bool + Send + 'static,
    ) -> io::Result<()> {
        // The system may grant less, or refuse; its default still works.
        let _ = SockRef::from(&socket).set_recv_buffer_size(RECEIVE_BUFFER);
        let (service, closing) = (self.endpoint.service, self.closing.clone());
        let reader = thread::Builder::new().name("haasbox udp".into()).spawn(move || {
            let mut buffer = vec![0; LARGEST_DATAGRAM];
            while !closing.load(Relaxed) {
                // An error here only says that an earlier reply was not taken.
                if let Ok(Some((length, SocketAddr::V4(sender)))) =
                    receive_datagram(&socket, &mut buffer, POLL)
                    && hears(*sender.ip())
                {
                    deliver(Peer::Network(service, sender.into()), buffer[..length].to_vec());
                }
            }
        })?;
        self.readers.push(reader);
        Ok(())
    }

    pub(super) fn reply(&self, asker: SocketAddr, bytes: &[u8]) -> Result<(), PortError> {
        let to = SocketAddr::new(asker.ip(), self.endpoint.reply_port.unwrap_or(asker.port()));
        let failed = |error| PortError::Answer { to, error: SendError(error) };
        self.socket.send_to(bytes, to).map(drop).map_err(failed)
    }

    pub(super) fn address(&self) -> SocketAddr {
        self.address
    }
}

/// The address at which `sender` reaches a port that is bound to `address`.
pub(super) fn address_seen_by(mut address: IpAddr, sender: SocketAddr) -> Option<Ipv4Addr> {
    if address.is_unspecified() {
        // Connecting sends nothing; it only asks the routing table.
        let probe = UdpSocket::bind((address, 0)).ok()?;
        probe.connect(sender).ok()?;
        address = probe.local_addr().ok()?.ip();
    }
    if let IpAddr::V4(address) = address { Some(address) } else { None }
}

fn bind_exclusively(address: SocketAddrV4) -> io::Result<UdpSocket> {
    let socket = Socket::new(Domain::IPV4, Type::DGRAM, None)?;
    // Elsewhere this is the default. Windows would let another program take the port over.
    #[cfg(windows)]
    socket.set_exclusive_address(true)?;
    socket.bind(&address.into())?;
    Ok(socket.into())
}

/// Binds a port on which other programs, such as a media server, may listen to the same trackers.
fn bind_shared(address: SocketAddrV4) -> io::Result<UdpSocket> {
    let socket = Socket::new(Domain::IPV4, Type::DGRAM, None)?;
    socket.set_reuse_address(true)?;
    #[cfg(target_os = "macos")]
    socket.set_reuse_port(true)?;
    // Linux would also pass on every group that those programs have joined.
    #[cfg(target_os = "linux")]
    socket.set_multicast_all_v4(false)?;
    socket.bind(&address.into())?;
    Ok(socket.into())
}

/// Each interface that has an IPv4 address, once however many it has.
fn interfaces() -> Vec<Interface> {
    let mut found: Vec<Interface> = Vec::new();
    for interface in if_addrs::get_if_addrs().unwrap_or_default() {
        let if_addrs::Interface { name, index, addr: IfAddr::V4(subnet), .. } = interface else {
            continue;
        };
        if index.is_none() || found.iter().all(|other| other.index != index) {
            found.push(Interface { name, index, address: subnet.ip });
        }
    }
    found.sort_by_key(|interface| interface.index);
    found
}

/// The subnet of an interface whose socket hears only what is sent to its own address. That is so
/// of any one interface, except on Windows.
fn narrow_subnet(address: Ipv4Addr) -> Option<Ifv4Addr> {
    if_addrs::get_if_addrs().ok()?.into_iter().find_map(|interface| match interface.addr {
        IfAddr::V4(subnet) if subnet.ip == address && cfg!(unix) => Some(subnet),
        _ => None,
    })
}

/// A socket that is bound to a broadcast or a group hears it from every interface.
fn neighbours(subnet: &Ifv4Addr) -> impl Fn(Ipv4Addr) -> bool + Send + use<> {
    let (mask, network) = (subnet.netmask, subnet.ip & subnet.netmask);
    move |sender| sender & mask == network
}

impl Port for UdpPort {
    fn description(&self) -> String {
        let listening = format!("listening on {} {}", self.endpoint.service.name(), self.address);
        match self.deaf_interfaces.join(", ").as_str() {
            "" => listening,
            names => format!("{listening}, but its group cannot be joined on {names}"),
        }
    }

    /// The port is opened anew when an interface comes or goes, so that its group is joined there.
    fn is_alive(&self) -> bool {
        self.interfaces.as_ref().is_none_or(|joined| *joined == interfaces())
    }
}

impl Drop for UdpPort {
    fn drop(&mut self) {
        self.closing.store(true, Relaxed);
        for reader in self.readers.drain(..) {
            let _ = reader.join();
        }
    }
}
