//! What the show controller has to tell the world, and why it may refuse a command.

use std::fmt;

use super::{CueNumber, ListNumber, PathNumber, ShowRef};
use crate::clock::Timecode;
use crate::{Channel, Refusal};

/// Something that has happened in the show.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ShowEvent {
    /// A show was opened, with this file number, or closed, with 0.
    Opened(u32),
    /// A cue of this list has gone.
    CueFired(CueNumber, ListNumber),
    /// A cue was held or ended before its time.
    CueStopped(CueNumber),
    /// The cue clock was stopped.
    CueClockStopped,
    /// An input moved to the image definition with this tracking number.
    ImageRecalled(Channel, u32),
    /// Incoming timecode has located here.
    TimecodeLocated(Timecode),
    /// Incoming timecode has begun to run from here.
    TimecodeStarted(Timecode),
    /// A command asks for a show from the disk. Cue commands wait for the
    /// [`Handoff::Show`](crate::Handoff::Show) that answers.
    Wanted(WantedShow),
    /// A chase was given up: it took too long, or an edit removed its cue.
    ChaseAbandoned,
    /// Something that the show asked for was refused.
    Refused(Author, Refusal),
}

/// A show that is to be fetched from the disk.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WantedShow {
    /// The show that is wanted.
    pub show: ShowRef,
    /// A list to open in place of those that open with the show.
    pub list: Option<ListNumber>,
    /// Whether it is the default show, which need not exist.
    pub is_default: bool,
}

/// A part of a show that has actions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Author {
    /// The set-up cue.
    Setup,
    /// A cue.
    Cue(CueNumber),
    /// A macro.
    Macro(u8),
    /// No part of the show, but a command that had to wait for the show to open or be chased.
    Queue,
}

impl fmt::Display for Author {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Setup => f.write_str("the set-up cue"),
            Self::Cue(number) => write!(f, "cue {number}"),
            Self::Macro(number) => write!(f, "macro {number}"),
            Self::Queue => f.write_str("a command that waited for the show"),
        }
    }
}

/// Why the show controller did not carry out a command.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs, reason = "each variant's message says what it is")]
pub enum ShowRefusal {
    #[error("no show is open")]
    NoShow,
    #[error("there is no cue {0} in an open list and path")]
    NoSuchCue(CueNumber),
    #[error("no cue is standing by; load one, or reset the show")]
    NothingInStandby,
    #[error("the open show has no list {0}")]
    NoSuchList(ListNumber),
    #[error("list {0} is closed; open it first")]
    ListClosed(ListNumber),
    #[error("there is no path {0} in that list")]
    NoSuchPath(PathNumber),
    #[error("the open show has no macro {0}")]
    NoSuchMacro(u8),
    #[error("eight lists are open already; close one first")]
    TooManyLists,
    #[error("too many cues are running at once")]
    TooManyCues,
    #[error("too many commands are waiting for a show to open or a chase to end")]
    Busy,
    #[error("cues are switched off in the trigger enables")]
    CuesDisabled,
    #[error("cues fire each other in a loop that takes no time; put a wait in it")]
    EndlessLoop,
}

impl From<ShowRefusal> for Refusal {
    fn from(refusal: ShowRefusal) -> Self {
        Self::Show(refusal)
    }
}
