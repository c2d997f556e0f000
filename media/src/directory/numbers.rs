//! `haasbox.numbers`: every file that the folder has had, so that no number is ever given twice.
//!
//! A line holds a kind, a number and a name, and for audio its channels, rate and frames, with
//! tabs between them. A line that cannot be read is kept as it is.

use std::collections::{BTreeMap, HashMap};
use std::fmt::{self, Write};
use std::path::Path;

use haasbox_unit::playback::FileName;

use crate::text;

pub(super) const FILE: &str = "haasbox.numbers";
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
    /// Channels, hertz and frames, as they last were.
    pub(super) shape: Option<[u64; 3]>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Numbers {
    pub(super) records: BTreeMap<(Kind, u32), Record>,
    /// The lines that could not be read.
    pub(super) strays: Vec<String>,
}

impl Numbers {
    pub(super) fn read(path: &Path) -> Result<Self, text::TextError> {
        let mut numbers = Self::default();
        for line in text::read(path)?.lines().map(str::trim) {
            match parse(line) {
                Some((key, record)) if !numbers.records.contains_key(&key) => {
                    numbers.records.insert(key, record);
                }
                _ if line.is_empty() || line.starts_with('#') => {}
                _ => numbers.strays.push(line.to_owned()),
            }
        }
        Ok(numbers)
    }

    /// The number of each of `names`, which are all the files of `kind` that are there now.
    pub(super) fn assign(&mut self, kind: Kind, names: &[&str]) -> Vec<u32> {
        let of_kind = self.records.iter().filter(|((other, _), _)| *other == kind);
        let mut absent: HashMap<String, u32> =
            of_kind.map(|(&(_, number), record)| (record.name.clone(), number)).collect();
        let mut numbers: Vec<_> = names.iter().map(|&name| absent.remove(name)).collect();
        // In turn: the same name as another system spells it, the number that a name begins with,
        // and the lowest number that has never been given.
        let mut lowest = 1;
        for rule in 0..3 {
            for (number, &name) in numbers.iter_mut().zip(names).filter(|(n, _)| n.is_none()) {
                let is_free = |number| !self.records.contains_key(&(kind, number));
                *number = match rule {
                    0 => FileName::new(name).and_then(|name| {
                        let same = absent.iter().filter(|(old, _)| name.is_spelling_of(old));
                        same.map(|(_, &number)| number).min()
                    }),
                    1 => leading_number(name).filter(|&wanted| {
                        let is_replaced = |(old, &number): (&String, &u32)| {
                            number == wanted && leading_number(old) == Some(wanted)
                        };
                        is_free(wanted) || absent.iter().any(is_replaced)
                    }),
                    _ => (lowest..u32::MAX).find(|&n| is_free(n)).inspect(|&n| lowest = n),
                };
                if let Some(number) = *number {
                    absent.retain(|_, other| *other != number);
                    self.records.insert((kind, number), Record { name: name.into(), shape: None });
                }
            }
        }
        numbers.into_iter().flatten().collect()
    }
}

fn parse(line: &str) -> Option<((Kind, u32), Record)> {
    let mut fields = line.split('\t').map(str::trim).filter(|field| !field.is_empty());
    let kind = match fields.next()?.to_ascii_lowercase().as_str() {
        "audio" => Kind::Audio,
        "show" => Kind::Show,
        _ => return None,
    };
    let (number, name) = (fields.next()?.parse().ok()?, fields.next()?.to_owned());
    let shape: Option<Vec<u64>> = fields.map(|field| field.parse().ok()).collect();
    Some(((kind, number), Record { name, shape: shape.and_then(|shape| shape.try_into().ok()) }))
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
            shape.iter().flatten().try_for_each(|field| write!(f, "\t{field}"))?;
            f.write_char('\n')?;
        }
        self.strays.iter().try_for_each(|line| writeln!(f, "{line}"))
    }
}
