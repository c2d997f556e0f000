//! The show's folder as the unit's disk.
//!
//! A thread scans the folder every two seconds, so files may come and go while the show runs.
//! Names are only ever matched against what it has found, and so cannot lead anywhere else.

mod copy;
mod drives;
mod folder;
mod numbers;
mod probe;
mod problem;
mod scan;
mod walk;

use std::path::Path;

pub use copy::CopyScope;
pub use drives::Drives;
pub use folder::Folder;
use haasbox_unit::device::Drive;
use haasbox_unit::playback::Directory;
pub use numbers::NUMBERS_FILE;
pub use probe::is_show;
pub use scan::FolderScan;

/// The folder within a show's whose audio files are on the disk too, however deep they lie.
pub const AUDIO_FOLDER: &str = "audio";

/// What is in a show's folder, numbered as the unit would number it. Nothing is written.
pub fn survey(folder: &Path) -> Directory {
    scan::Scanner::new(Drives::new(folder, None)).scan(Drive::Main, crate::Pace::Offline).directory
}
