//! Hosts that are other programs. Each runs a script from tests/hosts, which puts a steady n/128
//! on input n and takes an order a line, answering with a line that begins `= `:
//!
//! | Order | Meaning |
//! |---|---|
//! | `levels` | Let the sound settle, and give the level of each output |
//! | `sysex HEX` | Send this to the plugin as the host's MIDI |
//! | `automate VALUE NAME` | Take the parameter of this name this fraction of the way up its range |
//! | `bounce SECONDS` | DawDreamer only: give the least sample of output 2 after the first two seconds |
//! | `export SECONDS` | DawDreamer only: bounce output 2 as raw 32-bit floats, and give the file's path |
//! | `save` | Save the project |
//! | `reopen` | Destroy the plugin, and open the saved project |

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, SystemTime};
use std::{env, thread};

use anyhow::{Context, Result, ensure};

use crate::screen::Screen;
use crate::{Rig, TIMEOUT, built};

const SCRIPTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/hosts");

/// A running host with the plugin in it. Dropping it ends the host.
pub struct ScriptedHost {
    process: Child,
    answers: Receiver<String>,
    log: PathBuf,
    _screen: Option<Screen>,
}

impl ScriptedHost {
    /// The VST3 of 32 stereo pairs, in DawDreamer, a JUCE host.
    pub fn dawdreamer(rig: &Rig) -> Result<Self> {
        let mut python = Command::new(built("venv/bin/python")?);
        python.arg(Path::new(SCRIPTS).join("dawdreamer_host.py"));
        python.arg(built("bundled/Haasbox.vst3")?).arg(rig.folder());
        // DawDreamer needs a screen: it opens the plugin's window for a moment whenever it loads a
        // state.
        Self::start(&mut python, rig, Some(Screen::new()?))
    }

    /// The wide VST3, in Ardour with its dummy backend.
    pub fn ardour(rig: &Rig) -> Result<Self> {
        let (name, libraries) = find_ardour()?;
        let bundle = rig.folder().join(".vst3/Haasbox.vst3");
        let library = format!("Contents/{}-linux/Haasbox.so", env::consts::ARCH);
        copy(&built("bundled/Haasbox.vst3")?.join(&library), &bundle.join(&library))?;
        // Ardour distrusts a scan made in the same second as the plugin was written.
        let earlier = SystemTime::now() - Duration::from_secs(60);
        File::open(bundle.join(library))?.set_modified(earlier)?;
        let probe = rig.folder().join(format!(".config/{name}/scripts/probe.lua"));
        copy(&Path::new(SCRIPTS).join("ardour_probe.lua"), &probe)?;

        let mut scanner = Command::new(libraries.join("ardour-vst3-scanner"));
        let scan =
            isolate(&mut scanner, rig).env("LD_LIBRARY_PATH", &libraries).arg(bundle).output()?;
        ensure!(scan.status.success(), "Ardour's scan failed: {scan:?}");

        let mut lua = Command::new(format!("{name}-lua"));
        lua.arg(Path::new(SCRIPTS).join("ardour.lua")).arg(rig.folder().join("session"));
        Self::start(&mut lua, rig, None)
    }

    fn start(command: &mut Command, rig: &Rig, screen: Option<Screen>) -> Result<Self> {
        let log = rig.folder().join("host.log");
        isolate(command, rig).stdin(Stdio::piped()).stdout(Stdio::piped());
        command.envs(screen.iter().map(|screen| ("DISPLAY", screen.display())));
        let process = command.stderr(File::create(&log)?).spawn();
        let mut process = process.with_context(|| format!("cannot start {command:?}"))?;
        let output = BufReader::new(process.stdout.take().context("no pipe")?);
        let (sender, answers) = mpsc::channel();
        thread::spawn(move || {
            for line in output.lines().map_while(Result::ok) {
                match line.strip_prefix("= ") {
                    Some(answer) => drop(sender.send(answer.to_owned())),
                    None => println!("{line}"),
                }
            }
        });
        Ok(Self { process, answers, log, _screen: screen })
    }

    /// Gives an order, and waits for its answer.
    pub fn order(&mut self, order: &str) -> Result<String> {
        let input = self.process.stdin.as_mut().context("no pipe")?;
        let answer =
            writeln!(input, "{order}").ok().and_then(|()| self.answers.recv_timeout(TIMEOUT).ok());
        answer.with_context(|| format!("no answer to `{order}`; the host said:\n{}", self.log()))
    }

    /// All that the host and the plugin have written to standard error.
    pub fn log(&self) -> String {
        fs::read_to_string(&self.log).unwrap_or_default()
    }
}

impl Drop for ScriptedHost {
    fn drop(&mut self) {
        self.process.kill().and_then(|()| self.process.wait()).ok();
    }
}

/// Keeps a host away from the user's own plugins and preferences.
fn isolate<'a>(command: &'a mut Command, rig: &Rig) -> &'a mut Command {
    command.envs(rig.variables()).env("HOME", rig.folder());
    command.env_remove("XDG_CONFIG_HOME").env_remove("XDG_CACHE_HOME").env_remove("VST3_PATH")
}

/// Ardour's name, which holds its major version, and its folder of libraries.
fn find_ardour() -> Result<(String, PathBuf)> {
    let names = (7..=12).rev().map(|version| format!("ardour{version}"));
    let places = |name: String| {
        ["/usr/lib", "/usr/lib64", "/usr/local/lib"]
            .map(|lib| (name.clone(), Path::new(lib).join(&name)))
    };
    let found = names.flat_map(places).find(|(_, libraries)| libraries.join("luasession").exists());
    found.context("Ardour 7 or later is not installed: `cargo xtask test` installs it")
}

fn copy(from: &Path, to: &Path) -> Result<()> {
    fs::create_dir_all(to.parent().context("no folder")?)?;
    fs::copy(from, to).with_context(|| format!("cannot copy {}", from.display()))?;
    Ok(())
}
