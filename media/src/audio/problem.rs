//! What can be wrong with an audio file.

use std::io;

use super::MAX_CHANNELS;
use crate::FileError;

/// Why an audio file could not be read or written.
pub type AudioError = FileError<AudioProblem>;

/// What is wrong with an audio file.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message says what it is")]
pub enum AudioProblem {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error("it is empty")]
    Empty,
    #[error("it is not WAV, RF64, AIFF, FLAC or MP3 of a kind that can be read")]
    UnknownFormat,
    #[error("its header is damaged or cut short")]
    DamagedHeader,
    #[error("its samples are compressed; save it as PCM")]
    CompressedSamples,
    #[error("its rate of {0} Hz is not between 8 and 384 kHz")]
    Rate(u32),
    #[error("it has {0} channels, not 1 to {MAX_CHANNELS}")]
    Channels(usize),
    #[error("it is damaged")]
    Damaged,
    #[error("it is cut short")]
    CutShort,
    #[error("it was changed while it was being read")]
    Changed,
    #[error("the disk does not answer")]
    Stalled,
    #[error("cannot be read after {seconds:.1} s: {cause}")]
    After { seconds: f64, cause: Box<AudioProblem> },
}
