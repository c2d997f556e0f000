//! The user's own settings, which belong to this computer and not to a show or a project.

use std::net::Ipv4Addr;
use std::path::PathBuf;

use egui::Ui;
use haasbox_bridge::{AllowedDestination, Health, Settings};
use haasbox_protocol::Wire;
use haasbox_unit::MidiPort;

use super::fields::{EntryError, advice, entry, health, listed, one, pick, several};
use super::settings_worker::SettingsWorker;
use crate::context::UiContext;
use crate::widgets::{card, choice, labelled};

const AN_ADDRESS: &str = "an address such as 192.168.1.20";
const NO_DEVICE: &str = if cfg!(windows) { "None" } else { "A virtual port" };
const NO_VIRTUAL_PORTS: &str = "Windows has no virtual ports. To reach another program on this \
    computer, install a loopback driver such as loopMIDI, and choose its ports here.";
const LOCAL_NETWORK: &str = "If nothing is heard or answered, allow this program in System \
    Settings > Privacy & Security > Local Network.";

/// Selects one field of the settings.
type Accessor<T> = fn(&mut Settings) -> &mut T;

pub(super) struct SettingsForm<'a> {
    pub(super) cx: &'a UiContext<'a>,
    pub(super) worker: &'a SettingsWorker,
    pub(super) settings: &'a Settings,
}

