//! Finds the stems in a folder.

use std::path::{Path, PathBuf};
use std::{fs, io};

use haasbox_media::audio::{AudioError, Reader, has_audio_extension};
use haasbox_media::file::real_path;
use haasbox_unit::{CHANNELS, SampleRate, Time};

use crate::note::Notes;
use crate::{ExportError, names};

/// An audio file that is to have a track.
#[derive(Clone)]
pub(crate) struct Stem {
    /// Where it is, from the root.
    pub(crate) path: PathBuf,
    pub(crate) channels: usize,
    pub(crate) rate: SampleRate,
    pub(crate) frames: u64,
}

impl Stem {
    pub(crate) fn length(&self) -> Time {
        self.rate.time(self.frames)
    }

    pub(crate) fn file_name(&self) -> String {
        file_name(&self.path)
    }

    /// Its file's name without the extension.
    pub(crate) fn title(&self) -> String {
        names::printable(&self.path.file_stem().unwrap_or_default().to_string_lossy())
    }

    /// Its file's extension, in lower case.
    pub(crate) fn extension(&self) -> String {
        self.path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
    }

    /// The number at the start of its title, if that could be an input's.
    pub(crate) fn number(&self) -> Option<usize> {
        let (number, _) = names::split_number(&self.title())?;
        (1..=CHANNELS).contains(&number).then_some(number)
    }

    /// Its title without that number, unless it is no more than a number.
    pub(crate) fn label(&self) -> String {
        let title = self.title();
        match names::split_number(&title) {
            Some((_, rest)) if self.number().is_some() && !rest.is_empty() => rest.into(),
            _ => title,
        }
    }
}

/// The stems in `folder`, in natural order. Anything else there but hidden files gets a warning.
pub(crate) fn read_folder(folder: &Path, notes: &mut Notes) -> Result<Vec<Stem>, ExportError> {
    let list = || -> io::Result<Vec<PathBuf>> {
        fs::read_dir(real_path(folder))?.map(|entry| Ok(entry?.path())).collect()
    };
    let mut paths = list().map_err(|error| ExportError::Unreadable(folder.into(), error))?;
    paths.retain(|path| !file_name(path).starts_with('.'));
    paths.sort_by_cached_key(|path| {
        let title = path.file_stem().unwrap_or_default().to_string_lossy();
        (names::natural_order(&title), path.clone())
    });

    let (mut stems, mut others) = (Vec::new(), Vec::new());
    for path in paths {
        let name = file_name(&path);
        match read(path, notes) {
            Ok(stem) => stems.push(stem),
            Err(reason) => others.push(format!("{name} is left out: {reason}")),
        }
    }
    if stems.is_empty() {
        return Err(ExportError::NoStems(folder.into(), others));
    }
    for other in others {
        notes.warn(other);
    }
    Ok(stems)
}

#[derive(Debug, thiserror::Error)]
enum NoStem {
    #[error("folders inside the folder of stems are not searched")]
    Folder,
    #[error("it is not a file")]
    NoFile,
    #[error("it is not WAV, RF64, AIFF, FLAC or MP3")]
    OtherKind,
    #[error("it has no sound in it")]
    Empty,
    #[error("{}", .0.problem())]
    Unreadable(#[from] AudioError),
}

fn read(path: PathBuf, notes: &mut Notes) -> Result<Stem, NoStem> {
    // Opening a pipe would wait for ever.
    if !path.is_file() {
        return Err(if path.is_dir() { NoStem::Folder } else { NoStem::NoFile });
    }
    let reader = match Reader::open(&path) {
        Err(_) if !has_audio_extension(&path) => return Err(NoStem::OtherKind),
        opened => opened?,
    };
    if reader.frames() == 0 {
        return Err(NoStem::Empty);
    }
    if reader.check_length().is_err() {
        notes.warn(format!("{} is cut short; what there is of it is used", file_name(&path)));
    }
    Ok(Stem { path, channels: reader.channels(), rate: reader.rate(), frames: reader.frames() })
}

fn file_name(path: &Path) -> String {
    names::printable(&path.file_name().unwrap_or_default().to_string_lossy())
}
