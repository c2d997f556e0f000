//! What surrounds the plugin: a user's settings, and a show computer on the loopback network.

use std::ffi::OsString;
use std::io::ErrorKind;
use std::net::{Ipv4Addr, SocketAddr, UdpSocket};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use std::{env, fs};

use anyhow::{Result, bail};
use tempfile::TempDir;

use crate::messages::INQUIRY;
use crate::screen::{Program, Screen, Window};
use crate::{TIMEOUT, built};

/// A temporary folder with a settings file in it, and a socket aimed at the port that it names.
pub struct Rig {
    folder: TempDir,
    socket: UdpSocket,
    unit: SocketAddr,
    /// The X display. It is empty until the rig is given one, so that no window opens on the user's
    /// screen.
    display: String,
}

impl Rig {
    /// Makes a rig with a free UDP port and no MIDI ports.
    pub fn new() -> Result<Self> {
        let free = || UdpSocket::bind((Ipv4Addr::LOCALHOST, 0));
        let (socket, unit) = (free()?, free()?.local_addr()?);
        let rig = Self { folder: TempDir::new()?, socket, unit, display: String::new() };
        rig.write_settings("midi_ports = false")?;
        Ok(rig)
    }

    /// Makes the rig open its windows on `screen`.
    pub fn on(self, screen: &Screen) -> Self {
        Self { display: screen.display().into(), ..self }
    }

    /// Starts `haasbox edit` in the rig's folder, with no sound device, and waits for its window.
    pub fn edit(&self, screen: &Screen, arguments: &[&str]) -> Result<(Program, Window)> {
        let mut command = Command::new(built("haasbox")?);
        command.args(["edit", "--audio", "none"]).args(arguments).current_dir(self.folder());
        let program = Program::start(command.envs(self.variables()))?;
        let window = screen.find("Haasbox")?;
        screen.wait_until_drawn(window)?;
        Ok((program, window))
    }

    /// Replaces the settings with the UDP port, no OSC port, and these further lines.
    pub fn write_settings(&self, lines: &str) -> Result<()> {
        let (port, interface) = (self.unit.port(), self.unit.ip());
        let text =
            format!("udp_port = {port}\nosc_port = 0\ninterface = \"{interface}\"\n{lines}\n");
        Ok(fs::write(self.settings(), text)?)
    }

    /// A folder that goes when the rig does.
    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    /// Makes an empty folder, and has the settings name it as the unit's disk.
    pub fn show_folder(&self) -> Result<PathBuf> {
        self.write_settings("midi_ports = false\nshow_folder = \"show\"")?;
        let folder = self.folder().join("show");
        fs::create_dir(&folder)?;
        Ok(folder)
    }

    /// The settings file.
    pub fn settings(&self) -> PathBuf {
        self.folder().join("settings.toml")
    }

    /// Where the unit is to listen.
    pub fn unit_address(&self) -> SocketAddr {
        self.unit
    }

    /// The variables by which a process comes to use this rig and nothing of the user's.
    pub fn variables(&self) -> [(&'static str, OsString); 5] {
        [
            // The plugins' shared memory then goes with the folder, even if a host is killed.
            ("XDG_RUNTIME_DIR", self.folder().into()),
            ("HAASBOX_SETTINGS", self.settings().into()),
            ("JACK_DEFAULT_SERVER", format!("rig-{}", self.unit.port()).into()),
            ("DISPLAY", self.display.clone().into()),
            ("JACK_NO_START_SERVER", "1".into()),
        ]
    }

    /// Sets those variables in this process, waiting until no other rig has them.
    #[allow(
        unsafe_code,
        reason = "a plugin in this process can be given its settings no other way"
    )]
    pub fn enter(&self) -> Environment {
        static TURN: Mutex<()> = Mutex::new(());
        let turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
        for (name, value) in self.variables() {
            // SAFETY: code that reads the environment without this program's own lock (the bundle,
            // and JACK) runs only while an `Environment` lives, and none does now.
            unsafe { env::set_var(name, value) };
        }
        Environment { _turn: turn }
    }

    /// Sends a datagram to the unit.
    pub fn send(&self, datagram: &[u8]) -> Result<()> {
        self.socket.send_to(datagram, self.unit)?;
        Ok(())
    }

    /// Sends commands in plain words, and waits until they have been carried out.
    pub fn say(&self, commands: &[&str]) -> Result<()> {
        for words in commands {
            self.send(format!("do {words}").as_bytes())?;
        }
        self.catch_up().map(drop)
    }

    /// The next datagram from the unit, if one comes within `wait`.
    pub fn receive(&self, wait: Duration) -> Result<Option<Vec<u8>>> {
        let mut datagram = [0; 4096];
        self.socket.set_read_timeout(Some(wait))?;
        match self.socket.recv(&mut datagram) {
            Ok(length) => Ok(Some(datagram[..length].to_vec())),
            Err(error) => match error.kind() {
                ErrorKind::WouldBlock | ErrorKind::TimedOut | ErrorKind::Interrupted => Ok(None),
                _ => Err(error.into()),
            },
        }
    }

    /// Waits until the unit has carried out all that it has been sent, whether or not it is making
    /// sound. It answers in order, so its reply to an INQUIRY is the proof, and is returned.
    pub fn catch_up(&self) -> Result<Vec<u8>> {
        self.send(&INQUIRY)?;
        let start = Instant::now();
        while start.elapsed() < TIMEOUT {
            if let Some(reply) = self.receive(TIMEOUT)?.filter(|reply| reply.starts_with(&INQUIRY))
            {
                return Ok(reply);
            }
        }
        bail!("the unit does not answer on {}", self.unit)
    }
}

/// While this lives, the process's environment belongs to one rig.
pub struct Environment {
    _turn: MutexGuard<'static, ()>,
}
