//! Reaching a unit over UDP.

use std::io;
use std::net::{Ipv4Addr, SocketAddr, ToSocketAddrs, UdpSocket};
use std::time::{Duration, Instant};

use haasbox_bridge::{LARGEST_DATAGRAM, Settings, TIMAX_PORT, receive_datagram};

#[derive(Debug, thiserror::Error)]
#[error("give an IPv4 host, as in 192.168.1.20 or 192.168.1.20:{TIMAX_PORT}")]
pub(crate) struct AddressError;

/// Reads a host with or without a port, or only a port of this computer.
pub(crate) fn address(text: &str) -> Result<SocketAddr, AddressError> {
    if let Ok(port) = text.trim_start_matches(':').parse() {
        return Ok((Ipv4Addr::LOCALHOST, port).into());
    }
    let found = match text.contains(':') {
        true => text.to_socket_addrs(),
        false => (text, TIMAX_PORT).to_socket_addrs(),
    };
    let address = found.ok().and_then(|mut all| all.find(SocketAddr::is_ipv4));
    address.ok_or(AddressError)
}

/// Where a unit on this computer listens, by the user's settings.
pub(crate) fn own_unit() -> anyhow::Result<SocketAddr> {
    let Settings { interface, udp_port, .. } = Settings::load()?;
    Ok((if interface.is_unspecified() { Ipv4Addr::LOCALHOST } else { interface }, udp_port).into())
}

/// A socket that can reach `targets`, and is open to the network only if one of them is on it.
pub(crate) fn socket_for(targets: &[SocketAddr]) -> io::Result<UdpSocket> {
    let is_local = targets.iter().all(|target| target.ip().is_loopback());
    UdpSocket::bind((if is_local { Ipv4Addr::LOCALHOST } else { Ipv4Addr::UNSPECIFIED }, 0))
}

/// The next datagram and its sender, or `None` if none has come by `deadline`.
pub(crate) fn receive(
    socket: &UdpSocket,
    deadline: Instant,
) -> io::Result<Option<(Vec<u8>, SocketAddr)>> {
    let mut buffer = vec![0; LARGEST_DATAGRAM];
    while let Some(wait) = deadline.checked_duration_since(Instant::now()) {
        // macOS and Windows refuse a wait of more than 24 days.
        let wait = wait.min(Duration::from_secs(60));
        if let Some((length, sender)) = receive_datagram(socket, &mut buffer, wait)? {
            return Ok(Some((buffer[..length].to_vec(), sender)));
        }
    }
    Ok(None)
}
