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

pub(crate) const SCRIPTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/hosts");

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
        Self::ardour_script(rig, "ardour.lua")
    }

    /// The wide VST3 and 24 Sources in Ardour, with the orders of `ardour_sources.lua`.
    pub fn ardour_with_sources(rig: &Rig) -> Result<Self> {
        Self::ardour_script(rig, "ardour_sources.lua")
    }

    /// The VST3 and 24 Sources in DawDreamer, with the orders of `dawdreamer_sources.py`.
    pub fn dawdreamer_with_sources(rig: &Rig) -> Result<Self> {
        let mut python = Command::new(built("venv/bin/python")?);
        python.arg(Path::new(SCRIPTS).join("dawdreamer_sources.py"));
        python.args([built("bundled/Haasbox.vst3")?, built("bundled/Haasbox Source.vst3")?]);
        Self::start(&mut python, rig, Some(Screen::new()?))
    }

    /// One Source CLAP on a track of this name, with the orders of the program `source_host`.
    pub fn source_clap(rig: &Rig, track: &str) -> Result<Self> {
        Self::start(Command::new(built("source_host")?).arg(track), rig, None)
    }

    fn ardour_script(rig: &Rig, script: &str) -> Result<Self> {
        let mut lua = Command::new(format!("{}-lua", Self::install_in_ardour(rig)?));
        lua.arg(Path::new(SCRIPTS).join(script)).arg(rig.folder().join("session"));
        Self::start(&mut lua, rig, None)
    }

    /// Has the rig's Ardour scan the VST3s. Returns Ardour's name, which holds its major version.
    pub(crate) fn install_in_ardour(rig: &Rig) -> Result<String> {
        let (name, libraries) = find_ardour()?;
        for script in ["probe", "noise", "comparer"] {
            let installed = rig.folder().join(format!(".config/{name}/scripts/{script}.lua"));
            copy(&Path::new(SCRIPTS).join(format!("ardour_{script}.lua")), &installed)?;
        }
        for plugin in ["Haasbox", "Haasbox Source"] {
            let bundle = rig.folder().join(format!(".vst3/{plugin}.vst3"));
            let library = format!("Contents/{}-linux/{plugin}.so", env::consts::ARCH);
            copy(
                &built(&format!("bundled/{plugin}.vst3"))?.join(&library),
                &bundle.join(&library),
            )?;
            // Ardour distrusts a scan made in the same second as the plugin was written.
            let earlier = SystemTime::now() - Duration::from_secs(60);
            File::open(bundle.join(library))?.set_modified(earlier)?;

            let mut scanner = Command::new(libraries.join("ardour-vst3-scanner"));
            let scan = isolate(&mut scanner, rig)
                .env("LD_LIBRARY_PATH", &libraries)
                .arg(bundle)
                .output()?;
            ensure!(scan.status.success(), "Ardour's scan failed: {scan:?}");
        }
        Ok(name)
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
pub(crate) fn isolate<'a>(command: &'a mut Command, rig: &Rig) -> &'a mut Command {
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
