//! 32-bit float WAV, which becomes RF64 when it outgrows 4 GB.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use haasbox_unit::SampleRate;

use super::{AudioError, AudioProblem, MAX_CHANNELS, Reader};
use crate::file::AtomicFile;

/// The bytes that are gathered before they are written, unless half a second's worth is less.
const BATCH_BYTES: usize = 256 * 1024;
/// The sub-format of an extensible header that means IEEE floats.
const FLOAT_GUID: [u8; 16] = *b"\x03\0\0\0\0\0\x10\0\x80\0\0\xAA\0\x38\x9B\x71";

/// Writes a file that is whole at every moment: the header follows each batch of frames, so a
/// crash or a full disk loses only what had not yet been written.
pub struct Writer {
    path: PathBuf,
    file: File,
    header: Header,
    batch: Vec<u8>,
}

#[derive(Clone, Copy)]
struct Header {
    channels: usize,
    rate: SampleRate,
    frames: u64,
}

impl Writer {
    /// Begins a file, in place of any that is there.
    ///
    /// # Errors
    /// If it cannot be written.
    pub fn create(path: &Path, channels: usize, rate: SampleRate) -> Result<Self, AudioError> {
        let file = File::create(path).map_err(|error| AudioError::new(path, error))?;
        Self::begin(file, path, channels, rate)
    }

    /// Begins in `file`, which is to be committed once this has finished. `path` names it in errors.
    ///
    /// # Errors
    /// If it cannot be written.
    pub fn within(
        file: &AtomicFile,
        path: &Path,
        channels: usize,
        rate: SampleRate,
    ) -> Result<Self, AudioError> {
        let file = file.as_file().try_clone().map_err(|error| AudioError::new(path, error))?;
        Self::begin(file, path, channels, rate)
    }

    /// Whether the file at `path` has the header that a writer gives to its files.
    pub fn has_written(path: &Path) -> bool {
        let Ok(reader) = Reader::open(path) else { return false };
        let (channels, rate, frames) = (reader.channels(), reader.rate(), reader.frames());
        let own = Header { channels, rate, frames }.bytes();
        let mut found = vec![0; own.len()];
        File::open(path).and_then(|mut file| file.read_exact(&mut found)).is_ok() && found == own
    }

    /// Begins in a file that is open and empty.
    pub(crate) fn begin(
        mut file: File,
        path: &Path,
        channels: usize,
        rate: SampleRate,
    ) -> Result<Self, AudioError> {
        if !(1..=MAX_CHANNELS).contains(&channels) {
            return Err(AudioError::new(path, AudioProblem::Channels(channels)));
        }
        let header = Header { channels, rate, frames: 0 };
        file.write_all(&header.bytes()).map_err(|error| AudioError::new(path, error))?;
        Ok(Self { path: path.to_owned(), file, header, batch: Vec::new() })
    }

    /// Adds `frames` of each channel. Those that the file has no room for are left out, and those
    /// that are not given are silent.
    ///
    /// # Errors
    /// If the disk is full or fails. The file keeps what it has.
    ///
    /// # Panics
    /// If a channel is shorter than `frames`.
    pub fn write(
        &mut self,
        channels: &[impl AsRef<[f32]>],
        frames: Range<usize>,
    ) -> Result<(), AudioError> {
        let (start, width) = (self.batch.len(), self.header.channels);
        self.batch.resize(start + frames.len() * self.header.frame_bytes(), 0);
        let added = self.batch[start..].as_chunks_mut::<4>().0;
        for (index, channel) in channels.iter().take(width).enumerate() {
            let samples = &channel.as_ref()[frames.clone()];
            for (frame, sample) in added.chunks_exact_mut(width).zip(samples) {
                frame[index] = sample.to_le_bytes();
            }
        }
        let half_second = self.header.frame_bytes() * self.header.rate.hertz() as usize / 2;
        if self.batch.len() >= BATCH_BYTES.min(half_second) { self.flush() } else { Ok(()) }
    }

    /// Adds `frames` of silence.
    ///
    /// # Errors
    /// If the disk is full or fails.
    pub fn write_silence(&mut self, frames: u64) -> Result<(), AudioError> {
        let step = (BATCH_BYTES / self.header.frame_bytes()) as u64;
        for done in (0..frames).step_by(step as usize) {
            self.write(&[[0.0; 0]; 0], 0..step.min(frames - done) as usize)?;
        }
        Ok(())
    }

    /// Drops all but the first `frames`.
    ///
    /// # Errors
    /// If the disk is full or fails.
    pub fn truncate(&mut self, frames: u64) -> Result<(), AudioError> {
        self.flush()?;
        self.header.frames = self.header.frames.min(frames);
        let mut cut = || {
            self.write_header()?;
            // A device has no length to set.
            if self.file.metadata()?.is_file() {
                self.file.set_len(self.header.file_bytes())?;
            }
            io::Result::Ok(())
        };
        cut().map_err(|error| AudioError::new(&self.path, error))
    }

