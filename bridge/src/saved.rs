//! The unit's state as it is kept in a host's project.
//!
//! A header with the format's version, the plain words that rebuild the state from power-on, and a
//! last line that shows that nothing was cut off. Plain words are promised to keep their meaning,
//! so old projects need no migration. If a show is open, its path, its text and the places of its
//! lists come before the last line, each line with a mark in front.

use std::fmt::Write;
use std::path::PathBuf;

use haasbox_unit::{Command, Control, Origin, Outcome};

use haasbox_protocol::words::{self, Words};
use haasbox_show::ShowFile;

const HEADER: &str = "haasbox state ";
const FORMAT: u32 = 1;
const FOOTER: &str = "end";
const SHOW_PATH: &str = "@file ";
const SHOW_LINE: &str = "@|";
const SHOW_PLACE: &str = "@then ";

/// The show that a project holds, so that it opens on a machine without the file.
pub(crate) struct ShowCopy {
    pub(crate) path: PathBuf,
    pub(crate) file: ShowFile,
    /// The commands that put its lists where they were.
    pub(crate) places: Vec<Command>,
}

/// Why a saved state was not opened.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs, reason = "each variant's message says what it is")]
pub enum LoadError {
    #[error("The saved state is not Haasbox's")]
    Foreign,
    #[error("The saved state is in format {0}, which needs a newer Haasbox")]
    Newer(u32),
    #[error("The saved state is cut short")]
    Truncated,
    #[error(
        "Line {line} of the saved state cannot be used ({reason}); a newer Haasbox may open it"
    )]
    Line { line: usize, reason: String },
}

pub(crate) fn write(commands: &[Command]) -> String {
    write_with_show(commands, None)
}

pub(crate) fn write_with_show(commands: &[Command], show: Option<&ShowCopy>) -> String {
    let mut text = format!("{HEADER}{FORMAT}\n");
    for command in commands {
        let _ = writeln!(text, "{}", Words(command));
    }
    if let Some(ShowCopy { path, file, places }) = show {
        let _ = writeln!(text, "{SHOW_PATH}{}", path.to_string_lossy().replace('\n', " "));
        file.text().lines().for_each(|line| _ = writeln!(text, "{SHOW_LINE}{line}"));
        places.iter().for_each(|place| _ = writeln!(text, "{SHOW_PLACE}{}", Words(place)));
    }
    text + FOOTER + "\n"
}

/// A unit in the saved state, as yet without its show.
pub(crate) fn read(text: &str) -> Result<Box<Control>, LoadError> {
    let mut lines = text.trim_end().lines();
    match lines.next().and_then(|header| header.strip_prefix(HEADER)?.parse().ok()) {
        Some(FORMAT) => {}
        Some(newer) if newer > FORMAT => return Err(LoadError::Newer(newer)),
        _ => return Err(LoadError::Foreign),
    }
    if lines.next_back() != Some(FOOTER) {
        return Err(LoadError::Truncated);
    }
    let mut control = Box::<Control>::default();
    for (line, text) in (2..).zip(lines).filter(|(_, text)| !text.starts_with('@')) {
        let unusable = |reason: &dyn ToString| LoadError::Line { line, reason: reason.to_string() };
        let command = words::parse(text).map_err(|error| unusable(&error))?;
        if let Outcome::Refused(refusal) = control.request(&command.into(), Origin::Local) {
            return Err(unusable(&refusal));
        }
    }
    Ok(control)
}

pub(crate) fn read_show(text: &str) -> Result<Option<ShowCopy>, LoadError> {
    let marked =
        |mark| (1..).zip(text.lines()).filter_map(move |(n, it)| Some((n, it.strip_prefix(mark)?)));
    let Some((first, path)) = marked(SHOW_PATH).next() else { return Ok(None) };
    let show = marked(SHOW_LINE).flat_map(|(_, line)| [line, "\n"]).collect();
    let file = ShowFile::parse(show).map_err(|mut mistakes| {
        let mistake = mistakes.swap_remove(0);
        LoadError::Line { line: first + mistake.line, reason: mistake.message }
    })?;
    let places = marked(SHOW_PLACE).map(|(line, text)| {
        words::parse(text).map_err(|error| LoadError::Line { line, reason: error.to_string() })
    });
    Ok(Some(ShowCopy { path: path.into(), file, places: places.collect::<Result<_, _>>()? }))
}
