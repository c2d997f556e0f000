//! The user's own settings: which ports are opened, who may use them, and the sound device.
//!
//! None of the protocols authenticates, so these live in the user's configuration folder and never
//! in a project or a show: opening somebody else's work cannot expose this computer.

mod audio;
mod file;
#[cfg(test)]
mod tests;

use std::fmt;
use std::net::{Ipv4Addr, SocketAddrV4};
use std::path::PathBuf;

use haasbox_protocol::{Service, service};
use serde::{Deserialize, Serialize};

pub use self::audio::{AudioDriver, AudioSettings};
pub use self::file::{SettingsError, SettingsFile};

/// The port on which a TiMax listens.
pub const TIMAX_PORT: u16 = 59_331;

/// The contents of `settings.toml`. Whatever it leaves out has its default.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings {
    /// The UDP control port.
    pub udp_port: u16,
    /// The OSC port.
    pub osc_port: u16,
    /// The port, on the asker's computer, to which OSC answers go.
    pub osc_reply_port: u16,
    /// Whether to listen for PosiStageNet trackers.
    pub psn: bool,
    /// Their port.
    pub psn_port: u16,
    /// Their multicast group. Packets sent straight to this computer are heard too.
    pub psn_group: Ipv4Addr,
    /// The address of the interface to listen on; 0.0.0.0 for all.
    pub interface: Ipv4Addr,
    /// If not empty, the only computers whose datagrams are obeyed.
    pub allowed_senders: Vec<Ipv4Addr>,
    /// The only places to which a command may send datagrams.
    pub allowed_destinations: Vec<AllowedDestination>,
    /// The disk of a unit that has been given no other. A relative path starts at this file.
    pub show_folder: Option<PathBuf>,
    /// Where each show's backup drive is kept, if not in the show's own `backup` folder. A relative
    /// path starts at this file.
    pub backup_folder: Option<PathBuf>,
    /// Whether to open MIDI ports at all.
    pub midi_ports: bool,
    /// Part of the name of the device for each input; empty for a virtual port.
    pub midi_in: [String; 2],
    /// The same for each output.
    pub midi_out: [String; 2],
    /// A SOFA file of the head for the headphone preview. A relative path starts at this file.
    pub sofa: Option<PathBuf>,
    /// The sound device of the `haasbox` program.
    pub audio: AudioSettings,
}

/// A place to which a command may send datagrams.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(
    untagged,
    expecting = "expected an address such as \"192.168.1.20\" or \"192.168.1.20:53000\""
)]
pub enum AllowedDestination {
    /// Any port of one computer.
    Computer(Ipv4Addr),
    /// One port of one computer.
    Port(SocketAddrV4),
}

impl fmt::Display for AllowedDestination {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Computer(computer) => computer.fmt(f),
            Self::Port(port) => port.fmt(f),
        }
    }
}

/// Where one service is to be found on the network.
#[derive(Clone, Copy)]
pub(crate) struct Endpoint {
    pub(crate) service: &'static Service,
    pub(crate) is_on: bool,
    pub(crate) port: u16,
    /// The port on the asker's computer to which replies go, if not the one that it sent from.
    pub(crate) reply_port: Option<u16>,
    pub(crate) reach: Reach,
}

/// What a port hears besides the datagrams that are sent to its own address.
#[derive(Clone, Copy)]
pub(crate) enum Reach {
    Unicast,
    Broadcast,
    Multicast(Ipv4Addr),
}

impl Endpoint {
    fn new(service: &'static Service, port: u16) -> Self {
        Self { service, is_on: true, port, reply_port: None, reach: Reach::Unicast }
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            udp_port: TIMAX_PORT,
            osc_port: 4001,
            osc_reply_port: 4002,
            psn: false,
            psn_port: 56_565,
            psn_group: Ipv4Addr::new(236, 10, 10, 10),
            interface: Ipv4Addr::LOCALHOST,
            allowed_senders: Vec::new(),
            allowed_destinations: Vec::new(),
            show_folder: None,
            backup_folder: None,
            midi_ports: true,
            midi_in: Default::default(),
            midi_out: Default::default(),
            sofa: None,
            audio: AudioSettings::default(),
        }
    }
}

impl Settings {
    /// The user's settings, or the defaults if there is no file.
    ///
    /// # Errors
    /// If there is a file that cannot be read or understood.
    pub fn load() -> Result<Self, SettingsError> {
        SettingsFile::users().read()
    }

    /// What the ports compare, so that a change of sound device reopens none of them.
    pub(crate) fn without_audio(&self) -> Self {
        Self { audio: AudioSettings::default(), ..self.clone() }
    }

    /// The table of network ports: one row for each service.
    pub(crate) fn endpoints(&self) -> Vec<Endpoint> {
        vec![
            Endpoint { reach: Reach::Broadcast, ..Endpoint::new(&service::CONTROL, self.udp_port) },
            Endpoint {
                reply_port: Some(self.osc_reply_port),
                ..Endpoint::new(&service::OSC, self.osc_port)
            },
            Endpoint {
                is_on: self.psn,
                reach: Reach::Multicast(self.psn_group),
                ..Endpoint::new(&service::PSN, self.psn_port)
            },
        ]
    }

    pub(crate) fn allows_destination(&self, to: SocketAddrV4) -> bool {
        self.allowed_destinations.iter().any(|allowed| match *allowed {
            AllowedDestination::Computer(computer) => computer == *to.ip(),
            AllowedDestination::Port(port) => port == to,
        })
    }
}
