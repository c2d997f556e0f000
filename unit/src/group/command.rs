//! What can be done to the groups.

use super::GroupSet;
use crate::{Fade, Group, Level, Strips};

/// A change to the groups.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs, reason = "fields are named for what they hold")]
pub enum GroupCommand {
    /// Sets the faders of some groups.
    Level { groups: GroupSet, level: Level, fade: Fade },
    /// Mutes the members of some groups, apart from their own mutes.
    Mute { groups: GroupSet, on: bool },
    /// Solos the members of some groups, apart from their own solos.
    Solo { groups: GroupSet, on: bool },
    /// Replaces the members of some groups.
    Members { groups: GroupSet, members: Strips },
    /// Adds members to a group.
    Join { group: Group, strips: Strips },
    /// Takes members out of a group and, as an AudioBox does, returns its fader to 0 dB.
    Leave { group: Group, strips: Strips },
    /// Makes a MIDI controller drive a group, or releases it and returns its group to 0 dB.
    Controller { controller: u8, group: Option<Group> },
    /// Sets how far a submaster step moves the level.
    Sensitivity(Sensitivity),
    /// Sets the submaster step that is 0 dB.
    Zero(u8),
}

/// How often submaster steps move the level by 0.75 dB.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names say it")]
pub enum Sensitivity {
    EveryFourSteps,
    EveryTwoSteps,
    EveryStep,
    TwiceEveryStep,
}
