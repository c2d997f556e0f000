//! File names that match however they were typed.

use std::fmt;
use std::hash::{DefaultHasher, Hasher};

use arrayvec::ArrayString;
use unicode_normalization::UnicodeNormalization;

/// What somebody calls a file: with or without its folder and extension, in any letter case and
/// Unicode form. It is only ever looked up in a [`Directory`](super::Directory), never opened as a
/// path, so it cannot lead out of the show's folder.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FileName {
    text: ArrayString<{ Self::LONGEST }>,
    /// The key is worked out beforehand, since normalising may allocate and the audio thread looks
    /// names up.
    key: NameKey,
}

impl FileName {
    /// The longest name, in bytes of UTF-8.
    pub const LONGEST: usize = 255;

    /// Makes a name, unless `text` is blank or too long. The audio thread must not call this.
    pub fn new(text: &str) -> Option<Self> {
        let name = Self { text: ArrayString::from(text).ok()?, key: NameKey::of(text) };
        (!text.trim().is_empty()).then_some(name)
    }

    /// The name as it was given.
    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// Whether `other` differs at most in letter case, Unicode form and the kind of slash.
    pub fn is_spelling_of(&self, other: &str) -> bool {
        self.key == NameKey::of(other)
    }

    pub(super) fn key(&self) -> NameKey {
        self.key
    }
}

impl fmt::Display for FileName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.text.fmt(f)
    }
}

/// A hash of a name that is the same for all of its spellings, so that names can be indexed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NameKey(u64);

impl NameKey {
    /// The key of `name`. The audio thread must not call this, since normalising may allocate.
    pub fn of(name: &str) -> Self {
        // Going by way of capitals makes ß match SS, and ς match σ.
        let letters = name.trim().nfkd().flat_map(char::to_uppercase).flat_map(char::to_lowercase);
        let mut hasher = DefaultHasher::new();
        for letter in letters {
            hasher.write_u32(if letter == '\\' { '/' } else { letter }.into());
        }
        Self(hasher.finish())
    }
}
