//! Plain words: every command as a person would type it, one-based and in dB, ms, s and metres.
//!
//! Projects are saved in these words, so what is accepted once keeps its meaning for ever, and what
//! is printed reads back as exactly the same command. Each area has a file of `grammar!` rules,
//! and each rule serves for both reading and printing.

mod channels;
mod clock;
mod device;
mod dialect;
mod eq;
mod error;
mod forms;
mod grammar;
mod group;
pub mod hex;
mod image;
mod lists;
mod master;
mod mixer;
mod playback;
mod quantities;
mod query;
mod reader;
mod reverb;
mod show;
mod stage;
mod text;
mod time;
mod writer;

use std::fmt;

use haasbox_unit::clock::ClockCommand;
use haasbox_unit::playback::PlaybackCommand;
use haasbox_unit::show::ShowCommand;
use haasbox_unit::{Command, Time};

pub(crate) use dialect::PlainWords;
pub use error::WordsError;
use grammar::{Term, grammar};
use reader::Reader;
pub use time::seconds;
use writer::Writer;

/// A datagram that begins with this holds plain words, and is answered in words.
pub const DATAGRAM_PREFIX: &[u8] = b"do ";

/// The most bytes of words that one message may hold. The longest command, a full modulator table,
/// is shorter. A datagram full of words would take long enough to read to hold up a stop.
const LONGEST_MESSAGE: usize = 4096;

/// A message has more words than any command needs.
#[derive(Debug, thiserror::Error)]
#[error("a command can be at most {LONGEST_MESSAGE} bytes long")]
pub(crate) struct TooLong;

/// Checks words that have come over the network.
pub(crate) fn check_length(text: &str) -> Result<(), TooLong> {
    if text.len() <= LONGEST_MESSAGE { Ok(()) } else { Err(TooLong) }
}

/// Reads one command. A `#` outside quotes begins a comment.
pub fn parse(text: &str) -> Result<Command, WordsError> {
    whole(text)
}

/// As [`parse`], without the time that it takes to say what is wrong.
pub(crate) fn try_parse(text: &str) -> Option<Command> {
    read_all(&mut Reader::new(text))
}

/// Whether `text` stops the fades, or is a command of the three areas that have the other stops.
/// Most words leave their rules at the first letter, so this is much quicker than [`parse`].
pub(crate) fn may_stop(text: &str) -> bool {
    Reader::new(text).skip("stop ramps|stop fades")
        || read_all::<ShowCommand>(&mut Reader::new(text)).is_some()
        || read_all::<PlaybackCommand>(&mut Reader::new(text)).is_some()
        || read_all::<ClockCommand>(&mut Reader::new(text)).is_some()
}

/// Reads a duration such as `1.5 s` or `250 ms`.
pub fn parse_time(text: &str) -> Result<Time, WordsError> {
    whole(text)
}

/// Prints a command on one line.
#[derive(Clone, Copy, Debug)]
pub struct Words<'a>(pub &'a Command);

impl fmt::Display for Words<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut writer = Writer::default();
        self.0.write(&mut writer);
        f.pad(&writer.finish())
    }
}

fn whole<T: Term>(text: &str) -> Result<T, WordsError> {
    let mut reader = Reader::new(text);
    read_all(&mut reader).ok_or_else(|| reader.into_error())
}

fn read_all<T: Term>(reader: &mut Reader<'_>) -> Option<T> {
    T::read(reader).filter(|_| reader.end())
}

grammar! { Command:
    [command] => Self::Mix(command),
    [command] => Self::Group(command),
    [command] => Self::Master(command),
    [command] => Self::Image(command),
    [command] => Self::Stage(command),
    [command] => Self::Eq(command),
    [command] => Self::Reverb(command),
    [command] => Self::Headphones(command),
    [command] => Self::Playback(command),
    [command] => Self::Show(command),
    [command] => Self::Clock(command),
    [command] => Self::Device(command),
    [command] => Self::Midi(command),
    ["get" query] => Self::Query(query),
}
