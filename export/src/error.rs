//! Why a project was not written.

use std::io;
use std::path::PathBuf;

use haasbox_media::audio::AudioError;
use haasbox_show::EditRefusal;

use crate::Format;

/// Why a project was not written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message says what it is")]
pub enum ExportError {
    #[error("{} is there already", .0.display())]
    Exists(PathBuf),
    #[error(
        "{} would be overwritten, and it is not a .{} file; write to another file",
        .0.display(), .1.extension()
    )]
    OtherKind(PathBuf, Format),
    #[error("{} cannot be read: {}", .0.display(), .1)]
    Unreadable(PathBuf, io::Error),
    /// The lines say why each thing in the folder is no stem.
    #[error("{} has no audio that can be read{}", .0.display(), indented(.1))]
    NoStems(PathBuf, Vec<String>),
    #[error(transparent)]
    Audio(#[from] AudioError),
    #[error("the show cannot take what the project needs: {0}")]
    Show(#[from] EditRefusal),
    #[error("{} cannot be written: {}", .0.display(), .1)]
    Unwritable(PathBuf, io::Error),
}

fn indented(lines: &[String]) -> String {
    lines.iter().map(|line| format!("\n  {line}")).collect()
}
