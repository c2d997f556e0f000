//! An error that names its file.

use std::path::{Path, PathBuf};

/// What is wrong with a file. It prints as the path and then the problem, ready for the user.
#[derive(Debug, thiserror::Error)]
#[error("{}: {problem}", path.display())]
pub struct FileError<P> {
    path: PathBuf,
    problem: P,
}

impl<P> FileError<P> {
    pub(crate) fn new(path: &Path, problem: impl Into<P>) -> Self {
        Self { path: path.to_owned(), problem: problem.into() }
    }

    /// What is wrong, without the path.
    pub fn problem(&self) -> &P {
        &self.problem
    }
}
