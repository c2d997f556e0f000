//! Finds out what a file holds.

use std::panic::catch_unwind;
use std::path::Path;

use haasbox_unit::{SampleRate, Time};

use crate::audio::{AudioError, AudioProblem, Reader};
use crate::text;

/// What the directory says of an audio file.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct AudioShape {
    pub(super) channels: u16,
    pub(super) rate: SampleRate,
    pub(super) frames: u64,
}

impl AudioShape {
    pub(super) fn length(self) -> Time {
        self.rate.time(self.frames)
    }
}

#[derive(Clone)]
pub(super) enum Contents {
    Audio {
        shape: AudioShape,
        stated_frames: Option<u64>,
    },
    /// Audio that cannot be played, with the reason in the user's words.
    Faulty(String),
    Show,
    Other,
}

pub(super) fn probe_audio(path: &Path) -> Contents {
    let opened = catch_unwind(|| Reader::open(path));
    match opened.unwrap_or_else(|_| Err(AudioError::new(path, AudioProblem::Damaged))) {
        Ok(file) => {
            let (channels, rate, frames) = (file.channels() as u16, file.rate(), file.frames());
            let shape = AudioShape { channels, rate, frames };
            Contents::Audio { shape, stated_frames: file.stated_frames() }
        }
        Err(error) => Contents::Faulty(error.to_string()),
    }
}

/// Whether a file states its format, as a show does and other programs' TOML files do not.
pub fn is_show(path: &Path) -> bool {
    let states_format =
        |line: &str| line.split_once('=').is_some_and(|(key, _)| key.trim() == "format");
    text::read(path).is_ok_and(|text| text.lines().any(states_format))
}

pub(super) fn has_extension(name: &str, extension: &str) -> bool {
    name.rsplit_once('.').is_some_and(|(_, own)| own.eq_ignore_ascii_case(extension))
}