impl SettingsForm<'_> {
    pub(super) fn network(&self, ui: &mut Ui) {
        let settings = self.settings;
        card(ui, "Network", |ui| {
            self.interface(ui);
            self.port(ui, ["UDP port"; 2], |settings| &mut settings.udp_port);
            self.health(ui, Wire::Udp, false);

            let (words, text) =
                (["Obey only", "Allowed senders", "Anyone"], listed(&settings.allowed_senders));
            let senders =
                entry(ui, words, &text, |text| several(text, |word| one(word, AN_ADDRESS)));
            self.set(senders, |settings| &mut settings.allowed_senders);

            let words = ["Cues send to", "Allowed destinations", "Nowhere"];
            let text = listed(&settings.allowed_destinations);
            let places = entry(ui, words, &text, |text| several(text, destination));
            self.set(places, |settings| &mut settings.allowed_destinations);
        });
        card(ui, "OSC", |ui| {
            self.port(ui, ["Port", "OSC port"], |settings| &mut settings.osc_port);
            self.health(ui, Wire::Osc, false);
            self.port(ui, ["Reply port", "OSC reply port"], |settings| {
                &mut settings.osc_reply_port
            });
        });
        card(ui, "PosiStageNet trackers", |ui| {
            if self.switch(ui, "PSN", ["Ignore", "Listen"], |settings| &mut settings.psn) {
                self.port(ui, ["Port", "PSN port"], |settings| &mut settings.psn_port);
                let usual = Settings::default().psn_group;
                let (hint, text) = (usual.to_string(), settings.psn_group.to_string());
                let group = entry(ui, ["Group", "PSN group", &hint], &text, |text| {
                    let group = if text.is_empty() { usual } else { one(text, AN_ADDRESS)? };
                    group.is_multicast().then_some(group).ok_or(EntryError::NotMulticast(group))
                });
                self.set(group, |settings| &mut settings.psn_group);
                self.health(ui, Wire::Psn, false);
            }
        });
    }

    pub(super) fn midi(&self, ui: &mut Ui) {
        card(ui, "MIDI ports", |ui| {
            if !self
                .switch(ui, "Own ports", ["Closed", "Open"], |settings| &mut settings.midi_ports)
            {
                return advice(ui, "The host's MIDI is still heard.");
            }
            for port in MidiPort::BOTH {
                self.device(ui, port, false);
                self.device(ui, port, true);
            }
            if cfg!(windows) {
                advice(ui, NO_VIRTUAL_PORTS);
            }
        });
    }

    pub(super) fn head(&self, ui: &mut Ui) {
        card(ui, "Headphone preview", |ui| {
            let text = self.settings.sofa.as_ref().map(|path| path.display().to_string());
            let words = ["SOFA file", "SOFA file", "The built-in head"];
            let path = entry(ui, words, &text.unwrap_or_default(), |text| {
                // File managers copy a path with quotes around it.
                let named = PathBuf::from(text.trim_matches(['"', '\'']));
                if named.as_os_str().is_empty() {
                    return Ok(None);
                }
                let file = self.cx.bridge.settings_file();
                let found =
                    file.map_or(named.clone(), |file| file.path().with_file_name("").join(&named));
                found.is_file().then_some(Some(named)).ok_or(EntryError::NoSuchFile(found))
            });
            self.set(path, |settings| &mut settings.sofa);
            advice(ui, "The path of a measured head. The preview is switched on in the mixer.");
        });
    }

    fn interface(&self, ui: &mut Ui) {
        let describe = |address: Ipv4Addr| match address {
            Ipv4Addr::LOCALHOST => "This computer only".into(),
            Ipv4Addr::UNSPECIFIED => "Every network".into(),
            _ => address.to_string(),
        };
        let options = || {
            let fixed = [Ipv4Addr::LOCALHOST, Ipv4Addr::UNSPECIFIED]
                .map(|address| (address, describe(address)));
            let named = |(address, name)| (address, format!("{address}  ({name})"));
            fixed.into_iter().chain(Settings::interfaces().into_iter().map(named)).collect()
        };
        let chosen = self.settings.interface;
        let new = pick(ui, ["Listen on", "Interface"], (&chosen, &describe(chosen)), options);
        self.set(new, |settings| &mut settings.interface);
        if !chosen.is_loopback() && self.settings.allowed_senders.is_empty() {
            advice(ui, "Anyone on that network can work the unit, until you say whom to obey.");
        }
        if !chosen.is_loopback() && cfg!(target_os = "macos") {
            advice(ui, LOCAL_NETWORK);
        }
    }

    fn device(&self, ui: &mut Ui, port: MidiPort, is_output: bool) {
        let field: Accessor<[String; 2]> = if is_output {
            |settings| &mut settings.midi_out
        } else {
            |settings| &mut settings.midi_in
        };
        let label = format!("{} {}", if is_output { "Out" } else { "In" }, port.index() + 1);
        let chosen = &self.get(field)[port.index()];
        let options = || {
            let devices =
                Settings::midi_devices(is_output).into_iter().map(|name| (name.clone(), name));
            [(String::new(), NO_DEVICE.into())].into_iter().chain(devices).collect()
        };
        let text = if chosen.is_empty() { NO_DEVICE } else { chosen };
        if let Some(name) = pick(ui, [&label, &format!("{label} device")], (chosen, text), options)
        {
            self.worker.change(move |settings| field(settings)[port.index()] = name);
        }
        self.health(ui, Wire::Midi(port), is_output);
    }

    /// Shows the field for a port number. Emptying the field restores the default port.
    fn port(&self, ui: &mut Ui, [label, name]: [&str; 2], field: Accessor<u16>) {
        let usual = *field(&mut Settings::default());
        let words = [label, name, &usual.to_string()];
        let port = entry(ui, words, &self.get(field).to_string(), |text| match text {
            "" => Ok(usual),
            _ => one(text, "a port: they go up to 65535"),
        });
        self.set(port, field);
    }

    /// Shows a switch, and returns whether it is on.
    fn switch(
        &self,
        ui: &mut Ui,
        label: &str,
        [off, on]: [&str; 2],
        field: Accessor<bool>,
    ) -> bool {
        let is_on = self.get(field);
        self.set(labelled(ui, label, |ui| choice(ui, is_on, &[(false, off), (true, on)])), field);
        is_on
    }

    fn health(&self, ui: &mut Ui, wire: Wire, is_output: bool) {
        let mut ports = self.cx.unit.ports.iter();
        let port = ports.find(|port| (port.wire, port.is_output) == (wire, is_output));
        health(ui, port.map_or(&Health::Off, |port| &port.health));
    }

    fn get<T: Clone>(&self, field: Accessor<T>) -> T {
        field(&mut self.settings.clone()).clone()
    }

    fn set<T: Send + 'static>(&self, new: Option<T>, field: Accessor<T>) {
        if let Some(new) = new {
            self.worker.change(move |settings| *field(settings) = new);
        }
    }
}

fn destination(text: &str) -> Result<AllowedDestination, EntryError> {
    let with_port = || one(text, "an address such as 192.168.1.30 or 192.168.1.30:53000");
    let computer = text.parse().map(AllowedDestination::Computer);
    computer.or_else(|_| with_port().map(AllowedDestination::Port))
}
