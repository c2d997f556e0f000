//! Collects one command's words.

use std::fmt::{Display, Write};

/// Where a value stands. Those in a list share one unit, which comes after the last.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Place {
    #[default]
    Alone,
    InList,
    EndOfList,
}

#[derive(Default)]
pub(super) struct Writer {
    text: String,
    pub(super) place: Place,
}

impl Writer {
    pub(super) fn word(&mut self, word: impl Display) {
        write!(self.text, "{word} ").expect("a string has room");
    }

    /// The first of the `|`-separated `choices`, unless it is empty.
    pub(super) fn keyword(&mut self, choices: &str) {
        if let Some(word) = choices.split('|').next().filter(|word| !word.is_empty()) {
            self.word(word);
        }
    }

    pub(super) fn quantity(&mut self, number: impl Display, unit: &str) {
        self.word(number);
        if self.place != Place::InList {
            self.word(unit);
        }
    }

    pub(super) fn finish(mut self) -> String {
        self.text.pop();
        self.text
    }
}
