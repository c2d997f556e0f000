//! An open file, as pages at the unit's rate.

use std::path::{Path, PathBuf};

use haasbox_unit::playback::{AudioInfo, Page};
use haasbox_unit::{CHANNELS, SampleRate};

use super::resampler::Resampler;
use crate::audio::{AudioError, Reader};

/// More than 60 dB over full scale cannot be sound.
const LOUDEST: f32 = 1000.0;

pub(super) struct Source {
    file: AudioInfo,
    path: PathBuf,
    reader: Reader,
    /// `None` for a file at the unit's own rate, whose samples are left as they are.
    resampler: Option<Resampler>,
    channels: usize,
    page_frames: usize,
    next_page: u64,
}

impl Source {
    pub(super) fn open(path: &Path, file: AudioInfo, rate: SampleRate) -> Result<Self, String> {
        let reader = Reader::open_knowing(path, Some(file.frames)).map_err(|e| e.to_string())?;
        let channels = usize::from(file.channels).min(CHANNELS);
        let resampler =
            (reader.rate() != rate).then(|| Resampler::new(reader.rate(), rate, channels));
        let resampler = resampler.transpose().map_err(|e| format!("{}: {e}", path.display()))?;
        Ok(Self {
            file,
            path: path.to_owned(),
            reader,
            resampler,
            channels,
            page_frames: Page::frames(rate),
            next_page: 0,
        })
    }

    pub(super) fn file(&self) -> AudioInfo {
        self.file
    }

    pub(super) fn path(&self) -> &Path {
        &self.path
    }

    /// The page that it can read without seeking.
    pub(super) fn next_page(&self) -> u64 {
        self.next_page
    }

    /// Leaves a page of each of the file's channels in `channels`.
    pub(super) fn read_page(
        &mut self,
        page: u64,
        channels: &mut Vec<Vec<f32>>,
    ) -> Result<(), String> {
        if channels.len() < self.channels {
            channels.resize(self.channels, vec![0.0; self.page_frames]);
        }
        let (channels, first) = (&mut channels[..self.channels], page * self.page_frames as u64);
        self.next_page = page + 1;
        let read = match &mut self.resampler {
            Some(resampler) => resampler.read(&mut self.reader, first, channels),
            None => read_sane(&mut self.reader, first, channels, self.page_frames),
        };
        read.map_err(|error| error.to_string())
    }
}

/// Reads `frames` from `first` on, with silence for what is not a number or is absurdly loud.
pub(super) fn read_sane(
    reader: &mut Reader,
    first: u64,
    channels: &mut [Vec<f32>],
    frames: usize,
) -> Result<(), AudioError> {
    reader.seek(first);
    reader.read(channels, frames)?;
    for channel in channels {
        for sample in &mut channel[..frames] {
            *sample = if sample.abs() <= LOUDEST { *sample } else { 0.0 };
        }
    }
    Ok(())
}
