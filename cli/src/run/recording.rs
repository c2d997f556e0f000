//! Writes what the unit hears as a script.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use haasbox_bridge::{Heard, Report, Verdict};
use haasbox_protocol::script::{Line, Payload};
use haasbox_protocol::{Wire, words};
use haasbox_unit::SampleRate;

pub(super) struct Recording {
    path: PathBuf,
    /// `None` once it has failed, which must not stop the show.
    file: Option<BufWriter<File>>,
}

impl Recording {
    /// An earlier recording at `path` is kept, with a number after its name.
    pub(super) fn create(path: &Path, rate: SampleRate) -> Result<Self> {
        let begin = || -> io::Result<_> {
            if path.metadata().is_ok_and(|file| file.is_file() && file.len() > 0) {
                let mut spares =
                    (1..).map(|number: u64| path.with_added_extension(number.to_string()));
                spares
                    .find(|spare| !spare.exists())
                    .map_or(Ok(()), |spare| fs::rename(path, spare))?;
            }
            let mut file = File::create(path)?;
            writeln!(
                file,
                "# Recorded at {} Hz. Replay it with haasbox render --script.",
                rate.hertz()
            )?;
            Ok(BufWriter::new(file))
        };
        let file = begin().with_context(|| format!("cannot record to {}", path.display()))?;
        Ok(Self { path: path.to_owned(), file: Some(file) })
    }

    /// Adds a report, and writes through if it `is_last` for now. Gives the problem if that fails.
    pub(super) fn add(&mut self, report: &Report, is_last: bool) -> Option<Report> {
        let error = write(self.file.as_mut()?, report, is_last).err()?;
        self.file = None;
        Some(Report::Problem(format!(
            "the recording to {} has ended: {error}",
            self.path.display()
        )))
    }

    pub(super) fn finish(self) -> Result<()> {
        let is_whole = self.file.is_some_and(|mut file| file.flush().is_ok());
        ensure!(is_whole, "{} is not complete; is the disk full?", self.path.display());
        Ok(())
    }
}

fn write(file: &mut impl Write, report: &Report, flush: bool) -> io::Result<()> {
    if let Report::Heard(heard) = report
        && let Some(payload) = payload(heard)
    {
        writeln!(file, "{}", Line { time: heard.time, payload })?;
    }
    if flush { file.flush() } else { Ok(()) }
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
