//! `haasbox export`: a DAW project that is ready to play, from a show and a folder of stems.

use std::path::PathBuf;

use anyhow::{Result, bail};
use haasbox_export::{Export, ExportError, Format, Note};
use haasbox_show::{EditableShow, ShowFile};

use crate::terminal::{print_line, warn};

#[derive(clap::Subcommand)]
pub(crate) enum Target {
    /// A Reaper project, FILE.rpp
    Reaper(Options),
    /// A project for Bitwig Studio, FILE.dawproject
    #[command(alias = "bitwig")]
    Dawproject(Options),
    /// An Ardour session, FILE.ardour
    Ardour(Options),
}

#[derive(clap::Args)]
pub(crate) struct Options {
    /// The show that the matrix is to hold
    #[arg(value_name = "SHOW.toml")]
    show: PathBuf,
    /// A folder of audio files, each of which gets a track
    #[arg(long, value_name = "FOLDER")]
    stems: Option<PathBuf>,
    /// The project to write
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,
    /// Replace a project that is there already, and lose what has been done in it
    #[arg(long)]
    replace: bool,
}

pub(crate) fn main(target: Target) -> Result<()> {
    let (format, Options { show, stems, output, replace }) = match target {
        Target::Reaper(options) => (Format::Reaper, options),
        Target::Dawproject(options) => (Format::Dawproject, options),
        Target::Ardour(options) => (Format::Ardour, options),
    };
    let export = Export {
        format,
        show: EditableShow::new(ShowFile::read(&show)?),
        show_path: show,
        stems,
        output: output.clone(),
        may_replace: replace,
    };
    let notes = match export.run() {
        Err(exists @ ExportError::Exists(_)) => {
            bail!("{exists}; write to another file, or add --replace to lose it")
        }
        outcome => outcome?,
    };
    for note in notes {
        match note {
            Note::Decision(text) => print_line(text)?,
            Note::Warning(text) => warn(text),
        }
    }
    print_line(format_args!("Open {} in {}, and play", output.display(), format.host()))
}