    /// Writes what is left. Dropping the writer does so too, but cannot say if it failed.
    ///
    /// # Errors
    /// If the disk is full or fails.
    pub fn finish(mut self) -> Result<(), AudioError> {
        self.flush()
    }

    pub(crate) fn flush(&mut self) -> Result<(), AudioError> {
        if self.batch.is_empty() {
            return Ok(());
        }
        let appended = self.append();
        self.batch.clear();
        // The header follows a failure too, since some of the batch may have found room.
        appended.and(self.write_header()).map_err(|error| AudioError::new(&self.path, error))
    }

    fn write_header(&mut self) -> io::Result<()> {
        self.file.rewind()?;
        self.file.write_all(&self.header.bytes())
    }

    fn append(&mut self) -> io::Result<()> {
        let start = self.file.seek(SeekFrom::Start(self.header.file_bytes()))?;
        let result = self.file.write_all(&self.batch);
        let written = match result {
            Ok(()) => self.batch.len() as u64,
            Err(_) => self.file.stream_position()?.saturating_sub(start),
        };
        self.header.frames += written / self.header.frame_bytes() as u64;
        if result.is_err() {
            // Part of a frame may be left at the end. If it cannot be cut off, readers ignore it.
            let _ = self.file.set_len(self.header.file_bytes());
        }
        result
    }
}

impl Drop for Writer {
    fn drop(&mut self) {
        let _ = self.flush();
    }
}

impl Header {
    fn frame_bytes(self) -> usize {
        self.channels * size_of::<f32>()
    }

    fn file_bytes(self) -> u64 {
        self.bytes().len() as u64 + self.frames * self.frame_bytes() as u64
    }

    /// Always the same length: until RF64's sizes are needed, a JUNK chunk keeps their place.
    fn bytes(self) -> Vec<u8> {
        let (format, data) = (self.format(), self.frames * self.frame_bytes() as u64);
        let form = (4 + 36 + 8 + format.len() + 12 + 8) as u64 + data;
        let is_long = form >= u64::from(u32::MAX);
        let short = |size: u64| if is_long { u32::MAX } else { size as u32 }.to_le_bytes();
        let long =
            [form, data, self.frames].map(|size| if is_long { size } else { 0 }.to_le_bytes());
        let (kind, sizes) = if is_long { (b"RF64", b"ds64") } else { (b"RIFF", b"JUNK") };
        let length = |bytes: usize| (bytes as u32).to_le_bytes();
        let chunks: [&[&[u8]]; 5] = [
            &[kind, &short(form), b"WAVE"],
            &[sizes, &length(28), long.as_flattened(), &[0; 4]],
            &[b"fmt ", &length(format.len()), &format],
            &[b"fact", &length(4), &short(self.frames)],
            &[b"data", &short(data)],
        ];
        chunks.concat().concat()
    }

    fn format(self) -> Vec<u8> {
        let (hertz, frame_bytes) = (self.rate.hertz(), self.frame_bytes());
        // Beyond stereo the header must be extensible. Its mask is 0: no loudspeaker is implied.
        let (tag, extension) = match self.channels {
            1 | 2 => (3_u16, Vec::new()),
            _ => (0xFFFE, [&[32, 0, 0, 0, 0, 0][..], &FLOAT_GUID].concat()),
        };
        let fields: [&[u8]; 8] = [
            &tag.to_le_bytes(),
            &(self.channels as u16).to_le_bytes(),
            &hertz.to_le_bytes(),
            &(hertz * frame_bytes as u32).to_le_bytes(),
            &(frame_bytes as u16).to_le_bytes(),
            &32_u16.to_le_bytes(),
            &(extension.len() as u16).to_le_bytes(),
            &extension,
        ];
        fields.concat()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_turns_into_rf64_as_it_passes_four_gigabytes() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("long.wav");
        let kind = || {
            let mut kind = [0; 4];
            File::open(&path).unwrap().read_exact(&mut kind).unwrap();
            kind
        };
        let mut writer = Writer::create(&path, 64, SampleRate::HZ_48000).unwrap();
        // The frames that are skipped become a hole, which takes no room on the disk.
        let skipped = (1 << 24) - 10;
        writer.header.frames = skipped;
        writer.write(&[[0.25; 5]; 64], 0..5).unwrap();
        writer.flush().unwrap();
        assert_eq!(&kind(), b"RIFF");
        writer.write(&[[-0.5; 20]; 64], 0..20).unwrap();
        writer.finish().unwrap();
        assert_eq!(&kind(), b"RF64");

        let mut reader = Reader::open(&path).unwrap();
        assert_eq!(reader.frames(), skipped + 25);
        let mut read = [[0.0; 25]; 64];
        reader.seek(skipped);
        reader.read(&mut read, 25).unwrap();
        assert_eq!(read[63][..], [&[0.25; 5][..], &[-0.5; 20]].concat());
    }
}
