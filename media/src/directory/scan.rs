//! Looks through a drive. Only a file that has changed since the last look is opened.

use std::collections::{HashMap, HashSet};
use std::fs::{self, File, Metadata};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};
use std::io::{self, Write};
use std::panic::catch_unwind;
use std::path::{Path, PathBuf};
use std::time::UNIX_EPOCH;

use haasbox_unit::SampleRate;
use haasbox_unit::device::Drive;
use haasbox_unit::playback::{AudioInfo, Directory, Entry, Listing};

use super::Drives;
use super::numbers::{self, Kind, Numbers};
use crate::audio::Reader;
use crate::text;
use haasbox_unit::playback::DiskStatus;

const AUDIO_EXTENSIONS: [&str; 10] =
    ["wav", "wave", "bwf", "rf64", "bw64", "aif", "aiff", "aifc", "flac", "mp3"];

/// One look at a drive.
pub struct Survey {
    /// The folder that was looked at.
    pub root: PathBuf,
    /// The audio files and shows in it.
    pub directory: Directory,
    /// The audio files that cannot be played, each with the reason.
    pub faulty: Listing<String>,
    /// How full and how ready the drives are.
    pub facts: DiskStatus,
}

impl Survey {
    /// Where each audio file is, by its ID.
    pub(super) fn paths(&self) -> impl Iterator<Item = (u64, PathBuf)> {
        self.directory.audio.present().map(|entry| (entry.contents.id, self.root.join(&entry.name)))
    }
}

#[derive(Clone)]
enum Contents {
    /// Its channels, hertz and frames.
    Audio([u64; 3]),
    Faulty(String),
    Show,
    Other,
}

pub(super) struct Scanner {
    drives: Drives,
    numbers: Numbers,
    /// The numbers as they were last read or saved.
    stored: Option<Numbers>,
    /// Whether they are in a file that cannot be read, and so must not be saved over.
    is_unreadable: bool,
    /// What the last look found, by revision.
    seen: HashMap<u64, Contents>,
    problems: Vec<String>,
    reported: HashSet<String>,
}

impl Scanner {
    pub(super) fn new(drives: Drives) -> Self {
        let (numbers, seen, problems, reported) = Default::default();
        Self { drives, numbers, stored: None, is_unreadable: false, seen, problems, reported }
    }

    pub(super) fn scan(&mut self, drive: Drive) -> Survey {
        let Drives { main, backup } = self.drives.clone();
        let [main_ready, backup_ready] = [&main, &backup].map(|root| fs::read_dir(root).is_ok());
        let root = match (drive, main_ready, backup_ready) {
            (Drive::Main, true, _) | (Drive::Backup, true, false) | (_, false, false) => &main,
            _ => &backup,
        };
        let selected = self.drives.of(drive);
        if root != selected {
            let (selected, root) = (selected.display(), root.display());
            self.problems.push(format!("cannot read {selected}, so {root} is used instead"));
        } else if !main_ready && !backup_ready {
            self.problems.push(format!("cannot read the show's folder, {}", main.display()));
        }
        // Another unit on the same folder, or the user, may have changed them.
        let file = [&main, &backup].map(|root| root.join(numbers::FILE));
        let stored = file.iter().find(|file| file.exists()).map(|file| Numbers::read(file));
        self.is_unreadable = matches!(stored, Some(Err(_)));
        let stored = stored.transpose().unwrap_or_else(|error| {
            self.problems
                .push(format!("{error}; until it is mended or deleted, numbers may change"));
            None
        });
        if let Some(numbers) = stored.as_ref().filter(|_| stored != self.stored) {
            self.numbers = numbers.clone();
            let stray = |line| format!("{}: cannot use the line \"{line}\"", numbers::FILE);
            self.problems.extend(numbers.strays.iter().map(stray));
        }
        self.stored = stored;

        let files = self.examine(root);
        let (directory, faulty) = self.number(files);
        let space = fs4::statvfs(root).map(|space| (space.total_space(), space.available_space()));
        let (capacity, free) = space.unwrap_or_default();
        let used = capacity.saturating_sub(free);
        let facts =
            DiskStatus { capacity, used, main_ready, backup_ready, ..DiskStatus::default() };
        Survey { root: root.clone(), directory, faulty, facts }
    }

