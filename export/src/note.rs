//! What an export tells the user.

use std::fmt;

/// One line about an export.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Note {
    /// Something that was decided.
    Decision(String),
    /// Something that was left out, or that may not sound as the user expects.
    Warning(String),
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::Decision(text) | Self::Warning(text)) = self;
        f.write_str(text)
    }
}

/// The notes so far.
#[derive(Default)]
pub(crate) struct Notes(Vec<Note>);

impl Notes {
    pub(crate) fn tell(&mut self, text: impl Into<String>) {
        self.0.push(Note::Decision(text.into()));
    }

    pub(crate) fn warn(&mut self, text: impl Into<String>) {
        self.0.push(Note::Warning(text.into()));
    }
}

impl From<Notes> for Vec<Note> {
    fn from(notes: Notes) -> Self {
        notes.0
    }
}
