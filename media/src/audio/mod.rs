//! Audio files, read and written a piece at a time, in memory that does not depend on their length.

mod compressed;
mod container;
mod pcm;
mod writer;

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use haasbox_unit::SampleRate;
pub use writer::Writer;

use self::compressed::Compressed;
use self::pcm::Pcm;

/// More than any real file has, and few enough that a false header cannot exhaust the memory.
const MOST_CHANNELS: usize = 1024;

/// Why an audio file could not be read or written.
#[derive(Debug, thiserror::Error)]
#[error("{}: {reason}", path.display())]
pub struct AudioError {
    path: PathBuf,
    reason: io::Error,
}

impl AudioError {
    fn at(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |reason| Self { path: path.to_owned(), reason }
    }
}

/// Reads WAV, RF64, AIFF, AIFC, FLAC and MP3, whatever the file's name says. Integers of up to
/// 24 bits and 32-bit floats come out exactly.
pub struct Reader {
    path: PathBuf,
    source: Source,
    channels: usize,
    rate: SampleRate,
    frames: u64,
    position: u64,
}

enum Source {
    Pcm(Pcm),
    Compressed(Compressed),
}

/// What a file says of itself.
struct Format {
    channels: usize,
    hertz: u32,
    frames: u64,
}

impl Reader {
    /// Opens a file at its first frame.
    ///
    /// # Errors
    /// If it cannot be opened, or is not audio of a kind that can be read.
    pub fn open(path: &Path) -> Result<Self, AudioError> {
        Self::open_knowing(path, None)
    }

    /// As [`Reader::open`]. Given `frames`, it need not read through a file that states no length.
    pub(crate) fn open_knowing(path: &Path, frames: Option<u64>) -> Result<Self, AudioError> {
        let open = || {
            let mut file = File::open(path)?;
            let (source, format) = match container::locate_samples(&mut file)? {
                Some((layout, format)) => (Source::Pcm(Pcm::new(file, layout)), format),
                None => Compressed::open(file, frames)
                    .map(|(source, format)| (Source::Compressed(source), format))?,
            };
            let Format { channels, hertz, frames } = format;
            let rate = SampleRate::new(hertz).ok_or_else(|| {
                invalid(format!("its rate of {hertz} Hz is not between 8 and 384 kHz"))
            })?;
            if !(1..=MOST_CHANNELS).contains(&channels) {
                return Err(invalid(format!(
                    "it has {channels} channels, not 1 to {MOST_CHANNELS}"
                )));
            }
            Ok(Self { path: path.to_owned(), source, channels, rate, frames, position: 0 })
        };
        open().map_err(AudioError::at(path))
    }

    /// How many channels it has.
    pub fn channels(&self) -> usize {
        self.channels
    }

    /// The rate at which it was recorded.
    pub fn rate(&self) -> SampleRate {
        self.rate
    }

    /// How many frames it has.
    pub fn frames(&self) -> u64 {
        self.frames
    }

    /// Makes `frame` the next to be read.
    pub fn seek(&mut self, frame: u64) {
        self.position = frame;
    }

    /// Fills the first `frames` of each of `channels`, with silence where the file has no such
    /// channel or has ended. Returns how many frames came from the file.
    ///
    /// # Errors
    /// If those frames are damaged or cannot be read. The next read begins after them.
    ///
    /// # Panics
    /// If a channel is shorter than `frames`.
    pub fn read(
        &mut self,
        channels: &mut [impl AsMut<[f32]>],
        frames: usize,
    ) -> Result<usize, AudioError> {
        let first = self.position;
        let count = self.frames.saturating_sub(first).min(frames as u64) as usize;
        self.position += count as u64;
        let mut wanted = Vec::with_capacity(self.channels);
        for (index, channel) in channels.iter_mut().enumerate() {
            let from_file = if index < self.channels { count } else { 0 };
            let (samples, rest) = channel.as_mut()[..frames].split_at_mut(from_file);
            rest.fill(0.0);
            wanted.extend((from_file > 0).then_some(samples));
        }
        let read = match &mut self.source {
            _ if wanted.is_empty() => Ok(()),
            Source::Pcm(source) => source.read(first, &mut wanted),
            Source::Compressed(source) => source.read(first, &mut wanted),
        };
        read.map(|()| count).map_err(|error| {
            let seconds = self.rate.time(first).seconds();
            let reason = format!("cannot be read after {seconds:.1} s: {error}");
            AudioError::at(&self.path)(io::Error::new(error.kind(), reason))
        })
    }
}

fn invalid(reason: impl Into<String>) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, reason.into())
}
