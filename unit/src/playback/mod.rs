//! The 64 playback channels, and the recorder.
//!
//! Where each channel is in its file is plain data and a function of time. The signal path follows
//! it, and the disk follows the signal path, so no fault of the disk can make a channel lose its
//! place, and a state that was worked out elsewhere can be swapped in.

mod apply;
mod behaviour;
mod command;
mod directory;
mod disk;
mod name;
mod player;

pub use command::{FileRef, Loop, PlaybackCommand, Track, Transport};
pub use directory::{AudioInfo, Directory, DiskStatus, Entry, Listing};
pub use disk::{Disk, Page, PageRequest};
pub use name::{FileName, NameKey};
pub use player::{KnownFile, Player};

pub use crate::released::playback::*;
use crate::{CHANNELS, Channel, Channels, Command, Time};

/// Tracks that can wait in all the queues together.
const QUEUE_CAPACITY: usize = 1024;

/// What the players and the recorder are doing.
#[derive(Debug, PartialEq)]
pub struct Playback {
    /// What is loaded on each channel.
    players: Vec<Option<Player>>,
    /// Every channel's queue, oldest first.
    queue: Vec<(Channel, Player)>,
    /// The earliest [`Player::ends_at`].
    next_end: Option<Time>,
    /// The channels that ALL_OFF paused.
    held: Channels,
    /// The file that the transport plays.
    pub song: Option<FileRef>,
    /// Since when the outputs are being recorded.
    pub recording: Option<Time>,
}

/// Something that has gone wrong with playback.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "fields are named for what they hold")]
pub enum PlaybackFault {
    /// The disk has no such file, or none that can be read. The channel runs on in silence.
    Missing { channel: Channel, file: FileRef },
    /// These channels have come to a part of their files that could not be read.
    Unreadable(Channels),
    /// The disk has not kept up with these.
    Late(Channels),
}

impl Default for Playback {
    fn default() -> Self {
        Self {
            players: vec![None; CHANNELS],
            queue: Vec::with_capacity(QUEUE_CAPACITY),
            next_end: None,
            held: Channels::NONE,
            song: None,
            recording: None,
        }
    }
}

impl Playback {
    /// What is loaded on a channel. A channel is empty again once its last track has ended.
    pub fn player(&self, channel: Channel) -> Option<&Player> {
        self.players[channel.index()].as_ref()
    }

    /// The channels that are running.
    pub fn playing(&self) -> Channels {
        self.loaded().filter(|(_, player)| player.is_playing()).map(|(at, _)| at).collect()
    }

    /// The tracks that wait on every channel, oldest first.
    pub fn queued(&self) -> impl Iterator<Item = (Channel, &Player)> {
        self.queue.iter().map(|(channel, player)| (*channel, player))
    }

    /// When a track will next end; `None` if all that still play would do so for ever.
    pub fn next_end(&self) -> Option<Time> {
        self.next_end
    }

    pub(crate) fn loaded(&self) -> impl Iterator<Item = (Channel, &Player)> {
        Channel::all().filter_map(|channel| Some((channel, self.player(channel)?)))
    }

    pub(crate) fn copy_from(&mut self, other: &Self) {
        let Self { players, queue, next_end, held, song, recording } = other;
        self.players.copy_from_slice(players);
        self.queue.clone_from(queue);
        (self.next_end, self.held, self.song, self.recording) =
            (*next_end, *held, *song, *recording);
    }

    /// Moves to another clock: the players will be at `to` where they were at `from`.
    pub(crate) fn retime(&mut self, from: Time, to: Time) {
        for player in self.players.iter_mut().flatten() {
            player.cold_until = Time::ZERO;
            if player.is_playing() && from != to {
                player.retime(from, to);
            }
        }
        self.find_next_end();
    }

    fn find_next_end(&mut self) {
        self.next_end = self.players.iter().flatten().filter_map(Player::ends_at).min();
    }

    /// Every channel comes back paused where it is: opening a project must not start a sound.
    pub(crate) fn describe(&self, now: Time, commands: &mut Vec<Command>) {
        if let Some(song) = self.song {
            commands.push(PlaybackCommand::Song(song).into());
            commands.push(PlaybackCommand::Unload(Channels::ALL).into());
        }
        for (channel, player) in self.loaded() {
            commands.push(PlaybackCommand::Load { channel, track: player.remainder(now) }.into());
        }
        for (channel, player) in self.queued() {
            commands.push(PlaybackCommand::Queue { channel, track: player.track }.into());
        }
    }
}
