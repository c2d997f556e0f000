//! Reads an audio file of any kind as floats.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use haasbox_unit::SampleRate;

use super::compressed::{self, Compressed};
use super::pcm::Pcm;
use super::{AudioError, AudioProblem, Format, MAX_CHANNELS, container};
use crate::file::Stamp;

/// How much of a file's beginning is kept, to notice a new header under an unchanged date.
const HEAD_BYTES: u64 = 1024;
/// More than 60 dB over full scale cannot be sound.
const LOUDEST: f32 = 1000.0;

/// Reads WAV, RF64, AIFF, AIFC, FLAC and MP3, whatever the file's name says. Integers of up to
/// 24 bits and 32-bit floats come out exactly.
pub struct Reader {
    path: PathBuf,
    decoder: Decoder,
    format: Format,
    rate: SampleRate,
    position: u64,
    /// The decoder's file, and how that was before its header was read.
    file: File,
    stamp: Stamp,
    head: Vec<u8>,
}

enum Decoder {
    Pcm(Pcm),
    Compressed(Compressed),
}

impl Reader {
    /// Opens a file at its first frame.
    ///
    /// # Errors
    /// If it cannot be opened, or is not audio of a kind that can be read.
    pub fn open(path: &Path) -> Result<Self, AudioError> {
        let file = File::open(path).map_err(|error| AudioError::new(path, error))?;
        Self::of(file, path, None)
    }

    /// Reads a file that is open. Given its `frames`, a compressed file is not measured again.
    pub(crate) fn of(file: File, path: &Path, frames: Option<u64>) -> Result<Self, AudioError> {
        Self::begin(file, path, frames).map_err(|problem| AudioError::new(path, problem))
    }

    fn begin(mut file: File, path: &Path, frames: Option<u64>) -> Result<Self, AudioProblem> {
        let (stamp, head) = (Stamp::of(&file.metadata()?), read_head(&file)?);
        let (decoder, format) = match container::locate_samples(&mut file)? {
            Some((layout, format)) => (Decoder::Pcm(Pcm::new(file.try_clone()?, layout)), format),
            None if compressed::is_likely(&head, path) => {
                let (decoder, format) = Compressed::open(&file, frames)?;
                (Decoder::Compressed(decoder), format)
            }
            None => return Err(AudioProblem::UnknownFormat),
        };
        let rate = SampleRate::new(format.hertz).ok_or(AudioProblem::Rate(format.hertz))?;
        if !(1..=MAX_CHANNELS).contains(&format.channels) {
            return Err(AudioProblem::Channels(format.channels));
        }
        Ok(Self { path: path.to_owned(), decoder, format, rate, position: 0, file, stamp, head })
    }

    /// How many channels it has.
    pub fn channels(&self) -> usize {
        self.format.channels
    }

    /// The rate at which it was recorded.
    pub fn rate(&self) -> SampleRate {
        self.rate
    }

    /// How many frames it has.
    pub fn frames(&self) -> u64 {
        self.format.frames
    }

    /// The frames that its header states, if it does. A finished file states those that it has.
    pub(crate) fn stated_frames(&self) -> Option<u64> {
        self.format.stated_frames
    }

    /// Checks that it is as long as its header promises. What is there can be read either way.
    ///
    /// # Errors
    /// If it is cut short.
    pub fn check_length(&self) -> Result<(), AudioError> {
        if self.format.stated_frames > Some(self.frames()) {
            return Err(self.error(AudioProblem::CutShort));
        }
        Ok(())
    }

    /// Checks that nothing has written to the file since it was opened. Renaming or deleting it
    /// does no harm.
    ///
    /// # Errors
    /// If something has. What was read since the last check may then be noise, because the new
    /// samples were decoded by the old header.
    pub fn check_unchanged(&self) -> Result<(), AudioError> {
        let compare = || -> io::Result<bool> {
            let is_same = self.stamp.has_same_contents(Stamp::of(&self.file.metadata()?));
            Ok(is_same && read_head(&self.file)? == self.head)
        };
        match compare() {
            Ok(true) => Ok(()),
            Ok(false) => Err(self.error(AudioProblem::Changed)),
            Err(error) => Err(self.error(error.into())),
        }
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
        let count = self.frames().saturating_sub(first).min(frames as u64) as usize;
        self.position += count as u64;
        let mut wanted = Vec::with_capacity(self.channels());
        for (index, channel) in channels.iter_mut().enumerate() {
            let from_file = if index < self.channels() { count } else { 0 };
            let (samples, rest) = channel.as_mut()[..frames].split_at_mut(from_file);
            rest.fill(0.0);
            if from_file > 0 {
                wanted.push(samples);
            }
        }
        let read = match &mut self.decoder {
            _ if wanted.is_empty() => Ok(()),
            Decoder::Pcm(decoder) => decoder.read(first, &mut wanted).map_err(Into::into),
            Decoder::Compressed(decoder) => decoder.read(first, &mut wanted),
        };
        read.map(|()| count).map_err(|cause| {
            let seconds = self.rate.time(first).seconds();
            self.error(AudioProblem::After { seconds, cause: Box::new(cause) })
        })
    }

    /// Reads `frames` from `first` on, with silence for what is not a number or is absurdly loud.
    pub(crate) fn read_sanitised(
        &mut self,
        first: u64,
        channels: &mut [Vec<f32>],
        frames: usize,
    ) -> Result<(), AudioError> {
        self.seek(first);
        self.read(channels, frames)?;
        for channel in channels {
            for sample in &mut channel[..frames] {
                *sample = if sample.abs() <= LOUDEST { *sample } else { 0.0 };
            }
        }
        Ok(())
    }

    fn error(&self, problem: AudioProblem) -> AudioError {
        AudioError::new(&self.path, problem)
    }
}

/// Leaves the file's cursor where it was, since the decoder shares it.
fn read_head(mut file: &File) -> io::Result<Vec<u8>> {
    let (cursor, mut head) = (file.stream_position()?, Vec::with_capacity(HEAD_BYTES as usize));
    file.rewind()?;
    let read = file.take(HEAD_BYTES).read_to_end(&mut head);
    file.seek(SeekFrom::Start(cursor))?;
    read.map(|_| head)
}
