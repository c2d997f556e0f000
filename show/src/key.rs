//! How the things in a show are told apart.

use std::fmt;

use haasbox_unit::show::{Cue, CueNumber, ListNumber, PathNumber};

/// The list, path and number that identify a cue.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs, reason = "fields are named for what they hold")]
pub struct CueKey {
    pub list: ListNumber,
    pub path: PathNumber,
    pub number: CueNumber,
}

impl CueKey {
    /// The key of `cue`.
    pub fn of(cue: &Cue) -> Self {
        Self { list: cue.list, path: cue.path, number: cue.number }
    }
}

impl From<CueNumber> for CueKey {
    fn from(number: CueNumber) -> Self {
        Self { list: ListNumber::FIRST, path: PathNumber::FIRST, number }
    }
}

impl fmt::Display for CueKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "cue {}", self.number)?;
        if (self.list, self.path) != (ListNumber::FIRST, PathNumber::FIRST) {
            write!(f, " of list {}, path {}", self.list, self.path)?;
        }
        Ok(())
    }
}

/// Something that can have a name. Numbers count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs, reason = "the names say it")]
pub enum Named {
    Input(u8),
    Output(u8),
    Group(u8),
    Image(u32),
    List(u8),
    Path { list: u8, path: u16 },
    Macro(u8),
    Cue(CueKey),
}
