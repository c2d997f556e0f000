//! Writes what the unit hears as a script.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use haasbox_bridge::{Heard, Report, Verdict};
use haasbox_media::file::{SpaceGuard, real_path};
use haasbox_protocol::script::{Line, Payload};
use haasbox_protocol::{Wire, words};
use haasbox_unit::SampleRate;

pub(super) struct ScriptRecorder {
    path: PathBuf,
    /// `None` once it has failed, which must not stop the show.
    file: Option<BufWriter<File>>,
    /// `None` for a pipe or a device.
    space: Option<SpaceGuard>,
}

impl ScriptRecorder {
    /// An earlier recording at `path` is kept, with a number after its name.
    pub(super) fn create(path: &Path, rate: SampleRate) -> Result<Self> {
        let begin = || -> io::Result<_> {
            set_aside(path)?;
            let (mut file, hertz) = (File::create(path)?, rate.hertz());
            writeln!(file, "# Recorded at {hertz} Hz. Replay it with haasbox render --script.")?;
            Ok(BufWriter::new(file))
        };
        let file = begin().with_context(|| format!("cannot record to {}", path.display()))?;
        let space = path.is_file().then(|| SpaceGuard::new(&real_path(path)));
        Ok(Self { path: path.to_owned(), file: Some(file), space })
    }

    /// Adds a report, and writes through if it `is_last` for now. Gives the problem if that fails.
    pub(super) fn add(&mut self, report: &Report, is_last: bool) -> Option<Report> {
        let error = self.write(report, is_last).err()?;
        self.file = None;
        let path = self.path.display();
        Some(Report::Problem(format!("the recording to {path} has ended: {error}")))
    }

    fn write(&mut self, report: &Report, is_last: bool) -> Result<()> {
        let Some(file) = &mut self.file else { return Ok(()) };
        if let Report::Heard(heard) = report
            && let Some(payload) = payload(heard)
        {
            let line = format!("{}\n", Line { time: heard.time, payload });
            if let Some(space) = &mut self.space {
                space.claim(line.len() as u64)?;
            }
            file.write_all(line.as_bytes())?;
        }
        if is_last {
            file.flush()?;
        }
        Ok(())
    }

    pub(super) fn finish(self) -> Result<()> {
        let is_whole = self.file.is_some_and(|mut file| file.flush().is_ok());
        ensure!(is_whole, "{} is not complete; is the disk full?", self.path.display());
        Ok(())
    }
}

/// Renames a file that holds anything to `path.1`, or the first such name that is free.
fn set_aside(path: &Path) -> io::Result<()> {
    if !path.metadata().is_ok_and(|file| file.is_file() && file.len() > 0) {
        return Ok(());
    }
    let mut names = (1..).map(|number: u64| path.with_added_extension(number.to_string()));
    let free = names.find(|name| name.symlink_metadata().is_err());
    free.map_or(Ok(()), |name| fs::rename(path, name))
}

/// What a barred sender said is left out, since a replay would obey it.
fn payload(heard: &Heard) -> Option<Payload> {
    // Words that came in a datagram are kept as words, so that the script can be edited.
    match Wire::of(heard.origin).filter(|_| !heard.bytes.starts_with(words::DATAGRAM_PREFIX)) {
        _ if heard.verdict == Verdict::Barred => None,
        Some(wire) => (!heard.bytes.is_empty()).then(|| Payload::Raw(wire, heard.bytes.clone())),
        None => heard.command.clone().map(|command| Payload::Do(Box::new(command))),
    }
}
