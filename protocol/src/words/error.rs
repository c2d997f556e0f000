//! Says where the words stopped making sense, what could have come next, and what was perhaps meant.

use crate::printable::{Printable, excerpt};

/// A longer list of what was expected is no help.
const MOST_CHOICES: usize = 24;
/// How many words before the fault are quoted, and how many characters of it.
const CONTEXT_WORDS: usize = 6;
const FOUND_CHARS: usize = 40;
/// A word can be as long as a datagram, so the words before the fault are cut off here.
const CONTEXT_CHARS: usize = 512;

/// Why some words are not a command.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct WordsError(String);

#[derive(Clone, Copy)]
pub(super) enum Expected {
    /// Any of these `|`-separated phrases.
    Keyword(&'static str),
    /// Something that is described thus.
    Value(&'static str),
}

/// What went wrong at the furthest place that any rule reached.
#[derive(Default)]
pub(super) struct Failure {
    position: usize,
    expected: Vec<Expected>,
    rejection: Option<String>,
}

impl Failure {
    pub(super) fn expect(&mut self, position: usize, expected: Expected) {
        if self.reaches(position) {
            self.expected.push(expected);
        }
    }

    pub(super) fn reject(&mut self, position: usize, reason: String) {
        if self.reaches(position) {
            self.rejection.get_or_insert(reason);
        }
    }

    fn reaches(&mut self, position: usize) -> bool {
        if position > self.position {
            (self.position, self.rejection) = (position, None);
            self.expected.clear();
        }
        position == self.position
    }

    pub(super) fn explain(self, text: &str) -> WordsError {
        let (before, rest) = text.split_at(self.position);
        if let Some(reason) = self.rejection {
            return WordsError(format!("{}: {}", context(before), Printable(reason)));
        }
        let after =
            if before.is_empty() { String::new() } else { format!(" after {}", context(before)) };
        let found: String =
            rest.chars().take_while(|c| !c.is_whitespace()).take(FOUND_CHARS).collect();
        WordsError(match self.nearest(rest) {
            Some(nearest) => format!("found {found:?}{after}; did you mean \"{nearest}\"?"),
            None if found.is_empty() => format!("expected {}{after}", self.choices()),
            None => format!("expected {}{after}, but found {found:?}", self.choices()),
        })
    }

    fn choices(&self) -> String {
        let mut choices = Vec::new();
        for expected in &self.expected {
            let choice = match *expected {
                Expected::Keyword(phrases) if phrases.starts_with('|') => continue,
                Expected::Keyword(phrases) => {
                    format!("\"{}\"", phrases.split_once('|').map_or(phrases, |(first, _)| first))
                }
                Expected::Value(what) => what.to_owned(),
            };
            if !choices.contains(&choice) {
                choices.push(choice);
            }
        }
        match choices.as_slice() {
            _ if choices.len() > MOST_CHOICES && self.position == 0 => {
                "a command such as \"input 1 level -6 dB\" or \"go\"".to_owned()
            }
            [others @ .., last] if !others.is_empty() => format!("{} or {last}", others.join(", ")),
            _ => choices.concat(),
        }
    }

    /// The expected phrase that is a slip of the fingers from how `rest` begins, or that it cuts short.
    fn nearest(&self, rest: &str) -> Option<&'static str> {
        let rest = rest.chars().take(FOUND_CHARS).collect::<String>().to_lowercase();
        let phrases = self.expected.iter().flat_map(|expected| match *expected {
            Expected::Keyword(phrases) => phrases.split('|'),
            Expected::Value(_) => "".split('|'),
        });
        let scored = phrases.filter(|phrase| phrase.len() > 1).filter_map(|phrase| {
            let words = rest.split_whitespace().take(phrase.split(' ').count());
            let typed = words.collect::<Vec<_>>().join(" ");
            let slips = strsim::osa_distance(&typed, &phrase.to_lowercase());
            let is_start = typed.len() >= 3 && phrase.starts_with(&typed);
            (slips <= phrase.len().div_ceil(4) || is_start).then_some((slips, phrase))
        });
        scored.min_by_key(|&(slips, _)| slips).map(|(_, phrase)| phrase)
    }
}

/// The last few words of `before`, in quotes.
fn context(before: &str) -> String {
    let words: Vec<_> = before.split_whitespace().collect();
    let skipped = words.len().saturating_sub(CONTEXT_WORDS);
    let quoted = excerpt(&words[skipped..].join(" "), CONTEXT_CHARS);
    format!("\"{}{quoted}\"", if skipped > 0 { "… " } else { "" })
}
