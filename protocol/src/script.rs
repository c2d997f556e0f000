//! Scripts: one event a line, as seconds, a source and a payload.
//!
//! ```text
//! 0.5    midi1  F0 7F 7F 02 10 01 F7
//! 1      do     crosspoint 1 4 delay 12.5 ms over 2 s   # a comment
//! ```

use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use haasbox_unit::{Command, Time};

use crate::words::hex::{self, Hex, HexError};
use crate::words::{self, Words, WordsError};
use crate::{Printable, Wire};

/// The source whose payload is plain words.
const DO: &str = "do";

/// What a line holds after its time.
#[derive(Clone, Debug, PartialEq)]
pub enum Payload {
    /// Plain words. The command is boxed so that a long script stays small.
    Do(Box<Command>),
    /// One datagram, or more of a MIDI stream.
    Raw(Wire, Vec<u8>),
}

/// One event.
#[derive(Clone, Debug, PartialEq)]
pub struct Line {
    /// When it happens.
    pub time: Time,
    /// What happens.
    pub payload: Payload,
}

/// Why a script, a line or a payload cannot be read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(transparent)]
pub struct ScriptError(Problem);

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
enum Problem {
    #[error(transparent)]
    Words(WordsError),
    #[error(transparent)]
    Hex(HexError),
    #[error("a line begins with its seconds: {0}")]
    Time(WordsError),
    #[error(
        "after the time comes \"{DO}\" for words, or one of {} for hex, not {:?}",
        Wire::ALL.map(Wire::name).join(", "),
        .0
    )]
    Source(String),
    #[error(transparent)]
    Lines(FaultyLines),
    #[error("{0}")]
    Unreadable(String),
}

/// The first few lines of a file that cannot be read, by their numbers.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
struct FaultyLines {
    path: PathBuf,
    faults: Vec<(usize, ScriptError)>,
    has_more: bool,
}

impl fmt::Display for FaultyLines {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (path, mut separator) = (Printable(self.path.display()), "");
        for (number, error) in &self.faults {
            write!(f, "{separator}{path}, line {number}: {error}")?;
            separator = "\n";
        }
        if self.has_more { f.write_str("\nand more") } else { Ok(()) }
    }
}

impl ScriptError {
    /// The error of a script whose file gave no text, for this reason.
    pub fn of(reason: impl std::error::Error) -> Self {
        Self(Problem::Unreadable(reason.to_string()))
    }
}

/// The first word, and what follows it.
fn first_word(text: &str) -> (&str, &str) {
    let text = text.trim();
    text.split_once(char::is_whitespace).unwrap_or((text, ""))
}

fn wire_named(name: &str) -> Option<Wire> {
    Wire::ALL.into_iter().find(|wire| wire.name().eq_ignore_ascii_case(name))
}

/// Reads a raw source and hex, or plain words with or without `do` before them.
impl FromStr for Payload {
    type Err = ScriptError;

    fn from_str(text: &str) -> Result<Self, ScriptError> {
        let (source, rest) = first_word(text);
        let Some(wire) = wire_named(source) else {
            let words = if source.eq_ignore_ascii_case(DO) { rest } else { text };
            let command = words::parse(words).map_err(Problem::Words).map_err(ScriptError)?;
            return Ok(Self::Do(Box::new(command)));
        };
        let digits = rest.split_once('#').map_or(rest, |(digits, _)| digits);
        Ok(Self::Raw(wire, hex::parse(digits).map_err(Problem::Hex).map_err(ScriptError)?))
    }
}

/// Prints a raw source and hex, or plain words without `do`.
impl fmt::Display for Payload {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Do(command) => write!(f, "{}", Words(command)),
            Self::Raw(wire, bytes) => write!(f, "{wire} {}", Hex(bytes)),
        }
    }
}

impl FromStr for Line {
    type Err = ScriptError;

    fn from_str(text: &str) -> Result<Self, ScriptError> {
        let (time, payload) = first_word(text);
        let time = words::parse_time(time).map_err(Problem::Time).map_err(ScriptError)?;
        let (source, _) = first_word(payload);
        if wire_named(source).is_none() && !source.eq_ignore_ascii_case(DO) {
            return Err(ScriptError(Problem::Source(source.into())));
        }
        Ok(Self { time, payload: payload.parse()? })
    }
}

impl fmt::Display for Line {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:<13} ", words::seconds(self.time))?;
        match &self.payload {
            Payload::Do(command) => write!(f, "{DO:<6} {}", Words(command)),
            Payload::Raw(wire, bytes) => write!(f, "{wire:<6} {}", Hex(bytes)),
        }
    }
}

/// The events in the text of the script at `path`, with their line numbers, in order of time and then of line.
///
/// # Errors
/// If any line cannot be read. The message names the file and the first few such lines.
pub fn parse(path: &Path, text: &str) -> Result<Vec<(usize, Line)>, ScriptError> {
    const MOST_FAULTS: usize = 10;
    let is_event = |text: &str| text.trim_start().starts_with(|c| c != '#');
    let (mut lines, mut faults, mut has_more) = (Vec::new(), Vec::new(), false);
    for (number, text) in (1..).zip(text.lines()).filter(|(_, text)| is_event(text)) {
        match text.parse::<Line>() {
            Ok(line) => lines.push((number, line)),
            Err(_) if faults.len() == MOST_FAULTS => {
                has_more = true;
                break;
            }
            Err(error) => faults.push((number, error)),
        }
    }
    if !faults.is_empty() {
        let path = path.to_owned();
        return Err(ScriptError(Problem::Lines(FaultyLines { path, faults, has_more })));
    }
    lines.sort_by_key(|(_, line)| line.time);
    Ok(lines)
}
