//! Projects that `haasbox export` writes, and Ardour's programs for opening its sessions.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};

use anyhow::{Context, Result, ensure};
use hound::{SampleFormat, WavReader, WavSpec, WavWriter};
use tempfile::NamedTempFile;

use crate::screen::Program;
use crate::scripted::{SCRIPTS, ScriptedHost, isolate};
use crate::{Rig, built};

/// Writes a stem into the rig's folder `stems`, with a list of samples for each channel.
pub fn write_stem(rig: &Rig, name: &str, hertz: u32, channels: &[Vec<f32>]) -> Result<()> {
    let folder = rig.folder().join("stems");
    fs::create_dir_all(&folder)?;
    let (width, sample_format) = (channels.len() as u16, SampleFormat::Float);
    let spec = WavSpec { channels: width, sample_rate: hertz, bits_per_sample: 32, sample_format };
    let mut writer = WavWriter::create(folder.join(name), spec)?;
    for frame in 0..channels[0].len() {
        for channel in channels {
            writer.write_sample(channel[frame])?;
        }
    }
    Ok(writer.finalize()?)
}

/// The channels of a WAV file of floats.
pub fn read_wav(file: impl Read) -> Result<Vec<Vec<f32>>> {
    let reader = WavReader::new(file)?;
    let width = usize::from(reader.spec().channels);
    let samples = reader.into_samples().collect::<Result<Vec<f32>, _>>()?;
    let channel = |index| samples.iter().skip(index).step_by(width).copied().collect();
    Ok((0..width).map(channel).collect())
}

/// Exports `show` with the rig's stems, as the file `output` in the rig's folder.
pub fn export(rig: &Rig, format: &str, show: &str, output: &str) -> Result<PathBuf> {
    fs::write(rig.folder().join("show.toml"), show)?;
    let mut haasbox = Command::new(built("haasbox")?);
    haasbox.args(["export", format, "show.toml", "--stems", "stems", "--output", output]);
    output_of(haasbox.current_dir(rig.folder()).envs(rig.variables()))?;
    Ok(rig.folder().join(output))
}

/// Runs a Python script of tests/hosts on some files, and returns what it prints.
pub fn python(script: &str, files: &[&Path]) -> Result<String> {
    let mut python = Command::new(built("venv/bin/python")?);
    output_of(python.arg(Path::new(SCRIPTS).join(script)).args(files))
}

/// A session, and an Ardour that knows the plugin and nothing of the user's.
pub struct ArdourSession<'a> {
    rig: &'a Rig,
    /// Ardour's name, with which those of its other programs begin.
    ardour: String,
    file: PathBuf,
}

impl<'a> ArdourSession<'a> {
    /// Installs the plugin for the session in `file`.
    pub fn new(rig: &'a Rig, file: PathBuf) -> Result<Self> {
        Ok(Self { rig, ardour: ScriptedHost::install_in_ardour(rig)?, file })
    }

    /// The session's file as it is now.
    pub fn text(&self) -> Result<String> {
        Ok(fs::read_to_string(&self.file)?)
    }

    /// Has the plugin's lanes count in beats, as they do when it is inserted by hand. Ardour can
    /// then record a gesture only on a thread of its own, which alone has the tempo map.
    pub fn count_lanes_in_beats(&self) -> Result<()> {
        self.order(&["save"])?;
        let in_beats = |line: &str| match line.contains("automation-id=\"parameter-") {
            true => line.replace("AudioTime", "BeatTime") + "\n",
            false => format!("{line}\n"),
        };
        Ok(fs::write(&self.file, String::from_iter(self.text()?.lines().map(in_beats)))?)
    }

    /// Opens the session without a window, gives ardour_session.lua an order, and returns the
    /// lines of its answer.
    pub fn order(&self, order: &[&str]) -> Result<Vec<String>> {
        let mut lua = Command::new(format!("{}-lua", self.ardour));
        lua.arg(Path::new(SCRIPTS).join("ardour_session.lua")).args(self.folder_and_name()?);
        let printed = output_of(isolate(&mut lua, self.rig).args(order))?;
        Ok(printed.lines().filter_map(|line| line.strip_prefix("= ")).map(String::from).collect())
    }

    /// Has Ardour export the session's range, and returns the master's channels.
    pub fn bounce(&self) -> Result<Vec<Vec<f32>>> {
        let sound = self.rig.folder().join("bounce.wav");
        let mut export = Command::new(format!("{}-export", self.ardour));
        export.args(["--bitdepth", "float", "--output"]).arg(&sound).args(self.folder_and_name()?);
        isolate(&mut export, self.rig);
        // On a busy machine, about one start in fifty deadlocks Ardour 7.3 with its own butler
        // thread. It has then printed no progress, and only such a run is tried again.
        let is_stuck = |error: &anyhow::Error| {
            let text = error.to_string();
            text.contains("waited in vain") && !text.contains("Exporting Audio")
        };
        match output_of(&mut export) {
            Err(error) if is_stuck(&error) => output_of(&mut export)?,
            outcome => outcome?,
        };
        read_wav(std::io::BufReader::new(File::open(sound)?))
    }

    /// Opens the session in Ardour's window, with the dummy backend and no questions.
    pub fn open(&self) -> Result<Program> {
        let folder = self.rig.folder().join(".config").join(&self.ardour);
        fs::copy(Path::new(SCRIPTS).join("ardour_preferences.xml"), folder.join("config"))?;
        fs::write(folder.join("instant.xml"), "<instant><no-memory-warning/></instant>")?;
        // This file says that the user has been welcomed.
        File::create(folder.join(self.ardour.replace("ardour", ".a")))?;
        let log = File::create(self.rig.folder().join("host.log"))?;
        let mut ardour = Command::new("ardour");
        ardour.args(["--no-announcements", "--no-splash"]).arg(&self.file);
        isolate(&mut ardour, self.rig).env("LC_ALL", "C.UTF-8");
        Program::start(ardour.stdout(log.try_clone()?).stderr(log))
    }

    fn folder_and_name(&self) -> Result<[&Path; 2]> {
        let name = self.file.file_stem().context("no name")?;
        Ok([self.file.parent().context("no folder")?, Path::new(name)])
    }
}

/// All that a program prints. It is an error if that fails, or does not end.
fn output_of(command: &mut Command) -> Result<String> {
    let log = NamedTempFile::new()?;
    command.stdout(log.as_file().try_clone()?).stderr(log.as_file().try_clone()?);
    let status = Program::start(command)?.wait_for_exit();
    let printed = String::from_utf8_lossy(&fs::read(log.path())?).into_owned();
    ensure!(status.as_ref().is_ok_and(ExitStatus::success), "{command:?}: {status:?}\n{printed}");
    Ok(printed)
}
