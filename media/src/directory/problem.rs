//! What can go wrong with a show's folder.

use std::io;
use std::path::PathBuf;

use super::NUMBERS_FILE;
use crate::text::TextError;

#[derive(Debug, thiserror::Error)]
pub(super) enum FolderProblem {
    #[error("cannot read the show's folder, {0}")]
    Unreadable(PathBuf),
    #[error("cannot read {selected}, so {used} is used instead")]
    OtherDriveUsed { selected: PathBuf, used: PathBuf },
    #[error("{0} is a link, and is not followed; set backup_folder to keep backups elsewhere")]
    BackupIsLink(PathBuf),
    #[error("{0} is a link; until it is replaced or deleted, numbers may change")]
    NumbersAreLink(PathBuf),
    #[error("{0}; until it is mended or deleted, numbers may change")]
    NumbersUnreadable(#[from] TextError),
    #[error("{NUMBERS_FILE}: cannot use the line \"{0}\"")]
    StrayLine(String),
    #[error("cannot keep the files' numbers in {0}: {1}")]
    NumbersUnwritable(PathBuf, io::Error),
}
