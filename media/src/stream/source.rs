//! An open file, as pages at the unit's rate.

use std::fs::{self, File};
use std::path::Path;

use haasbox_unit::playback::{AudioInfo, Page};
use haasbox_unit::{CHANNELS, SampleRate};

use super::resample::Resampler;
use crate::audio::{AudioError, AudioProblem, Reader};
use crate::file::Stamp;

pub(super) struct Source {
    /// The file as the unit knows it.
    pub(super) file: AudioInfo,
    /// The revision that was opened, which is a newer one if the folder has not been scanned since
    /// the file was replaced.
    pub(super) revision: u64,
    /// The page that it can read without seeking.
    pub(super) next_page: u64,
    pub(super) reader: Reader,
    /// The unit's own recording only ever grows, so it can be read while it is being written.
    is_recording: bool,
    /// `None` for a file at the unit's own rate, whose samples are left as they are.
    resampler: Option<Resampler>,
    channels: usize,
    page_frames: usize,
}

impl Source {
    pub(super) fn open(
        path: &Path,
        file: AudioInfo,
        rate: SampleRate,
        is_recording: bool,
    ) -> Result<Self, AudioError> {
        let opened = File::open(path).and_then(|opened| Ok((opened, fs::metadata(path)?)));
        let (opened, metadata) = opened.map_err(|error| AudioError::new(path, error))?;
        let revision =
            if is_recording { file.revision } else { Stamp::of(&metadata).revision(path) };
        let reader = Reader::of(opened, path, (revision == file.revision).then_some(file.frames))?;
        // Only the scan can tell whether a file that belies its header is still being written.
        let belies_header = reader.stated_frames().is_some_and(|stated| stated != reader.frames());
        if revision != file.revision && belies_header {
            return Err(AudioError::new(path, AudioProblem::Changed));
        }
        let channels = usize::from(file.channels).min(CHANNELS);
        let resampler =
            (reader.rate() != rate).then(|| Resampler::new(reader.rate(), rate, channels));
        let page_frames = Page::frames(rate);
        Ok(Self {
            file,
            revision,
            next_page: 0,
            reader,
            is_recording,
            resampler,
            channels,
            page_frames,
        })
    }

    /// About how much memory it takes, beyond what every open file does.
    pub(super) fn bytes(&self) -> usize {
        self.resampler.as_ref().map_or(0, Resampler::bytes)
    }

    /// Leaves a page of each of the file's channels in `channels`.
    pub(super) fn read_page(
        &mut self,
        page: u64,
        channels: &mut Vec<Vec<f32>>,
    ) -> Result<(), AudioError> {
        if channels.len() < self.channels {
            channels.resize(self.channels, vec![0.0; self.page_frames]);
        }
        let (channels, first) = (&mut channels[..self.channels], page * self.page_frames as u64);
        self.next_page = page + 1;
        let read = match &mut self.resampler {
            Some(resampler) => resampler.read(&mut self.reader, first, channels),
            None => self.reader.read_sanitised(first, channels, self.page_frames),
        };
        // The check comes after the read, so that a write in the middle of it is caught too.
        if !self.is_recording {
            self.reader.check_unchanged()?;
        }
        read
    }
}
