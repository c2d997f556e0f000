//! A folder of its own for each test, and the program running in it.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::net::SocketAddr;
use std::path::PathBuf;
use std::process::{Child, Command, Output, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, unbounded};
use hound::{SampleFormat, WavReader, WavSpec, WavWriter};
use tempfile::TempDir;

pub(crate) const PROGRAM: &str = env!("CARGO_BIN_EXE_haasbox");
pub(crate) const PATIENCE: Duration = Duration::from_secs(30);

pub(crate) struct Folder(TempDir);

impl Folder {
    pub(crate) fn new() -> Self {
        let folder = Self(TempDir::new().unwrap());
        folder.set_port(0);
        folder
    }

    /// Writes settings, so that the user's own, and the ports of a real unit, are left alone.
    pub(crate) fn set_port(&self, port: u16) {
        self.write("settings.toml", format!("udp_port = {port}\nosc_port = 0\nmidi_ports = false"));
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub(crate) fn names(&self) -> Vec<String> {
        let name =
            |entry: Result<fs::DirEntry, _>| entry.unwrap().file_name().into_string().unwrap();
        let mut names: Vec<_> = fs::read_dir(&self.0).unwrap().map(name).collect();
        names.sort();
        names
    }

    pub(crate) fn write_wav(&self, name: &str, sample_rate: u32, channels: &[Vec<f32>]) {
        let (width, sample_format) = (channels.len() as u16, SampleFormat::Float);
        let spec = WavSpec { channels: width, sample_rate, bits_per_sample: 32, sample_format };
        // A unit that is running must not find the file half written, when it would be empty.
        let unfinished = self.path(".unfinished");
        let mut writer = WavWriter::create(&unfinished, spec).unwrap();
        for frame in 0..channels[0].len() {
            for channel in channels {
                writer.write_sample(channel[frame]).unwrap();
            }
        }
        writer.finalize().unwrap();
        fs::rename(unfinished, self.path(name)).unwrap();
    }

    /// The rate and the channels of a file of 32-bit floats.
    pub(crate) fn read_wav(&self, name: &str) -> (u32, Vec<Vec<f32>>) {
        let reader = WavReader::open(self.path(name)).unwrap();
        let (rate, width) = (reader.spec().sample_rate, usize::from(reader.spec().channels));
        let samples: Vec<f32> = reader.into_samples().map(Result::unwrap).collect();
        let channel = |index| samples.iter().skip(index).step_by(width).copied().collect();
        (rate, (0..width).map(channel).collect())
    }

    pub(crate) fn command(&self, program: &str, arguments: &str) -> Command {
        let mut command = Command::new(program);
        command.args(arguments.split_whitespace()).current_dir(&self.0).stdin(Stdio::null());
        command.env("HAASBOX_SETTINGS", self.path("settings.toml"));
        command
    }

    /// What the program prints and what it warns of. It must succeed.
    #[track_caller]
    pub(crate) fn run(&self, arguments: &str) -> (String, String) {
        succeed(&mut self.command(PROGRAM, arguments))
    }

    /// The program's error. It must fail, and not by a panic.
    #[track_caller]
    pub(crate) fn fail(&self, arguments: &str) -> String {
        let Output { status, stderr, .. } = self.command(PROGRAM, arguments).output().unwrap();
        assert!(matches!(status.code(), Some(1 | 2)), "{arguments}: {status}");
        String::from_utf8(stderr).unwrap()
    }

    pub(crate) fn start(&self, arguments: &str) -> Unit {
        Unit::start(&mut self.command(PROGRAM, arguments))
    }
}

#[track_caller]
pub(crate) fn succeed(command: &mut Command) -> (String, String) {
    let Output { status, stdout, stderr } = command.output().unwrap();
    let [stdout, stderr] = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert!(status.success(), "{command:?}: {status}\n{stdout}{stderr}");
    (stdout, stderr)
}

#[track_caller]
pub(crate) fn assert_has(text: &str, parts: &[&str]) {
    assert!(parts.iter().all(|part| text.contains(part)), "{parts:?} are not all in:\n{text}");
}

#[track_caller]
pub(crate) fn wait_until(mut is_so: impl FnMut() -> bool) {
    let began = Instant::now();
    while !is_so() {
        assert!(began.elapsed() < PATIENCE, "it never happened");
        thread::sleep(Duration::from_millis(10));
    }
}

/// A process that does not outlive its test.
pub(crate) struct Process(pub(crate) Child);

impl Process {
    /// Sends it Ctrl-C.
    #[cfg(unix)]
    pub(crate) fn interrupt(&self) {
        succeed(Command::new("sh").args(["-c", &format!("kill -INT {}", self.0.id())]));
    }

    /// Waits for it to end, and says whether it succeeded.
    pub(crate) fn ends_well(&mut self) -> bool {
        wait_until(|| self.0.try_wait().unwrap().is_some());
        self.0.wait().unwrap().success()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// `haasbox run`, once it is listening.
pub(crate) struct Unit {
    pub(crate) process: Process,
    pub(crate) address: SocketAddr,
    /// What it printed before that.
    #[cfg_attr(not(target_os = "linux"), expect(dead_code, reason = "for the ALSA tests"))]
    pub(crate) opening: String,
    lines: Receiver<String>,
}

impl Unit {
    pub(crate) fn start(command: &mut Command) -> Self {
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (monitor, (sender, lines)) =
            (BufReader::new(child.stdout.take().unwrap()), unbounded::<String>());
        let process = Process(child);
        thread::spawn(move || {
            for line in monitor.lines().map_while(Result::ok) {
                if sender.send(line).is_err() {
                    break;
                }
            }
        });
        let mut opening = String::new();
        let address = loop {
            let Ok(line) = lines.recv_timeout(PATIENCE) else { panic!("no port after {opening}") };
            match line.split_once("listening on UDP ") {
                Some((_, address)) => break address.parse().unwrap(),
                None => opening += &format!("{line}\n"),
            }
        };
        Self { process, address, opening, lines }
    }

    /// The address in the next notice that this port is open.
    pub(crate) fn listening(&self, port: &str) -> SocketAddr {
        let notice = self.line_with(&format!("listening on {port} "));
        notice.rsplit(' ').next().unwrap().parse().unwrap()
    }

    /// The next line of the monitor that has `part` in it.
    #[track_caller]
    pub(crate) fn line_with(&self, part: &str) -> String {
        let mut seen = Vec::new();
        while let Ok(line) = self.lines.recv_timeout(PATIENCE) {
            if line.contains(part) {
                return line;
            }
            seen.push(line);
        }
        panic!("no line has {part:?} among {seen:#?}")
    }

    pub(crate) fn type_in(&mut self, words: &str) {
        writeln!(self.process.0.stdin.as_mut().unwrap(), "{words}").unwrap();
    }

    pub(crate) fn quit(mut self) {
        self.type_in("quit");
        assert!(self.process.ends_well());
    }
}
