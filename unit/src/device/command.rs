//! What can be done to the unit as a whole.

use std::net::{Ipv4Addr, SocketAddrV4};

use arrayvec::{ArrayString, ArrayVec};

use super::{Echo, Gpi, Triggers};
use crate::{Engine, Index, MidiPort};

/// The unit's name.
pub type Name = ArrayString<16>;
/// Bytes for the unit to send to other equipment.
pub type Packet = ArrayVec<u8, 264>;

/// A change to the unit's identity or set-up, or something for its ports to send.
#[derive(Clone, Debug, PartialEq)]
#[allow(missing_docs, reason = "fields are named for what they hold")]
pub enum DeviceCommand {
    /// Restarts: every level goes off, and the saved settings come back.
    Reboot,
    /// Puts something back as it came from the factory.
    Clear(Clear),
    /// Keeps the settings over a restart.
    SaveSettings,
    /// Brings back the saved settings.
    LoadSettings,
    /// Names the unit.
    Name(Name),
    /// Stores the address that the hardware would take, or `None` for DHCP.
    FixedIp(Option<Ipv4Addr>),
    /// Gives the unit an individual ID (up to 6FH) or a group ID (up to 7DH), or takes it away.
    Id { id: u8, on: bool },
    /// Listens to one MIDI channel, or to all.
    MidiChannel(Option<Index<16>>),
    /// Listens to one MIDI channel as an AudioBox does: cues are still triggered on any.
    ControllerChannel(Index<16>),
    /// Chooses the port that the host's MIDI counts as.
    HostPort(MidiPort),
    /// Takes MIDI Show Control in this command format as if it were for sound.
    AcceptFormat { format: u8, on: bool },
    /// Chooses what is repeated on the MIDI output.
    Echo(Echo),
    /// Chooses which kinds of trigger work.
    Triggers(Triggers),
    /// Keeps an engine's pre-delay at this many beats of the MIDI timing clock, or lets it go.
    FollowTempo { engine: Engine, beats: Option<f32> },
    /// Sets up the contact-closure inputs.
    Gpi(Gpi),
    /// Switches a general-purpose output.
    Gpo { output: Index<2>, on: bool },
    /// Works the front panel.
    FrontPanel(FrontPanel),
    /// Stores the CobraNet bundles.
    Cobranet([u16; 16]),
    /// Chooses the drive from which files are read.
    SelectDrive(Drive),
    /// Copies this drive's files to the other, where it lacks them.
    CopyDrive(Drive),
    /// Sends bytes on a MIDI port.
    SendMidi { port: MidiPort, bytes: Packet },
    /// Sends bytes as a datagram.
    SendUdp { to: SocketAddrV4, bytes: Packet },
}

/// What to put back as it came from the factory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clear {
    /// The groups' members and controllers.
    Assignments,
    /// The settings and the loaded gain tables.
    Settings,
    /// The settings, the loaded gain tables, the default show and the address.
    UserData,
    /// A TiMax's factory state: the whole mix, the groups, the name, address and MIDI channel.
    Everything,
    /// The message counts.
    Statistics,
    /// The files on the disk. Always refused: they are the user's own.
    Files,
}

/// One of the two folders that stand for the hardware's disks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Drive {
    /// The show's folder.
    Main,
    /// Its spare copy.
    Backup,
}

/// Something done at the hardware's front panel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FrontPanel {
    /// Pushes the left, middle or right button, which does nothing here.
    Button(Index<3>),
    /// Shows a page, from 1 to 5.
    Page(u8),
}
