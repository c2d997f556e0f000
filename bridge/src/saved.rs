//! The unit's state as it is kept in a host's project.
//!
//! A header with the format's version, the plain words that rebuild the state from power-on, and a
//! last line that shows that nothing was cut off. Plain words are promised to keep their meaning,
//! so old projects need no migration.

use std::fmt::Write;

use haasbox_unit::{Command, Control, Origin, Outcome, State};

use crate::protocol::words::{self, Words};

const HEADER: &str = "haasbox state ";
const FORMAT: u32 = 1;
const FOOTER: &str = "end";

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
    let mut text = format!("{HEADER}{FORMAT}\n");
    for command in commands {
        let _ = writeln!(text, "{}", Words(command));
    }
    text + FOOTER + "\n"
}

pub(crate) fn read(text: &str) -> Result<Box<State>, LoadError> {
    let mut lines = text.trim_end().lines();
    match lines.next().and_then(|header| header.strip_prefix(HEADER)?.parse().ok()) {
        Some(FORMAT) => {}
        Some(newer) if newer > FORMAT => return Err(LoadError::Newer(newer)),
        _ => return Err(LoadError::Foreign),
    }
    if lines.next_back() != Some(FOOTER) {
        return Err(LoadError::Truncated);
    }
    let mut control = Control::default();
    for (line, text) in (2..).zip(lines) {
        let unusable = |reason: &dyn ToString| LoadError::Line { line, reason: reason.to_string() };
        let command = words::parse(text).map_err(|error| unusable(&error))?;
        if let Outcome::Refused(refusal) = control.apply(&command, Origin::Local) {
            return Err(unusable(&refusal));
        }
    }
    Ok(control.into_state())
}