    /// Every file that may be audio or a show, with its revision, in order of name.
    fn examine(&mut self, root: &Path) -> Vec<Entry<(u64, Contents)>> {
        let is_wanted = |name: &str| name.split('/').next().is_some_and(is_audio_folder);
        let mut seen = HashMap::new();
        let mut files = Vec::new();
        for (name, metadata) in list(root, &is_wanted) {
            let (path, extension) = (root.join(&name), extension(&name));
            let is_audio = AUDIO_EXTENSIONS.contains(&extension.as_str());
            if !is_audio && (extension != "toml" || name.contains('/')) {
                continue;
            }
            let modified = metadata.as_ref().and_then(|metadata| metadata.modified().ok());
            let bytes = metadata.as_ref().map_or(0, Metadata::len);
            let revision = hash((&path, bytes, modified));
            let contents = self.seen.remove(&revision).unwrap_or_else(|| match metadata {
                None => Contents::Faulty(format!("{name} is a link that leads out of the folder")),
                Some(_) if is_audio => probe_audio(&path),
                Some(_) => probe_show(&path),
            });
            // A fault may pass without the file changing, as when its permissions are put right.
            if !matches!(contents, Contents::Faulty(_)) {
                seen.insert(revision, contents.clone());
            }
            let modified = modified.and_then(|time| time.duration_since(UNIX_EPOCH).ok());
            let (modified, contents) =
                (modified.unwrap_or_default().as_secs(), (revision, contents));
            files.push(Entry { number: 0, name, present: true, bytes, modified, contents });
        }
        self.seen = seen;
        files
    }

    fn number(&mut self, files: Vec<Entry<(u64, Contents)>>) -> (Directory, Listing<String>) {
        let mut found = HashMap::new();
        for kind in [Kind::Audio, Kind::Show] {
            let of_kind = files.iter().filter(|file| match file.contents.1 {
                Contents::Audio(_) => kind == Kind::Audio,
                Contents::Show => kind == Kind::Show,
                Contents::Faulty(_) | Contents::Other => false,
            });
            let names: Vec<_> = of_kind.clone().map(|file| file.name.as_str()).collect();
            let numbers = self.numbers.assign(kind, &names);
            found.extend(numbers.into_iter().map(|number| (kind, number)).zip(of_kind));
        }
        let (mut audio, mut shows) = (Vec::new(), Vec::new());
        for (&(kind, number), record) in &mut self.numbers.records {
            let file = found.get(&(kind, number)).copied();
            if let Some((_, Contents::Audio(shape))) = file.map(|file| &file.contents) {
                record.shape = Some(*shape);
            }
            let id = hash((&self.drives.main, number));
            let revision = file.map_or(0, |file| file.contents.0);
            let info = record.shape.and_then(|[channels, hertz, frames]| {
                let rate = SampleRate::new(hertz.try_into().ok()?)?;
                Some(AudioInfo { id, revision, channels: channels.try_into().ok()?, rate, frames })
            });
            match kind {
                Kind::Audio => {
                    audio.extend(info.map(|info| entry(number, &record.name, file, info)))
                }
                Kind::Show => shows.push(entry(number, &record.name, file, ())),
            }
        }
        let faulty = files.iter().filter_map(|file| {
            let Contents::Faulty(reason) = &file.contents.1 else { return None };
            let number = audio.iter().find(|old| old.name == file.name).map_or(0, |old| old.number);
            Some(entry(number, &file.name, Some(file), reason.clone()))
        });
        let faulty = Listing::new(faulty.collect());
        (Directory { audio: Listing::new(audio), shows: Listing::new(shows) }, faulty)
    }

