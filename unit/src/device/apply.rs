//! Carries out device commands.

use super::{Clear, Device, DeviceCommand, FrontPanel, Name, Settings};
use crate::changes::Changes;
use crate::group::{GroupSet, GroupSetup};
use crate::mixer::Tables;
use crate::playback::PlaybackCommand;
use crate::{Channels, Control, Event, Fade, Level, Refusal};

impl Control {
    pub(crate) fn device(&mut self, command: &DeviceCommand) -> Result<(), Refusal> {
        let device = &mut self.state.device;
        let port_settings = device.port_settings();
        match *command {
            DeviceCommand::Reboot => self.reboot(),
            DeviceCommand::Clear(what) => self.clear(what)?,
            DeviceCommand::SaveSettings => device.saved = device.settings,
            DeviceCommand::LoadSettings => self.adopt_settings(self.state.device.saved),
            DeviceCommand::Name(name) => device.name = name,
            DeviceCommand::FixedIp(address) => device.fixed_ip = address,
            DeviceCommand::Id { id, on } => device.settings.set_id(id, on)?,
            DeviceCommand::MidiChannel(channel) => device.settings.listen_to(channel, false),
            DeviceCommand::ControllerChannel(only) => device.settings.listen_to(Some(only), true),
            DeviceCommand::HostPort(port) => device.host_port = port,
            DeviceCommand::AcceptFormat { format: format @ 1..0x7F, on } => {
                device.extra_formats &= !(1 << format);
                device.extra_formats |= u128::from(on) << format;
            }
            DeviceCommand::AcceptFormat { .. } => {
                return Err(Refusal::OutOfRange("command formats run from 01H to 7EH"));
            }
            DeviceCommand::Echo(echo) => device.settings.echo = echo,
            DeviceCommand::Triggers(triggers) => {
                device.triggers = triggers;
                if !triggers.playback {
                    self.playback(&PlaybackCommand::Pause(Channels::ALL))?;
                }
            }
            DeviceCommand::FollowTempo { engine, beats } => self.follow_tempo(engine, beats)?,
            DeviceCommand::Gpi(gpi) => device.settings.gpi = gpi,
            DeviceCommand::Gpo { output, on } => device.gpo[output.index()] = on,
            DeviceCommand::FrontPanel(FrontPanel::Button(_)) => {}
            DeviceCommand::FrontPanel(FrontPanel::Page(page @ 1..=5)) => {
                device.front_panel_page = page;
            }
            DeviceCommand::FrontPanel(FrontPanel::Page(_)) => {
                return Err(Refusal::OutOfRange("the front panel has pages 1 to 5"));
            }
            DeviceCommand::Cobranet(bundles) => device.cobranet = bundles,
            DeviceCommand::SelectDrive(drive) => device.drive = drive,
            DeviceCommand::CopyDrive(from) => self.emit(Event::CopyDrive(from)),
            DeviceCommand::SendMidi { port, ref bytes } => {
                self.emit(Event::SendMidi(port, bytes.clone()));
            }
            DeviceCommand::SendUdp { to, ref bytes } => {
                self.emit(Event::SendUdp(to, bytes.clone()))
            }
        }
        if self.state.device.port_settings() != port_settings {
            self.emit(Event::SettingsChanged);
        }
        Ok(())
    }

    fn adopt_settings(&mut self, settings: Settings) {
        self.state.device.settings = settings;
        self.reread_steps();
    }

    /// Puts everything that can be heard back as it is at power-on.
    fn reset_sound(&mut self) {
        self.state.mixer.reset();
        self.state.stage.clear_sources();
        self.state.eq.reset();
        self.state.reverbs.reset();
        self.reset_playback();
        self.state.groups = Default::default();
        self.changes = Changes::EVERYTHING;
    }

    fn reboot(&mut self) {
        self.reset_sound();
        self.state.tracking = Default::default();
        let Device { name, fixed_ip, saved, installed_tables, host_port, extra_formats, .. } =
            self.state.device;
        self.state.device = Device {
            name,
            fixed_ip,
            default_show: self.state.device.default_show,
            settings: saved,
            saved,
            installed_tables,
            host_port,
            extra_formats,
            ..Device::default()
        };
        self.load_tables(installed_tables);
        self.reboot_show();
        self.emit(Event::ClearStatistics);
    }

    fn clear(&mut self, what: Clear) -> Result<(), Refusal> {
        match what {
            Clear::Assignments => self.clear_assignments(),
            Clear::Settings => self.clear_settings(),
            Clear::UserData => {
                self.clear_settings();
                self.state.device.fixed_ip = None;
                self.state.device.default_show = Device::default().default_show;
            }
            Clear::Everything => {
                self.reset_sound();
                self.clear(Clear::UserData)?;
                let device = &mut self.state.device;
                (device.name, device.cobranet) = (Name::new(), [0; 16]);
                device.settings.gpi.locks_by_address = true;
                // A TiMax has no SAVE SETTINGS: its defaults outlast a restart by themselves.
                (device.saved, device.default_show) = (device.settings, 0);
            }
            Clear::Statistics => self.emit(Event::ClearStatistics),
            Clear::Files => return Err(Refusal::FilesAreKept),
        }
        Ok(())
    }

    fn clear_assignments(&mut self) {
        let setup = &mut self.state.device.settings.groups;
        *setup =
            GroupSetup { sensitivity: setup.sensitivity, zero: setup.zero, ..GroupSetup::DEFAULT };
        self.fade_groups(GroupSet::ALL, Level::UNITY, Fade::NONE);
    }

    /// Restores the factory's settings, as an AudioBox also does before it runs a show's set-up
    /// cue.
    pub(crate) fn clear_settings(&mut self) {
        self.clear_assignments();
        self.adopt_settings(Settings::DEFAULT);
        self.load_tables(Tables::DEFAULT);
    }
}
