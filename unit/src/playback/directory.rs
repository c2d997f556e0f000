//! What is on the disk, in a form that the audio thread can search.

use super::name::NameKey;
use super::{FileName, FileRef};
use crate::{SampleRate, Time};

/// The audio files and the shows. Each kind is numbered by itself, from 1.
#[derive(Debug, Default, PartialEq)]
pub struct Directory {
    /// The audio files.
    pub audio: Listing<AudioInfo>,
    /// The shows.
    pub shows: Listing<()>,
}

/// The files of one kind.
#[derive(Debug, PartialEq)]
pub struct Listing<T> {
    /// The files, in order of number.
    entries: Vec<Entry<T>>,
    /// For every name by which a file may be called: its key, how much of the full name it leaves
    /// out, and the file's index in `entries`.
    names: Vec<(NameKey, usize, usize)>,
}

/// One file.
#[derive(Clone, Debug, PartialEq)]
pub struct Entry<T> {
    /// Its number, which it keeps as other files come and go.
    pub number: u32,
    /// Its path from the show's folder, with `/` between the parts.
    pub name: String,
    /// Whether it can be read now. One that cannot is remembered, so that it keeps its number, and
    /// its length in a queue.
    pub present: bool,
    /// Its size.
    pub bytes: u64,
    /// When it was last written, in seconds since 1970.
    pub modified: u64,
    /// What is in it.
    pub contents: T,
}

/// What a player needs to know of an audio file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct AudioInfo {
    /// Identifies the file among all others, those of other shows included.
    pub id: u64,
    /// A number that changes whenever the file should be read afresh.
    pub revision: u64,
    /// How many channels it has.
    pub channels: u16,
    /// The rate at which it was recorded.
    pub rate: SampleRate,
    /// How many frames it has.
    pub frames: u64,
}

impl AudioInfo {
    /// How long it lasts.
    pub fn length(&self) -> Time {
        self.rate.time(self.frames)
    }
}

impl<T> Entry<T> {
    /// Its name without the folders.
    pub fn file_name(&self) -> &str {
        self.name.rsplit('/').next().unwrap_or_default()
    }

    /// The names by which it may be called, fullest first.
    fn names(&self) -> impl Iterator<Item = &str> {
        let starts = [0].into_iter().chain(self.name.match_indices('/').map(|(at, _)| at + 1));
        starts.map(|start| &self.name[start..]).flat_map(|name| [name, without_extension(name)])
    }
}

fn without_extension(name: &str) -> &str {
    name.rsplit_once('.').map_or(name, |(stem, _)| stem)
}

impl<T> Default for Listing<T> {
    fn default() -> Self {
        Self::new(Vec::new())
    }
}

impl<T> Listing<T> {
    /// Indexes `entries`.
    pub fn new(mut entries: Vec<Entry<T>>) -> Self {
        entries.sort_by_key(|entry| entry.number);
        let mut names = Vec::new();
        for (index, entry) in entries.iter().enumerate() {
            names.extend(
                entry.names().enumerate().map(|(rank, name)| (NameKey::of(name), rank, index)),
            );
        }
        names.sort_unstable();
        Self { entries, names }
    }

    /// The files that are there now, by number.
    pub fn present(&self) -> impl Iterator<Item = &Entry<T>> {
        self.entries.iter().filter(|entry| entry.present)
    }

    /// Every file by number, those that are only remembered included.
    pub fn all(&self) -> &[Entry<T>] {
        &self.entries
    }

    /// The file that is meant, present or not. Nothing is allocated.
    pub fn find(&self, file: &FileRef) -> Option<&Entry<T>> {
        match file {
            FileRef::Number(number) => {
                let index = self.entries.binary_search_by_key(number, |entry| entry.number);
                self.entries.get(index.ok()?)
            }
            FileRef::Name(name) => self.named(name),
        }
    }

    /// Finds a file by name. Of several that match, this prefers one that is present, then one that
    /// is spelt exactly so, then the fullest match, then the lowest number.
    fn named(&self, name: &FileName) -> Option<&Entry<T>> {
        let first = self.names.partition_point(|&(key, ..)| key < name.key());
        let matches = self.names[first..].iter().take_while(|&&(key, ..)| key == name.key());
        matches
            .map(|&(.., index)| &self.entries[index])
            .min_by_key(|entry| (!entry.present, entry.names().all(|own| own != name.as_str())))
    }
}

/// The folders that stand for the hardware's drives. All is zero while there are none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct DiskStatus {
    /// The size, in bytes, of the volume that holds the selected drive.
    pub capacity: u64,
    /// How much of that is taken.
    pub used: u64,
    /// Whether the main drive's folder is there.
    pub main_ready: bool,
    /// Whether the backup drive's folder is there.
    pub backup_ready: bool,
    /// Pages of audio read so far.
    pub reads: u32,
    /// Pieces of recordings written so far.
    pub writes: u32,
    /// How often playback has been silent for want of its file.
    pub dropouts: u32,
}
