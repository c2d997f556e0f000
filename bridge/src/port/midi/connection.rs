//! The MIDI ports: each a device that the user names, or else a virtual port for others to join.

use haasbox_protocol::midi::Parser;
use haasbox_unit::{MidiPort, Time};
#[cfg(unix)]
use midir::os::unix::{VirtualInput, VirtualOutput};
use midir::{Ignore, MidiIO, MidiInput, MidiInputConnection, MidiOutput, MidiOutputConnection};

use super::finder::Finder;
use super::watch::Watch;
use crate::message::Peer;
use crate::port::error::{MidiError, PortError};
use crate::port::slot::Port;
use crate::port::{Context, Deliver, SEND_QUEUE};
use crate::task::{TaskState, TaskThread};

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

    /// ALSA and JACK show the client's name before the port's. macOS shows the port's alone.
    fn system_name(&self) -> String {
        if cfg!(target_os = "macos") { self.client() } else { self.port.clone() }
    }

    fn problem(&self, error: impl Into<MidiError>) -> PortError {
        PortError::OpenMidi { port: self.port.clone(), error: error.into() }
    }

    /// Finds the device that is `wanted`, and begins to watch it. An empty name finds none.
    fn find<C>(
        &mut self,
        wanted: &str,
        finder: &mut Finder<C>,
    ) -> Result<Option<C::Port>, PortError>
    where
        C: MidiIO + Send + 'static,
    {
        if wanted.is_empty() {
            return Ok(None);
        }
        let (name, port, watch) = finder.find(wanted).map_err(|error| self.problem(error))?;
        self.device = Some((name, watch));
        Ok(Some(port))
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

pub(super) struct MidiIn {
    label: Label,
    _connection: MidiInputConnection<()>,
}

impl MidiIn {
    pub(super) fn open(
        port: MidiPort,
        device: &str,
        finder: &mut Finder<MidiInput>,
        deliver: Deliver,
    ) -> Result<Self, PortError> {
        let mut label = Label::new("in", port);
        let device = label.find(device, finder)?;
        let mut client = MidiInput::new(&label.client()).map_err(|error| label.problem(error))?;
        client.ignore(Ignore::None);
        let receive = move |_, bytes: &[u8], _: &mut ()| deliver(Peer::Midi(port), bytes.to_vec());
        let connection = match device {
            Some(device) => client.connect(&device, &label.system_name(), receive, ()),
            #[cfg(unix)]
            None => client.create_virtual(&label.system_name(), receive, ()),
            #[cfg(not(unix))]
            None => return Err(label.problem(MidiError::NoVirtualPorts)),
        };
        Ok(Self { _connection: connection.map_err(|error| label.problem(error))?, label })
    }
}

pub(super) struct MidiOut {
    label: Label,
    /// Windows sends sysex at the cable's speed before it returns, so each output has a thread.
    writer: TaskThread<Writer>,
}

impl MidiOut {
    pub(super) fn open(
        port: MidiPort,
        device: &str,
        finder: &mut Finder<MidiOutput>,
        context: &Context,
    ) -> Result<Self, PortError> {
        let mut label = Label::new("out", port);
        let device = label.find(device, finder)?;
        let client = MidiOutput::new(&label.client()).map_err(|error| label.problem(error))?;
        let connection = match device {
            Some(device) => client.connect(&device, &label.system_name()),
            #[cfg(unix)]
            None => client.create_virtual(&label.system_name()),
            #[cfg(not(unix))]
            None => return Err(label.problem(MidiError::NoVirtualPorts)),
        };
        let writer = Writer {
            connection: connection.map_err(|error| label.problem(error))?,
            splitter: Parser::default(),
            port: label.port.clone(),
            context: context.clone(),
        };
        Ok(Self { label, writer: TaskThread::spawn("midi out", &context.report, || writer) })
    }

    /// Queues the bytes. A failure to send them is reported later.
    pub(super) fn send(&self, bytes: Vec<u8>) -> Result<(), PortError> {
        if self.writer.backlog() >= SEND_QUEUE {
            return Err(PortError::Overrun("MIDI"));
        }
        self.writer.run(move |writer| {
            let sent = writer.send(&bytes);
            writer.context.check(sent);
        });
        Ok(())
    }
}

struct Writer {
    connection: MidiOutputConnection,
    /// Systems take one whole message at a time, whereas a command may hold any string of bytes.
    splitter: Parser,
    port: String,
    context: Context,
}

impl TaskState for Writer {}

impl Writer {
    fn send(&mut self, bytes: &[u8]) -> Result<(), PortError> {
        for &byte in bytes {
            let sent = match self.splitter.push(byte, Time::ZERO) {
                Some(Ok(message)) => self.connection.send(message).map_err(MidiError::from),
                Some(Err(invalid)) => Err(invalid.into()),
                None => Ok(()),
            };
            sent.map_err(|error| PortError::SendMidi { port: self.port.clone(), error })?;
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
