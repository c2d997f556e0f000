//! What can go wrong with a port, in the words that the user is told.

use std::io::{self, ErrorKind};
use std::net::{SocketAddr, SocketAddrV4};

use haasbox_protocol::Invalid;

use super::SendError;

#[derive(Debug, thiserror::Error)]
pub(crate) enum PortError {
    #[error("cannot listen on {name} {address}: {}. Trying again every second", remedy(.error))]
    Listen { name: &'static str, address: SocketAddrV4, error: io::Error },
    #[error("cannot answer {to}: {error}")]
    Answer { to: SocketAddr, error: SendError },
    #[error("cannot send to {to}: {error}")]
    Send { to: SocketAddrV4, error: SendError },
    #[error(
        "a datagram for {0} was not sent: add \"{0}\" to allowed_destinations in the settings file"
    )]
    NotAllowed(SocketAddrV4),
    #[error("the {0} ports cannot keep up, so a message was not sent")]
    Overrun(&'static str),
    #[error("the system has no MIDI service, so the MIDI ports are closed")]
    NoMidiService,
    #[cfg(feature = "jack")]
    #[error("the JACK server has gone, so the MIDI ports are closed until the audio restarts")]
    JackHasGone,
    #[error("cannot open MIDI {port}: {error}. Trying again every second")]
    OpenMidi { port: String, error: MidiError },
    #[error("cannot send on MIDI {port}: {error}")]
    SendMidi { port: String, error: MidiError },
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum MidiError {
    #[error(transparent)]
    NoSuchDevice(#[from] NoSuchDevice),
    #[cfg(not(unix))]
    #[error("this system has no virtual ports")]
    NoVirtualPorts,
    #[error(transparent)]
    Client(#[from] midir::InitError),
    #[error("{0}")]
    Connect(midir::ConnectErrorKind),
    #[error(transparent)]
    Send(#[from] midir::SendError),
    #[error(transparent)]
    Invalid(#[from] Invalid),
    #[error(transparent)]
    Thread(#[from] io::Error),
}

/// No MIDI device has the name that was asked for.
#[derive(Debug, thiserror::Error)]
#[error("no device is called \"{wanted}\" among {names:?}")]
pub struct NoSuchDevice {
    pub(super) wanted: String,
    pub(super) names: Vec<String>,
}

impl<T> From<midir::ConnectError<T>> for MidiError {
    fn from(error: midir::ConnectError<T>) -> Self {
        Self::Connect(error.kind())
    }
}

fn remedy(error: &io::Error) -> String {
    match error.kind() {
        ErrorKind::AddrInUse => "another program or another Haasbox has it".into(),
        // Windows says this of a port that is held exclusively.
        ErrorKind::PermissionDenied => "it is reserved, or another program has it".into(),
        ErrorKind::AddrNotAvailable => "no interface has that address".into(),
        _ => error.to_string(),
    }
}
