//! Why the unit did not carry out a command.

use crate::eq::BandError;
use crate::{Channel, Decibels, Group};

/// The reason for which a command changed nothing, with the remedy where there is one.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[allow(missing_docs, reason = "each variant's message says what it is")]
pub enum Refusal {
    #[error("the level can be at most {} dB", .0.0)]
    LevelTooHigh(Decibels),
    #[error("{0}")]
    OutOfRange(&'static str),
    #[error(transparent)]
    Band(#[from] BandError),
    #[error("tracking is off for input {0}; enable it first")]
    TrackingOff(Channel),
    #[error("the open show has no image definition with tracking number {0}")]
    NoSuchImage(u32),
    #[error(transparent)]
    Show(crate::show::ShowRefusal),
    #[error("group {group} already follows controller {controller}; release that first")]
    GroupHasController { group: Group, controller: u8 },
    #[error("a group ID needs an individual device ID to be set first")]
    NoIndividualId,
    #[error("too many fades are waiting to send their completion notices")]
    TooManyReceipts,
    #[error("playback is switched off in the trigger enables")]
    PlaybackDisabled,
    #[error("no command erases audio or show files; delete them from the folder yourself")]
    FilesAreKept,
}
