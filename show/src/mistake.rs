//! What can be wrong with a show file.

use std::fmt;
use std::path::{Path, PathBuf};

use haasbox_media::text::TextError;

/// Something wrong on one line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mistake {
    /// From 1.
    pub line: usize,
    /// What is wrong, and what would be right.
    pub message: String,
}

impl Mistake {
    /// As one line that names the file too.
    pub fn in_file(&self, path: &Path) -> String {
        format!("{}, {self}", path.display())
    }
}

impl fmt::Display for Mistake {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}: {}", self.line, self.message)
    }
}

/// Why a show was not opened or saved.
#[derive(Debug, thiserror::Error)]
pub enum ShowError {
    /// The file gave no text.
    #[error(transparent)]
    Unreadable(#[from] TextError),
    /// The text for this file has these mistakes.
    #[error("{}", .1.iter().map(|it| it.in_file(.0)).collect::<Vec<_>>().join("\n"))]
    Mistakes(PathBuf, Vec<Mistake>),
    /// This file could not be written, and is as it was.
    #[error("{} cannot be written: {}", .0.display(), .1)]
    Unwritable(PathBuf, std::io::Error),
}
