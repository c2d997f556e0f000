//! A cursor over one command's words, which remembers the furthest that any rule has got.

use super::error::{Expected, Failure, WordsError};

/// Word processors and web pages turn a hyphen into any of these.
pub(super) const DASHES: [char; 5] = ['-', '−', '–', '‐', '‑'];

pub(super) struct Reader<'a> {
    text: &'a str,
    /// What is still to be read. It never begins with a space.
    rest: &'a str,
    failure: Failure,
    /// Whether this is within a list, where commas part values and values share a unit.
    pub(super) in_list: bool,
}

/// Other ways to write a keyword, wherever it stands.
fn synonyms(keyword: &str) -> &'static [&'static str] {
    match keyword {
        "input" => &["inputs", "in"],
        "output" => &["outputs", "out"],
        "crosspoint" => &["cross point", "cross points", "xp"],
        "group" => &["groups", "submaster", "submasters"],
        "line" => &["lines"],
        "level" => &["gain", "volume"],
        _ => &[],
    }
}

/// What follows `phrase` in `text`. Its words may be in any case, and joined by a dash or nothing.
fn after<'a>(text: &'a str, phrase: &str) -> Option<&'a str> {
    let mut rest = text;
    for wanted in phrase.bytes() {
        if wanted == b' ' {
            rest = rest.trim_start_matches(|c: char| c.is_whitespace() || DASHES.contains(&c));
        } else if rest.as_bytes().first()?.eq_ignore_ascii_case(&wanted) {
            rest = rest.get(1..)?;
        } else {
            return None;
        }
    }
    let runs_on = |kind: fn(char) -> bool| phrase.ends_with(kind) && rest.starts_with(kind);
    (!runs_on(char::is_alphabetic) && !runs_on(char::is_numeric)).then_some(rest)
}

impl<'a> Reader<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        let text = text.trim();
        Self { text, rest: text, failure: Failure::default(), in_list: false }
    }

    pub(super) fn rest(&self) -> &'a str {
        self.rest
    }

    /// Takes `length` bytes, and the spaces after them.
    pub(super) fn advance(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest.trim_start();
        taken
    }

    /// Takes the run of characters that `belongs`, unless it is empty.
    pub(super) fn run(&mut self, belongs: impl Fn(char) -> bool) -> Option<&'a str> {
        let length = self.rest.find(|c| !belongs(c)).unwrap_or(self.rest.len());
        (length > 0).then(|| self.advance(length))
    }

    /// Takes one of the `|`-separated `choices` if it is next, and never offers it in an error.
    pub(super) fn skip(&mut self, choices: &str) -> bool {
        let rest = choices.split('|').filter(|choice| !choice.is_empty()).find_map(|choice| {
            let others = synonyms(choice).iter();
            after(self.rest, choice).or_else(|| others.filter_map(|s| after(self.rest, s)).next())
        });
        rest.map(|rest| self.rest = rest.trim_start()).is_some()
    }

    /// Takes one of the `|`-separated `choices` if it is next.
    pub(super) fn take(&mut self, choices: &'static str) -> bool {
        let found = self.skip(choices);
        if !found {
            self.failure.expect(self.position(), Expected::Keyword(choices));
        }
        found
    }

    /// As [`Reader::take`], but fails without one, unless a choice is empty.
    pub(super) fn keyword(&mut self, choices: &'static str) -> Option<()> {
        (self.take(choices) || choices.starts_with('|') || choices.ends_with('|')).then_some(())
    }

    /// Reads something that is called `what` in an error, and stays put if it is not there.
    pub(super) fn value<T>(
        &mut self,
        what: &'static str,
        read: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<T> {
        let value = self.attempt(read);
        if value.is_none() {
            self.failure.expect(self.position(), Expected::Value(what));
        }
        value
    }

    /// Stays put if `read` fails.
    pub(super) fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let start = self.rest;
        let value = read(self);
        if value.is_none() {
            self.rest = start;
        }
        value
    }

    /// Stays put whatever `read` finds.
    pub(super) fn peek<T>(&self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        read(&mut Self::new(self.rest))
    }

    /// The first of the `rules` that read furthest.
    pub(super) fn longest<T>(&mut self, rules: &[fn(&mut Self) -> Option<T>]) -> Option<T> {
        let (start, mut end, mut best) = (self.rest, self.rest, None);
        for rule in rules {
            self.rest = start;
            let value = rule(self);
            if value.is_some() && (best.is_none() || self.rest.len() < end.len()) {
                (best, end) = (value, self.rest);
                if end.is_empty() {
                    break;
                }
            }
        }
        self.rest = end;
        best
    }

    /// Fails, because what has just been read is of the right kind but cannot be used.
    pub(super) fn reject<T>(&mut self, reason: impl Into<String>) -> Option<T> {
        self.failure.reject(self.position(), reason.into());
        None
    }

    /// Whether nothing but a comment is left.
    pub(super) fn end(&mut self) -> bool {
        let ended = |reader: &mut Self| reader.rest.chars().next().is_none_or(|c| c == '#');
        self.value("nothing more", |reader| ended(reader).then_some(())).is_some()
    }

    pub(super) fn into_error(self) -> WordsError {
        self.failure.explain(self.text)
    }

    fn position(&self) -> usize {
        self.text.len() - self.rest.len()
    }
}
