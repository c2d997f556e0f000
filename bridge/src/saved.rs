//! The unit's state as it is kept in a host's project.
//!
//! A header with the format's version, the plain words that rebuild the state from power-on, and a
//! last line that shows that nothing was cut off. Plain words are promised to keep their meaning,
//! so old projects need no migration. If a show is open, its path, its text and the places of its
//! lists come before the last line, each line with a mark in front. So do the notes of where
//! the values came from and of what is unsaved. Release 0.1 wrote none of those, and passes them over.

use std::fmt::{Display, Write};
use std::path::{Path, PathBuf};

use crate::document::{Fingerprint, UnsavedRecord};
use haasbox_unit::show::ProjectSnapshot;
use haasbox_unit::value::{Provenance, Values};
use haasbox_unit::{Command, Control, Origin, Outcome};

use haasbox_protocol::words::{self, Words};
use haasbox_show::ShowFile;

const HEADER: &str = "haasbox state ";
const FORMAT: u32 = 1;
const FOOTER: &str = "end";
const SHOW_PATH: &str = "@file ";
const SHOW_LINE: &str = "@|";
const SHOW_PLACE: &str = "@then ";
/// Each of these is followed by a line of [`Values::to_lines`].
const MANUAL: &str = "@manual ";
const CUED: &str = "@cued ";
const EDITED: &str = "@edited ";
const DECLINED: &str = "@declined ";
/// Says that the `@manual` and `@cued` lines are complete, even if there is none of either.
const HAS_PROVENANCE: &str = "@provenance";
const EDITED_FROM: &str = "@edited-from ";

/// All that a project holds.
pub(crate) struct SavedProject {
    /// A unit in the saved state, as yet without its show.
    pub(crate) unit: Box<Control>,
    pub(crate) show: Option<ShowCopy>,
    pub(crate) provenance: Option<Provenance>,
    pub(crate) unsaved: UnsavedRecord,
}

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

/// A state alone, given the commands that rebuild it.
pub(crate) fn write(commands: &[Command]) -> String {
    write_state(commands) + FOOTER + "\n"
}

/// `show` is the path and the text of the last show that the unit took.
pub(crate) fn write_project(
    project: &ProjectSnapshot,
    show: Option<(&Path, &str)>,
    unsaved: &UnsavedRecord,
) -> String {
    let mut text = write_state(&project.commands());
    let mut add = |mark: &str, line: &dyn Display| _ = writeln!(text, "{mark}{line}");
    let Provenance { manual, cued, .. } = project.provenance();
    let (edited, declined) = (unsaved.edited.clone() & manual, unsaved.declined.clone() & manual);
    let mut sets = vec![(EDITED, &edited), (DECLINED, &declined)];
    // Without a show, whatever the state holds is a manual change.
    if let Some(((path, show), places)) = show.zip(project.places()) {
        add(SHOW_PATH, &path.to_string_lossy().replace('\n', " "));
        for line in show.lines() {
            add(SHOW_LINE, &line);
        }
        for place in &places {
            add(SHOW_PLACE, &Words(place));
        }
        if let Some(fingerprint) = unsaved.edited_from {
            add(EDITED_FROM, &fingerprint);
        }
        add(HAS_PROVENANCE, &"");
        sets.extend([(MANUAL, manual), (CUED, cued)]);
    }
    for (mark, values) in sets {
        for line in values.to_lines() {
            add(mark, &line);
        }
    }
    text + FOOTER + "\n"
}

fn write_state(commands: &[Command]) -> String {
    let mut text = format!("{HEADER}{FORMAT}\n");
    for command in commands {
        let _ = writeln!(text, "{}", Words(command));
    }
    text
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

pub(crate) fn read_project(text: &str) -> Result<SavedProject, LoadError> {
    let marked = |mark| text.lines().filter_map(move |line| line.strip_prefix(mark));
    let [manual, cued, edited, declined] =
        [MANUAL, CUED, EDITED, DECLINED].map(|mark| Values::from_lines(marked(mark)));
    let provenance = Provenance { manual, cued, ..Provenance::default() };
    let edited_from = marked(EDITED_FROM).find_map(Fingerprint::parse);
    Ok(SavedProject {
        unit: read(text)?,
        show: read_show(text)?,
        provenance: marked(HAS_PROVENANCE).next().map(|_| provenance),
        unsaved: UnsavedRecord { edited, declined, edited_from },
    })
}

fn read_show(text: &str) -> Result<Option<ShowCopy>, LoadError> {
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
