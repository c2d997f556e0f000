//! The unit as a piece of equipment: its identity, its set-up, and what survives a restart.

mod apply;
mod behaviour;
mod command;
mod midi;
mod settings;
mod tempo;

use std::net::Ipv4Addr;

pub(crate) use behaviour::{SCENE, SETTINGS};
pub use command::{Clear, DeviceCommand, Drive, FrontPanel, Name, Packet};
pub use midi::MidiCommand;
pub use settings::{Echo, Gpi, Settings, Triggers};
pub use tempo::Tempo;

use crate::mixer::{MixCommand, TableKind, Tables};
use crate::{Command, Index, MidiPort, Set};

/// Everything about the unit that is not sound.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Device {
    /// The name by which software lists it.
    pub name: Name,
    /// The address that the hardware would take. It is only stored: the computer has its own.
    pub fixed_ip: Option<Ipv4Addr>,
    /// The number of the show that a restart opens, or 0 for none.
    pub default_show: u8,
    /// The settings in force.
    pub settings: Settings,
    /// The settings that a restart brings back.
    pub saved: Settings,
    /// The gain tables that a restart brings back.
    pub installed_tables: Tables,
    /// The port that the host's MIDI counts as.
    pub host_port: MidiPort,
    /// The MIDI Show Control formats accepted besides sound, playback and all-types: bit n is n.
    pub extra_formats: u128,
    /// Which kinds of trigger work.
    pub triggers: Triggers,
    /// The two general-purpose outputs.
    pub gpo: [bool; 2],
    /// The drive from which files are read.
    pub drive: Drive,
    /// The page, from 1 to 5, that the hardware's display would show.
    pub front_panel_page: u8,
    /// CobraNet bundles, only stored: four receivers then four transmitters, for two modules.
    pub cobranet: [u16; 16],
    /// The tempo of the MIDI timing clock.
    pub tempo: Tempo,
}

/// The settings that tell which messages to repeat and which are the unit's own. They are small
/// enough to be passed on at every change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PortSettings {
    id: Option<u8>,
    group_ids: Set<{ settings::GROUP_IDS }>,
    midi_channel: Option<Index<16>>,
    echo: Echo,
    host_port: MidiPort,
    extra_formats: u128,
    drive: Drive,
}

impl Default for Device {
    fn default() -> Self {
        Self {
            name: Name::new(),
            fixed_ip: None,
            default_show: 1,
            settings: Settings::DEFAULT,
            saved: Settings::DEFAULT,
            installed_tables: Tables::DEFAULT,
            host_port: MidiPort::One,
            extra_formats: 0,
            triggers: Triggers::ALL,
            gpo: [false; 2],
            drive: Drive::Main,
            front_panel_page: 1,
            cobranet: [0; 16],
            tempo: Tempo::default(),
        }
    }
}

impl Device {
    /// Whether a message with this address is for this unit.
    pub fn answers_to(&self, address: crate::Address) -> bool {
        let is_extra = self.extra_formats.checked_shr(address.format.into()).unwrap_or(0) & 1 == 1;
        self.settings.has_id(address.device)
            && (matches!(address.format, 0x10 | 0x13 | 0x7F) || is_extra)
    }

    /// What the ports need to know of it.
    pub fn port_settings(&self) -> PortSettings {
        let Settings { id, group_ids, midi_channel, echo, .. } = self.settings;
        let Self { host_port, extra_formats, drive, .. } = *self;
        PortSettings { id, group_ids, midi_channel, echo, host_port, extra_formats, drive }
    }

    /// Brings a copy up to date with the [`Device::port_settings`] of its original.
    pub fn follow(&mut self, ports: PortSettings) {
        let PortSettings { id, group_ids, midi_channel, echo, host_port, extra_formats, drive } =
            ports;
        self.settings = Settings { id, group_ids, midi_channel, echo, ..self.settings };
        (self.host_port, self.extra_formats, self.drive) = (host_port, extra_formats, drive);
    }

    pub(crate) fn describe(&self, commands: &mut Vec<Command>) {
        for kind in TableKind::BOTH {
            if self.installed_tables.of(kind) != Tables::DEFAULT.of(kind) {
                self.installed_tables.describe(kind, &Tables::DEFAULT, commands);
                commands.push(MixCommand::InstallTable { kind, built_in: None }.into());
            }
        }
        if self.saved != Settings::DEFAULT {
            self.saved.describe(&Settings::DEFAULT, commands);
            commands.push(DeviceCommand::SaveSettings.into());
        }
        self.settings.describe(&self.saved, commands);
        if self.default_show != Self::default().default_show {
            commands.push(crate::show::ShowCommand::DefaultShow(self.default_show).into());
        }
        self.tempo.describe(commands);

        let factory = Self::default().plain_values();
        let changed =
            self.plain_values().into_iter().zip(factory).filter(|(now, then)| now != then);
        commands.extend(changed.map(|(command, _)| command.into()));
        for format in (0..128).filter(|format| self.extra_formats >> format & 1 == 1) {
            commands.push(DeviceCommand::AcceptFormat { format, on: true }.into());
        }
    }

    /// The values that one command each sets outright.
    fn plain_values(&self) -> [DeviceCommand; 9] {
        [
            DeviceCommand::Name(self.name),
            DeviceCommand::FixedIp(self.fixed_ip),
            DeviceCommand::HostPort(self.host_port),
            DeviceCommand::Triggers(self.triggers),
            DeviceCommand::Gpo { output: Index::FIRST, on: self.gpo[0] },
            DeviceCommand::Gpo { output: Index::LAST, on: self.gpo[1] },
            DeviceCommand::SelectDrive(self.drive),
            DeviceCommand::FrontPanel(FrontPanel::Page(self.front_panel_page)),
            DeviceCommand::Cobranet(self.cobranet),
        ]
    }
}
