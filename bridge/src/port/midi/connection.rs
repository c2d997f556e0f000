//! The MIDI ports: each a device that the user names, or else a virtual port for others to join.

use haasbox_protocol::midi::Parser;
use haasbox_unit::{MidiPort, Time};
#[cfg(unix)]
use midir::os::unix::{VirtualInput, VirtualOutput};
use midir::{Ignore, MidiIO, MidiInput, MidiInputConnection, MidiOutput, MidiOutputConnection};

use super::Service;
use super::watch::Watch;
use crate::message::Peer;
use crate::port::Deliver;
use crate::port::error::{MidiError, NoSuchDevice, PortError};
use crate::port::slot::Port;

/// Whether there is anything to open for this setting. Windows has no virtual ports.
pub(super) fn can_open(device: &str) -> bool {
    cfg!(unix) || !device.is_empty()
}

/// One of the four ports, by the names that the user knows.
struct Label {
    /// "in 1", "out 2".
    port: String,
    /// The device's whole name, and the watch on it.
    device: Option<(String, Watch)>,
}

impl Label {
    fn new(direction: &str, port: MidiPort) -> Self {
        Self { port: format!("{direction} {}", port.index() + 1), device: None }
    }

    fn client(&self) -> String {
        format!("Haasbox {}", self.port)
    }

    fn problem(&self, error: impl Into<MidiError>) -> PortError {
        PortError::OpenMidi { port: self.port.clone(), error: error.into() }
    }

    /// Finds the device that is `wanted`, and begins to watch it.
    fn find<C>(&mut self, wanted: &str, watcher: C) -> Result<C::Port, PortError>
    where
        C: MidiIO + Send + 'static,
    {
        let (name, port) =
            find_midi_device(&watcher, wanted).map_err(|error| self.problem(error))?;
        let whole = name.clone();
        let watch = Watch::start(move || devices(&watcher).iter().any(|(name, _)| *name == whole));
        self.device = Some((name, watch.map_err(|error| self.problem(error))?));
        Ok(port)
    }

    fn description(&self) -> String {
        match &self.device {
            Some((name, _)) => format!("MIDI {} is connected to \"{name}\"", self.port),
            None => format!("MIDI {} is the virtual port \"{}\"", self.port, self.client()),
        }
    }

    fn is_alive(&self) -> bool {
        self.device.as_ref().is_none_or(|(_, watch)| watch.has_stayed())
    }
}

/// The names of the devices that can be sent to, or else of those that can be heard.
pub(crate) fn device_names(outputs: bool) -> Vec<String> {
    fn names<E>(client: Result<impl MidiIO, E>) -> Vec<String> {
        client.iter().flat_map(devices).map(|(name, _)| name).collect()
    }
    match Service::open() {
        Err(_) => Vec::new(),
        Ok(_) if outputs => names(MidiOutput::new("Haasbox")),
        Ok(_) => names(MidiInput::new("Haasbox")),
    }
}

/// The whole name and the port of the first device whose name contains `wanted`, in any letter case.
///
/// # Errors
/// If there is none. The error lists those that there are.
pub fn find_midi_device<C: MidiIO>(
    client: &C,
    wanted: &str,
) -> Result<(String, C::Port), NoSuchDevice> {
    let mut listed = devices(client);
    let is_wanted = |name: &str| name.to_lowercase().contains(&wanted.to_lowercase());
    match listed.iter().position(|(name, _)| is_wanted(name)) {
        Some(index) => Ok(listed.swap_remove(index)),
        None => {
            let names = listed.into_iter().map(|(name, _)| name).collect();
            Err(NoSuchDevice { wanted: wanted.into(), names })
        }
    }
}

fn devices<C: MidiIO>(client: &C) -> Vec<(String, C::Port)> {
    let named = |port| Some((client.port_name(&port).ok()?, port));
    client.ports().into_iter().filter_map(named).collect()
}

pub(super) struct MidiIn {
    label: Label,
    _connection: MidiInputConnection<()>,
}

impl MidiIn {
    pub(super) fn open(port: MidiPort, device: &str, deliver: Deliver) -> Result<Self, PortError> {
        let mut label = Label::new("in", port);
        let open_client =
            |label: &Label| MidiInput::new(&label.client()).map_err(|error| label.problem(error));
        let mut client = open_client(&label)?;
        client.ignore(Ignore::None);
        let receive = move |_, bytes: &[u8], _: &mut ()| deliver(Peer::Midi(port), bytes.to_vec());
        let connection = match device {
            #[cfg(unix)]
            "" => client.create_virtual(&label.port, receive, ()),
            _ => {
                let device = label.find(device, open_client(&label)?)?;
                client.connect(&device, &label.port, receive, ())
            }
        };
        Ok(Self { _connection: connection.map_err(|error| label.problem(error))?, label })
    }
}

pub(super) struct MidiOut {
    label: Label,
    connection: MidiOutputConnection,
    /// Systems take one whole message at a time, whereas a command may hold any string of bytes.
    splitter: Parser,
}

impl MidiOut {
    pub(super) fn open(port: MidiPort, device: &str) -> Result<Self, PortError> {
        let mut label = Label::new("out", port);
        let open_client =
            |label: &Label| MidiOutput::new(&label.client()).map_err(|error| label.problem(error));
        let client = open_client(&label)?;
        let connection = match device {
            #[cfg(unix)]
            "" => client.create_virtual(&label.port),
            _ => {
                let device = label.find(device, open_client(&label)?)?;
                client.connect(&device, &label.port)
            }
        };
        let connection = connection.map_err(|error| label.problem(error))?;
        Ok(Self { label, connection, splitter: Parser::default() })
    }

    pub(super) fn send(&mut self, bytes: &[u8]) -> Result<(), PortError> {
        for &byte in bytes {
            let sent = match self.splitter.push(byte, Time::ZERO) {
                Some(Ok(message)) => self.connection.send(message).map_err(MidiError::from),
                Some(Err(invalid)) => Err(invalid.into()),
                None => Ok(()),
            };
            sent.map_err(|error| PortError::SendMidi { port: self.label.port.clone(), error })?;
        }
        Ok(())
    }
}

impl Port for MidiIn {
    fn description(&self) -> String {
        self.label.description()
    }

    fn is_alive(&self) -> bool {
        self.label.is_alive()
    }
}

impl Port for MidiOut {
    fn description(&self) -> String {
        self.label.description()
    }

    fn is_alive(&self) -> bool {
        self.label.is_alive()
    }
}
