//! What a status reply needs that the unit itself does not know.

use std::net::Ipv4Addr;
use std::sync::Arc;

use haasbox_unit::playback::{Directory, DiskStatus};

/// How the ports and the computer are doing.
#[derive(Clone, Debug, Default)]
pub struct Diagnostics {
    /// The address at which the asker reaches this unit, if it asked over the network.
    pub own_address: Option<Ipv4Addr>,
    /// The asker's own.
    pub asker_address: Option<Ipv4Addr>,
    /// Messages on the UDP control port.
    pub udp: Counts,
    /// Messages on the two MIDI ports.
    pub midi: [Counts; 2],
    /// The share of real time that the audio takes to compute, from 0 to 1.
    pub load: f32,
    /// The files on the selected drive.
    pub directory: Arc<Directory>,
    /// How the drives are doing.
    pub disk: DiskStatus,
    /// Shows that were asked for and could not be opened.
    pub failed_shows: u32,
}

/// Messages on one port.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    /// All that arrived.
    pub received: u32,
    /// Those that were carried out.
    pub accepted: u32,
    /// Those that were invalid or refused.
    pub rejected: u32,
    /// All that left.
    pub sent: u32,
}
