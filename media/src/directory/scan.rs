//! Scans a drive. Only a file that has changed since the last scan is opened.

use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, UNIX_EPOCH};

use haasbox_unit::device::Drive;
use haasbox_unit::playback::{AudioInfo, Directory, DiskStatus, Entry, Listing};

use super::Drives;
use super::numbers::{Kind, NumbersFile};
use super::probe::{AudioShape, Contents, has_extension, is_show, probe_audio};
use super::problem::FolderProblem;
use super::walk::{FoundFile, is_in_audio_folder, walk};
use crate::Pace;
use crate::audio::has_audio_extension;
use crate::file::{SpaceGuard, Stamp};

/// How long a sound that has become shorter must be left alone, before it is taken to be whole.
const SHORTER_SETTLES: Duration = Duration::from_millis(500);
/// The same, for one whose header does not state the length that it has.
const UNFINISHED_SETTLES: Duration = Duration::from_secs(3);

/// What one scan of a drive found.
pub struct FolderScan {
    /// The folder that was scanned.
    pub root: PathBuf,
    /// The audio files and shows in it.
    pub directory: Directory,
    /// The audio files that cannot be played, each with the reason.
    pub faulty: Listing<String>,
    /// How full and how ready the drives are.
    pub status: DiskStatus,
}

/// One version of a file.
#[derive(Clone)]
struct Version {
    stamp: Stamp,
    revision: u64,
    contents: Contents,
    first_seen: Instant,
}

impl Version {
    /// Bytes beyond a header's stated length are usually a recording that was cut off. But if the
    /// file is a new sound of exactly the size of `older`, it was written over that without
    /// truncating it, and they are the old samples, which would play as noise.
    fn drop_remains_of(&mut self, older: &Self) {
        if let Contents::Audio { shape: old, .. } = older.contents
            && let Contents::Audio { shape, stated_frames } = &mut self.contents
            && self.stamp.bytes == older.stamp.bytes
            && *shape != old
            && let Some(stated) = stated_frames.take_if(|stated| *stated < shape.frames)
        {
            shape.frames = stated;
        }
    }

    /// Whether this may be an export that is still being written over `older`. Listing it would
    /// end every track that is playing beyond the part that is there so far.
    fn may_be_partial(&self, older: &Self) -> bool {
        let Contents::Audio { shape: old, .. } = older.contents else { return false };
        let settles = match self.contents {
            Contents::Audio { shape, .. } if shape == old => return false,
            Contents::Audio { shape, stated_frames } if stated_frames == Some(shape.frames) => {
                if shape.length() >= old.length() {
                    return false;
                }
                SHORTER_SETTLES
            }
            _ => UNFINISHED_SETTLES,
        };
        self.revision != older.revision && self.first_seen.elapsed() < settles
    }
}

struct ScannedFile {
    name: String,
    /// The version that the directory gives.
    listed: Version,
    /// A newer one, while that may be partial.
    unsettled: Option<Version>,
}

impl ScannedFile {
    fn kind(&self) -> Option<Kind> {
        match self.listed.contents {
            Contents::Audio { .. } => Some(Kind::Audio),
            Contents::Show => Some(Kind::Show),
            Contents::Faulty(_) | Contents::Other => None,
        }
    }

    fn version(&self, revision: u64) -> Option<&Version> {
        let mut versions = [&self.listed].into_iter().chain(&self.unsettled);
        versions.find(|version| version.revision == revision)
    }
}

pub(super) struct Scanner {
    drives: Drives,
    numbers: NumbersFile,
    /// What the last scan found, in order of name, and the folder in which it did.
    files: Vec<ScannedFile>,
    root: PathBuf,
    problems: Vec<FolderProblem>,
    reported: HashSet<String>,
}

impl Scanner {
    pub(super) fn new(drives: Drives) -> Self {
        let (numbers, files, root, problems, reported) = Default::default();
        Self { drives, numbers, files, root, problems, reported }
    }

    /// Scans `drive`, or the other if it cannot be read. Offline, every file is taken as it is.
    pub(super) fn scan(&mut self, drive: Drive, pace: Pace) -> FolderScan {
        let [main_ready, backup_ready] =
            [Drive::Main, Drive::Backup].map(|drive| self.drives.is_ready(drive));
        let used = match drive {
            Drive::Main if !main_ready && backup_ready => Drive::Backup,
            Drive::Backup if backup_ready => Drive::Backup,
            _ => Drive::Main,
        };
        let root = self.drives.path(used).to_owned();
        if used != drive {
            self.problems.extend(self.drives.check_backup().err());
            let selected = self.drives.path(drive).to_owned();
            self.problems.push(FolderProblem::OtherDriveUsed { selected, used: root.clone() });
        } else if !main_ready && !backup_ready {
            self.problems.push(FolderProblem::Unreadable(root.clone()));
        }
        self.problems.extend(self.numbers.reload(&self.drives));

        self.examine_all(&root, pace);
        let directory = self.directory();
        let faulty = self.faulty(&directory);
        let (capacity, free) = SpaceGuard::measure(&root).unwrap_or_default();
        let used = capacity.saturating_sub(free);
        let status =
            DiskStatus { capacity, used, main_ready, backup_ready, ..DiskStatus::default() };
        FolderScan { root, directory, faulty, status }
    }

