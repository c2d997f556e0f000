//! Receiving datagrams in a way that is safe on every system, and explaining a failure to send one.

use std::io::{self, ErrorKind};
use std::net::{SocketAddr, UdpSocket};
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::Errno;

/// A buffer of this many bytes holds any UDP datagram.
pub const LARGEST_DATAGRAM: usize = 65_536;

/// Puts the next datagram in `buffer`, and gives its length and its sender, or `None` if none has
/// come within `wait`.
///
/// A socket's own time-out is not used for the wait, because Windows can lose a datagram that
/// arrives as that time-out ends.
///
/// # Errors
/// Those of the socket. Some systems report here that an earlier datagram was not taken.
pub fn receive_datagram(
    socket: &UdpSocket,
    buffer: &mut [u8],
    wait: Duration,
) -> io::Result<Option<(usize, SocketAddr)>> {
    let wait = Timespec::try_from(wait).map_err(io::Error::other)?;
    match poll(&mut [PollFd::new(socket, PollFlags::IN)], Some(&wait)) {
        Ok(0) | Err(Errno::INTR) => Ok(None),
        Ok(_) => socket.recv_from(buffer).map(Some),
        Err(error) => Err(error.into()),
    }
}

/// Why a datagram was not sent, with what the user can do about it.
#[derive(Debug, thiserror::Error)]
#[error("{0}{remedy}", remedy = remedy(.0.kind(), std::env::consts::OS))]
pub struct SendError(pub io::Error);

fn remedy(kind: ErrorKind, system: &str) -> &'static str {
    match (kind, system) {
        (ErrorKind::HostUnreachable, "macos") => {
            ". macOS says this to a program that may not use the local network: allow the DAW, or \
             the terminal that runs haasbox, in System Settings > Privacy & Security > Local Network"
        }
        _ => "",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_route_to_host_names_the_local_network_permission_on_macos_only() {
        let kind = io::Error::from(Errno::HOSTUNREACH).kind();
        assert!(remedy(kind, "macos").ends_with("Privacy & Security > Local Network"));
        assert_eq!([remedy(kind, "linux"), remedy(ErrorKind::InvalidInput, "macos")], [""; 2]);
    }
}
