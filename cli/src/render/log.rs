//! What a render has to say: progress and warnings on standard error, and the unit's replies.

use std::fmt::Display;
use std::io::{BufWriter, IntoInnerError, Write};
use std::path::PathBuf;

use anyhow::{Context, Result};
use haasbox_bridge::{Report, Verdict};
use haasbox_media::file::AtomicFile;
use haasbox_protocol::script::{Line, Payload};
use haasbox_unit::SampleRate;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::{Options, create};
use crate::terminal;

const REPLIES_FAILED: &str = "cannot write the replies";

pub(super) struct Log {
    script: PathBuf,
    replies: Option<BufWriter<AtomicFile>>,
    /// The bar is drawn only on a terminal.
    bar: ProgressBar,
    rate: SampleRate,
}

impl Log {
    /// The render is expected to be about `frames` long.
    pub(super) fn new(options: &Options, rate: SampleRate, frames: u64) -> Result<Self> {
        let replies = options.replies.as_deref().map(create).transpose()?.map(BufWriter::new);
        let style = ProgressStyle::with_template("{wide_bar} {msg} s rendered, {eta} to go")?;
        let bar = ProgressBar::new(frames).with_style(style).with_finish(ProgressFinish::AndClear);
        Ok(Self { script: options.script.clone().unwrap_or_default(), replies, bar, rate })
    }

    pub(super) fn progress(&self, frame: u64) {
        self.bar.set_message((frame / u64::from(self.rate.hertz())).to_string());
        self.bar.set_position(frame);
    }

    pub(super) fn warn(&self, warning: impl Display) {
        self.bar.suspend(|| terminal::warn(warning));
    }

    pub(super) fn warn_of_line(&self, number: usize, warning: impl Display) {
        self.warn(format_args!("{}, line {number}: {warning}", self.script.display()));
    }

    /// Takes the reports that followed from a line of the script, or from time passing.
    pub(super) fn take(
        &mut self,
        reports: impl Iterator<Item = Report>,
        line: Option<usize>,
    ) -> Result<()> {
        for report in reports {
            let warning = match report {
                Report::Heard(heard) => match heard.verdict {
                    Verdict::Applied | Verdict::Ignored => continue,
                    verdict => verdict.to_string(),
                },
                Report::Problem(problem) => problem,
                Report::Sent { time, wire, bytes } => {
                    if let Some(file) = &mut self.replies {
                        let reply = Line { time, payload: Payload::Raw(wire, bytes) };
                        writeln!(file, "{reply}").context(REPLIES_FAILED)?;
                    }
                    continue;
                }
                Report::Notice(_) => continue,
            };
            match line {
                Some(number) => self.warn_of_line(number, warning),
                None => self.warn(warning),
            }
        }
        Ok(())
    }

    pub(super) fn finish(self) -> Result<()> {
        let Some(replies) = self.replies else { return Ok(()) };
        let file = replies.into_inner().map_err(IntoInnerError::into_error);
        file.and_then(AtomicFile::commit).context(REPLIES_FAILED)
    }
}
