//! Audio files, read and written a piece at a time, in memory that does not depend on their length.

mod compressed;
mod container;
mod pcm;
mod problem;
mod reader;
mod writer;

use std::path::Path;

pub use problem::{AudioError, AudioProblem};
pub use reader::Reader;
pub use writer::Writer;

/// More than any real file has, and few enough that a false header cannot exhaust the memory.
const MAX_CHANNELS: usize = 1024;

/// The extensions of WAV, RF64 and AIFF files.
const PCM_EXTENSIONS: [&str; 8] = ["wav", "wave", "bwf", "rf64", "bw64", "aif", "aiff", "aifc"];
const COMPRESSED_EXTENSIONS: [&str; 2] = ["flac", "mp3"];

/// Whether a file is named as one of the kinds of audio that can be read.
pub fn has_audio_extension(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    PCM_EXTENSIONS.iter().chain(&COMPRESSED_EXTENSIONS).any(|known| extension == *known)
}

/// What is in a file.
struct Format {
    channels: usize,
    hertz: u32,
    /// The frames that are there.
    frames: u64,
    /// The frames that the header promises, or `None` if its writer has yet to say.
    stated_frames: Option<u64>,
}