    /// Stores the numbers on both drives, if they have changed. A folder with no show is left alone.
    pub(super) fn save_numbers(&mut self) {
        let has_show = self.numbers.records.keys().any(|&(kind, _)| kind == Kind::Show);
        if self.is_unreadable || self.stored.as_ref().map_or(!has_show, |old| *old == self.numbers)
        {
            return;
        }
        for root in
            [&self.drives.main, &self.drives.backup].into_iter().filter(|root| root.is_dir())
        {
            // A folder that cannot be written cannot change either, so its numbers stay the same.
            if let Err(error) = replace(root, &self.numbers.to_string())
                && !matches!(
                    error.kind(),
                    io::ErrorKind::PermissionDenied | io::ErrorKind::ReadOnlyFilesystem
                )
            {
                let path = root.join(numbers::FILE);
                self.problems
                    .push(format!("cannot keep the files' numbers in {}: {error}", path.display()));
            }
        }
    }

    /// Those that the last look met and the one before did not.
    pub(super) fn new_problems(&mut self) -> impl Iterator<Item = String> {
        let before = std::mem::replace(&mut self.reported, self.problems.iter().cloned().collect());
        self.problems.drain(..).filter(move |problem| !before.contains(problem))
    }
}

fn entry<T, U>(number: u32, name: &str, file: Option<&Entry<U>>, contents: T) -> Entry<T> {
    let (bytes, modified) = file.map_or((0, 0), |file| (file.bytes, file.modified));
    Entry { number, name: name.to_owned(), present: file.is_some(), bytes, modified, contents }
}

/// The files under `root`, by name from there, going into the folders that `is_wanted`. Hidden
/// files are left out, and a link that leads out of `root` has no metadata.
pub(super) fn list(
    root: &Path,
    is_wanted: &dyn Fn(&str) -> bool,
) -> Vec<(String, Option<Metadata>)> {
    let (mut files, mut folders) = (Vec::new(), vec![String::new()]);
    let inside = root.canonicalize().unwrap_or_else(|_| root.to_owned());
    while let Some(folder) = folders.pop() {
        for item in fs::read_dir(root.join(&folder)).into_iter().flatten().flatten() {
            let (Ok(name), Ok(kind)) = (item.file_name().into_string(), item.file_type()) else {
                continue;
            };
            if name.starts_with('.') || name.contains(char::is_control) || name.trim() != name {
                continue;
            }
            let name = format!("{folder}{name}");
            if kind.is_dir() {
                folders.extend(is_wanted(&name).then(|| name + "/"));
            } else if kind.is_symlink()
                && !item.path().canonicalize().is_ok_and(|to| to.starts_with(&inside))
            {
                files.push((name, None));
            } else if let Some(metadata) = fs::metadata(item.path()).ok().filter(Metadata::is_file)
            {
                files.push((name, Some(metadata)));
            }
        }
    }
    files.sort_by_cached_key(|(name, _)| (name.to_lowercase(), name.clone()));
    files
}

fn is_audio_folder(name: &str) -> bool {
    name.eq_ignore_ascii_case("audio")
}

fn extension(name: &str) -> String {
    name.rsplit_once('.').map_or("", |(_, extension)| extension).to_ascii_lowercase()
}

fn probe_audio(path: &Path) -> Contents {
    match catch_unwind(|| Reader::open(path)) {
        Ok(Ok(file)) => {
            Contents::Audio([file.channels() as u64, file.rate().hertz().into(), file.frames()])
        }
        Ok(Err(error)) => Contents::Faulty(error.to_string()),
        Err(_) => Contents::Faulty(format!("{}: it is damaged", path.display())),
    }
}

/// A show states its format; other programs' TOML files are not listed.
fn probe_show(path: &Path) -> Contents {
    let states_format =
        |line: &str| line.split_once('=').is_some_and(|(key, _)| key.trim() == "format");
    let is_show = text::read(path).is_ok_and(|text| text.lines().any(states_format));
    if is_show { Contents::Show } else { Contents::Other }
}

fn hash(value: impl Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::new().hash_one(value)
}

/// Whoever reads the numbers finds the old or the new, never a part.
fn replace(root: &Path, text: &str) -> io::Result<()> {
    let writer = hash((std::process::id(), std::thread::current().id()));
    let draft = root.join(format!(".{}.{writer:x}", numbers::FILE));
    let written = File::create_new(&draft).and_then(|mut file| {
        file.write_all(text.as_bytes())?;
        file.sync_data()
    });
    written
        .and_then(|()| fs::rename(&draft, root.join(numbers::FILE)))
        .inspect_err(|_| drop(fs::remove_file(&draft)))
}