    /// Whether the last scan held back a file that may still be being written.
    pub(super) fn has_unsettled(&self) -> bool {
        self.files.iter().any(|file| file.unsettled.is_some())
    }

    pub(super) fn save_numbers(&mut self) {
        self.problems.extend(self.numbers.save(&self.drives));
    }

    /// The problems that the last scan met and the one before did not.
    pub(super) fn new_problems(&mut self) -> Vec<String> {
        let mut problems: Vec<_> = self.problems.drain(..).map(|found| found.to_string()).collect();
        let before = std::mem::replace(&mut self.reported, problems.iter().cloned().collect());
        problems.retain(|problem| !before.contains(problem));
        problems
    }

    /// Looks at every file that is named as audio or as a show.
    fn examine_all(&mut self, root: &Path, pace: Pace) {
        let mut before = std::mem::take(&mut self.files);
        if std::mem::replace(&mut self.root, root.to_owned()) != root {
            before.clear();
        }
        let before: HashMap<_, _> = before.iter().map(|file| (&file.name, file)).collect();
        for found in walk(root, is_in_audio_folder) {
            let is_audio = has_audio_extension(found.name.as_ref());
            if !is_audio && (!has_extension(&found.name, "toml") || found.name.contains('/')) {
                continue;
            }
            let before = before.get(&found.name).copied();
            let latest = examine(root, &found, is_audio, before);
            let older = before.map(|file| &file.listed).filter(|_| pace == Pace::RealTime);
            let (listed, unsettled) = match older {
                Some(older) if latest.may_be_partial(older) => (older.clone(), Some(latest)),
                _ => (latest, None),
            };
            self.files.push(ScannedFile { name: found.name, listed, unsettled });
        }
    }

    /// Numbers the files, and lists them with those that are only remembered.
    fn directory(&mut self) -> Directory {
        let (numbers, mut present) = (&mut self.numbers.numbers, HashMap::new());
        for kind in [Kind::Audio, Kind::Show] {
            let files = self.files.iter().filter(|file| file.kind() == Some(kind));
            let names: Vec<_> = files.clone().map(|file| file.name.as_str()).collect();
            for (number, file) in numbers.assign(kind, &names).into_iter().zip(files) {
                present.insert((kind, number), &file.listed);
            }
        }
        let (mut audio, mut shows) = (Vec::new(), Vec::new());
        for (&(kind, number), record) in &mut numbers.records {
            let version = present.get(&(kind, number)).copied();
            if let Some(&Version { contents: Contents::Audio { shape, .. }, .. }) = version {
                record.shape = Some(shape);
            }
            match (kind, record.shape) {
                (Kind::Audio, Some(AudioShape { channels, rate, frames })) => {
                    let hasher = BuildHasherDefault::<DefaultHasher>::new();
                    let id = hasher.hash_one((self.drives.main(), number));
                    let revision = version.map_or(0, |version| version.revision);
                    let info = AudioInfo { id, revision, channels, rate, frames };
                    audio.push(entry(number, &record.name, version, info));
                }
                (Kind::Audio, None) => {}
                (Kind::Show, _) => shows.push(entry(number, &record.name, version, ())),
            }
        }
        Directory { audio: Listing::new(audio), shows: Listing::new(shows) }
    }

    /// The files that cannot be played. One that could be before has the number that it had then.
    fn faulty(&self, directory: &Directory) -> Listing<String> {
        let absent = directory.audio.all().iter().filter(|entry| !entry.present);
        let numbers: HashMap<_, _> = absent.map(|entry| (&entry.name, entry.number)).collect();
        let faulty = self.files.iter().filter_map(|ScannedFile { name, listed, .. }| {
            let Contents::Faulty(reason) = &listed.contents else { return None };
            let number = numbers.get(name).copied().unwrap_or(0);
            Some(entry(number, name, Some(listed), reason.clone()))
        });
        Listing::new(faulty.collect())
    }
}

fn examine(
    root: &Path,
    found: &FoundFile,
    is_audio: bool,
    before: Option<&ScannedFile>,
) -> Version {
    let (path, stamp) = (root.join(&found.name), found.stamp.unwrap_or_default());
    let revision = stamp.revision(&path);
    let known = before.and_then(|file| file.version(revision));
    // A fault may pass without the file changing, as when a disk recovers, so it is tried again.
    if let Some(known) = known.filter(|known| !matches!(known.contents, Contents::Faulty(_))) {
        return known.clone();
    }
    let contents = match found.stamp {
        None => Contents::Faulty(format!("{} is a link that leads out of the folder", found.name)),
        Some(_) if is_audio => probe_audio(&path),
        Some(_) if is_show(&path) => Contents::Show,
        Some(_) => Contents::Other,
    };
    let first_seen = known.map_or_else(Instant::now, |known| known.first_seen);
    let mut version = Version { stamp, revision, contents, first_seen };
    if let Some(before) = before {
        version.drop_remains_of(&before.listed);
    }
    version
}

fn entry<T>(number: u32, name: &str, version: Option<&Version>, contents: T) -> Entry<T> {
    let Stamp { bytes, modified, .. } = version.map(|version| version.stamp).unwrap_or_default();
    let since_1970 = modified.and_then(|time| time.duration_since(UNIX_EPOCH).ok());
    let modified = since_1970.unwrap_or_default().as_secs();
    Entry { number, name: name.to_owned(), present: version.is_some(), bytes, modified, contents }
}
