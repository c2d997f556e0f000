//! `haasbox.numbers`: every file that the folder has had, so that no number is ever given twice.
//!
//! A line holds a kind, a number and a name, and for audio its channels, rate and frames, with
//! tabs between them. A line that cannot be read is kept as it is.

use std::collections::{BTreeMap, HashMap};
use std::fmt;
use std::io::{self, ErrorKind};
use std::path::Path;

use haasbox_unit::SampleRate;
use haasbox_unit::playback::NameKey;

use super::Drives;
use super::probe::AudioShape;
use super::problem::FolderProblem;
use crate::file::folder_of;
use crate::text;

/// The name of the file in a show's folder that keeps its files' numbers.
pub const NUMBERS_FILE: &str = "haasbox.numbers";
const HEADING: &str =
    "# The numbers by which Haasbox knows this folder's files. Keep this with them.";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Kind {
    Audio,
    Show,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Record {
    pub(super) name: String,
    /// As it was when the file was last seen.
    pub(super) shape: Option<AudioShape>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Numbers {
    pub(super) records: BTreeMap<(Kind, u32), Record>,
    /// The lines that could not be read.
    strays: Vec<String>,
}

impl Numbers {
    fn parse(text: &str) -> Self {
        let mut numbers = Self::default();
        for line in text.lines().map(str::trim) {
            match parse_record(line) {
                Some((key, record)) if !numbers.records.contains_key(&key) => {
                    numbers.records.insert(key, record);
                }
                _ if line.is_empty() || line.starts_with('#') => {}
                _ => numbers.strays.push(line.to_owned()),
            }
        }
        numbers
    }

    /// The number of each of `names`, which are all the files of `kind` that are there now.
    ///
    /// A file keeps the number that its name has. Failing that it takes, in this order, the number
    /// of a missing file whose name differs only in spelling, the number that its name begins with,
    /// and the lowest number that has never been given.
    pub(super) fn assign(&mut self, kind: Kind, names: &[&str]) -> Vec<u32> {
        let of_kind = self.records.range((kind, 0)..=(kind, u32::MAX));
        let mut known: HashMap<&str, u32> =
            of_kind.map(|(&(_, number), record)| (record.name.as_str(), number)).collect();
        let mut numbers: Vec<_> = names.iter().map(|&name| known.remove(name)).collect();
        if numbers.contains(&None) {
            let mut missing: BTreeMap<u32, String> =
                known.into_iter().map(|(name, number)| (number, name.to_owned())).collect();

            let mut spellings = HashMap::<NameKey, Vec<u32>>::new();
            for (&number, name) in missing.iter().rev() {
                spellings.entry(NameKey::of(name)).or_default().push(number);
            }
            self.assign_by(kind, names, &mut numbers, |_, name| {
                let number = spellings.get_mut(&NameKey::of(name))?.pop()?;
                missing.remove(&number).and(Some(number))
            });

            self.assign_by(kind, names, &mut numbers, |this, name| {
                let wanted = leading_number(name)?;
                let predecessor = missing.remove(&wanted);
                let is_replacement =
                    predecessor.and_then(|old| leading_number(&old)) == Some(wanted);
                (is_replacement || this.is_free(kind, wanted)).then_some(wanted)
            });

            let mut untried = 1..u32::MAX;
            self.assign_by(kind, names, &mut numbers, |this, _| {
                untried.find(|&number| this.is_free(kind, number))
            });
        }
        numbers.into_iter().flatten().collect()
    }

    /// Gives each name that has no number yet the one that `rule` finds for it, if any.
    fn assign_by(
        &mut self,
        kind: Kind,
        names: &[&str],
        numbers: &mut [Option<u32>],
        mut rule: impl FnMut(&Self, &str) -> Option<u32>,
    ) {
        for (number, &name) in numbers.iter_mut().zip(names).filter(|(number, _)| number.is_none())
        {
            *number = rule(self, name);
            if let Some(number) = *number {
                self.records.insert((kind, number), Record { name: name.into(), shape: None });
            }
        }
    }

    fn is_free(&self, kind: Kind, number: u32) -> bool {
        !self.records.contains_key(&(kind, number))
    }
}

fn parse_record(line: &str) -> Option<((Kind, u32), Record)> {
    let mut fields = line.split('\t').map(str::trim).filter(|field| !field.is_empty());
    let kind = match fields.next()?.to_ascii_lowercase().as_str() {
        "audio" => Kind::Audio,
        "show" => Kind::Show,
        _ => return None,
    };
    let (number, name) = (fields.next()?.parse().ok()?, fields.next()?.to_owned());
    Some(((kind, number), Record { name, shape: parse_shape(&fields.collect::<Vec<_>>()) }))
}

fn parse_shape(fields: &[&str]) -> Option<AudioShape> {
    let [channels, hertz, frames] = fields else { return None };
    Some(AudioShape {
        channels: channels.parse().ok()?,
        rate: SampleRate::new(hertz.parse().ok()?)?,
        frames: frames.parse().ok()?,
    })
}

/// The 12 of `audio/012 Storm.wav`.
fn leading_number(name: &str) -> Option<u32> {
    let (digits, _) = name.rsplit('/').next()?.split_once([' ', '_', '-', '.'])?;
    digits.parse().ok().filter(|number| (1..=9999).contains(number))
}

impl fmt::Display for Numbers {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{HEADING}")?;
        for ((kind, number), Record { name, shape }) in &self.records {
            let kind = if *kind == Kind::Audio { "audio" } else { "show" };
            write!(f, "{kind}\t{number}\t{name}")?;
            if let Some(AudioShape { channels, rate, frames }) = shape {
                write!(f, "\t{channels}\t{}\t{frames}", rate.hertz())?;
            }
            writeln!(f)?;
        }
        for line in &self.strays {
            writeln!(f, "{line}")?;
        }
        Ok(())
    }
}

/// The numbers in use, kept in step with their file on each drive.
#[derive(Default)]
pub(super) struct NumbersFile {
    pub(super) numbers: Numbers,
    /// What the file held when it was last read, if there was one.
    stored: Option<Numbers>,
    /// A file that cannot be read must not be saved over.
    is_unreadable: bool,
}

impl NumbersFile {
    /// Takes in any change that the user, or another unit on the same folder, has made to the file.
    pub(super) fn reload(&mut self, drives: &Drives) -> Vec<FolderProblem> {
        let mut paths = drives.ready().map(|root| root.join(NUMBERS_FILE));
        let stored = paths.find(|path| path.symlink_metadata().is_ok()).map(|path| read(&path));
        self.is_unreadable = matches!(stored, Some(Err(_)));
        let before = self.stored.take();
        match stored {
            Some(Ok(stored)) if before.as_ref() != Some(&stored) => {
                self.numbers = self.stored.insert(stored).clone();
                return self.numbers.strays.iter().cloned().map(FolderProblem::StrayLine).collect();
            }
            Some(Ok(_)) => self.stored = before,
            Some(Err(problem)) => return vec![problem],
            None => {}
        }
        Vec::new()
    }

    /// Stores the numbers on both drives, if they have changed. A folder with no show is left alone.
    pub(super) fn save(&self, drives: &Drives) -> Vec<FolderProblem> {
        let needs_saving = match &self.stored {
            Some(stored) => *stored != self.numbers,
            None => self.numbers.records.keys().any(|&(kind, _)| kind == Kind::Show),
        };
        if self.is_unreadable || !needs_saving {
            return Vec::new();
        }
        let text = self.numbers.to_string();
        drives.ready().filter_map(|root| write(&root.join(NUMBERS_FILE), &text).err()).collect()
    }
}

fn read(path: &Path) -> Result<Numbers, FolderProblem> {
    refuse_link(path)?;
    Ok(Numbers::parse(&text::read(path)?))
}

fn write(path: &Path, text: &str) -> Result<(), FolderProblem> {
    refuse_link(path)?;
    // A folder that cannot be written cannot change either, so its numbers stay the same.
    let is_read_only =
        |path: &Path| path.metadata().is_ok_and(|found| found.permissions().readonly());
    let is_folder_locked = |error: &io::Error| {
        matches!(error.kind(), ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem)
            && (!is_read_only(path) || is_read_only(folder_of(path)))
    };
    match text::replace(path, text) {
        Err(error) if !is_folder_locked(&error) => {
            Err(FolderProblem::NumbersUnwritable(path.to_owned(), error))
        }
        _ => Ok(()),
    }
}

/// The file is read and written unasked, so it must not lead out of the show's folder.
fn refuse_link(path: &Path) -> Result<(), FolderProblem> {
    if path.is_symlink() { Err(FolderProblem::NumbersAreLink(path.to_owned())) } else { Ok(()) }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Comparing each new name with each missing one would take hours at this size.
    #[test]
    fn fifty_thousand_files_keep_their_numbers_when_respelt_and_get_new_ones_when_moved() {
        let mut numbers = Numbers::default();
        let mut assign_in = |folder: &str| {
            let names: Vec<_> = (0..50_000).map(|take| format!("{folder}/t{take}.wav")).collect();
            numbers.assign(Kind::Audio, &names.iter().map(String::as_str).collect::<Vec<_>>())
        };
        assert!(assign_in("act").into_iter().eq(1..=50_000));
        assert!(assign_in("ACT").into_iter().eq(1..=50_000));
        assert!(assign_in("scene").into_iter().eq(50_001..=100_000));
    }
}
