//! What can be asked of the players.

use std::fmt;

use super::FileName;
use crate::{Channel, Channels, Time};

/// Something for the players to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "fields are named for what they hold")]
pub enum PlaybackCommand {
    /// Makes a track ready, in place of what was loaded and queued. A file with several channels
    /// takes the channels that follow too.
    Load { channel: Channel, track: Track },
    /// Loads a track and starts it.
    Go { channel: Channel, track: Track },
    /// Adds a track to follow the channel's last without a gap. An empty channel loads it.
    Queue { channel: Channel, track: Track },
    /// Starts those that are loaded or paused, all on one sample. This is GO SET too.
    Resume(Channels),
    /// Holds these channels where they are.
    Pause(Channels),
    /// Empties these channels, and their queues.
    Unload(Channels),
    /// Lets these channels, and the other channels of their files, play on past their loops.
    StopLooping(Channels),
    /// Pauses every channel, and remembers which were playing.
    AllOff,
    /// Starts the channels that [`PlaybackCommand::AllOff`] paused.
    Restore,
    /// Loads a file on channel 1 for [`Transport::Play`], which will load it again once it has
    /// ended. MIDI's song n is file n + 1.
    Song(FileRef),
    /// A key of the MIDI Machine Control transport.
    Transport(Transport),
}

impl PlaybackCommand {
    /// The file that it names, if any.
    pub fn file(&self) -> Option<FileRef> {
        self.track().map(|(_, track)| track.file)
    }

    /// The track that it loads or queues, if any, and on which channel.
    pub(crate) fn track(&self) -> Option<(Channel, Track)> {
        match *self {
            Self::Load { channel, track }
            | Self::Go { channel, track }
            | Self::Queue { channel, track } => Some((channel, track)),
            Self::Song(file) => Some((Channel::FIRST, Track::whole(file))),
            _ => None,
        }
    }
}

/// The keys that work all the players at once, and the recorder.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Transport {
    /// Starts every loaded channel.
    Play,
    /// Pauses every channel.
    Pause,
    /// Takes every channel back to the start of its track, and ends the recording.
    Stop,
    /// Begins to record the outputs to a new file.
    Record,
    /// Ends the recording, and lets the players run on.
    EndRecord,
}

/// An audio file on the disk.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileRef {
    /// The file with this number in the directory.
    Number(u32),
    /// The file of this name.
    Name(FileName),
}

impl fmt::Display for FileRef {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => write!(f, "file {number}"),
            Self::Name(name) => write!(f, "\"{name}\""),
        }
    }
}

/// A file, and which part of it to play. Times count from the file's beginning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Track {
    /// The file.
    pub file: FileRef,
    /// The one channel of the file to play, or `None` for all.
    pub only: Option<Channel>,
    /// Where to begin.
    pub start: Time,
    /// Where to end, if before the file does.
    pub stop: Option<Time>,
    /// A part to play more than once.
    pub repeat: Option<Loop>,
}

impl Track {
    /// The step in which a TiMax locates audio: 256 samples at 48 kHz.
    pub const BLOCK: Time = Time::from_units(256, 48_000);

    /// All of a file, once.
    pub const fn whole(file: FileRef) -> Self {
        Self { file, only: None, start: Time::ZERO, stop: None, repeat: None }
    }
}

/// A jump back in a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Loop {
    /// Where the loop begins, and the jump lands: a TiMax's `loopTo`.
    pub start: Time,
    /// Where it ends, and the jump is made: a TiMax's `loopFrom`. `None` is the end of the track.
    pub end: Option<Time>,
    /// How often the jump is made, or `None` for ever.
    pub jumps: Option<u32>,
    /// How long the sound before the jump takes to give way to the sound after it.
    pub crossfade: Time,
}

impl Loop {
    /// The shortest loop.
    pub const SHORTEST: Time = Time::from_millis(5);
    /// The longest crossfade.
    pub const LONGEST_CROSSFADE: Time = Time::from_millis(1000);
}
