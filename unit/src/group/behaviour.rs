//! What each group command affects, and how long it takes.

#![deny(clippy::wildcard_enum_match_arm)]

use super::{GroupCommand, GroupSet, Groups};
use crate::value::{Behaviour, Effect, Property as P};
use crate::{Command, Group, Level, State, Time};

/// Matches the commands that never take any time.
macro_rules! instant_commands {
    () => {
        Self::Mute { .. }
            | Self::Solo { .. }
            | Self::Members { .. }
            | Self::Join { .. }
            | Self::Leave { .. }
            | Self::Controller { .. }
            | Self::Sensitivity(_)
            | Self::Zero(_)
    };
}

impl Behaviour for GroupCommand {
    fn effect(&self, state: &State) -> Effect {
        let effect = Effect::none();
        match *self {
            Self::Level { groups, fade, .. } => {
                effect.sets(&[P::GroupLevel], groups).over(fade.time)
            }
            Self::Mute { groups, .. } => effect.sets(&[P::GroupMute], groups),
            Self::Solo { groups, on } => {
                effect.sets(&[P::GroupSolo], groups).adjusts(state.mixer.solos_cancelled_by(on))
            }
            Self::Members { groups, .. } => effect.sets(&[P::GroupMembers], groups),
            Self::Join { group, .. } => effect.sets(&[P::GroupMembers], group),
            Self::Leave { group, .. } => effect.sets(&[P::GroupMembers, P::GroupLevel], group),
            Self::Controller { controller, group } => {
                let released = state.device.settings.groups.group_of(controller);
                let returned: GroupSet = released.filter(|_| group.is_none()).into_iter().collect();
                effect.sets_all(&[P::GroupControllers]).sets(&[P::GroupLevel], returned)
            }
            Self::Sensitivity(_) => {
                effect.sets_all(&[P::GroupSensitivity]).adjusts(state.groups.stepped_faders())
            }
            Self::Zero(_) => {
                effect.sets_all(&[P::GroupZero]).adjusts(state.groups.stepped_faders())
            }
        }
    }

    fn set_duration(&mut self, time: Time) {
        match self {
            Self::Level { fade, .. } => fade.time = time,
            instant_commands!() => {}
        }
    }

    fn fade_out(&self, _state: &State) -> Option<Command> {
        match *self {
            Self::Level { groups, fade, .. } => {
                Some(Self::Level { groups, level: Level::OFF, fade }.into())
            }
            instant_commands!() => None,
        }
    }
}

impl Groups {
    /// The faders that were set by step, and so move when a step comes to mean another level.
    pub(crate) fn stepped_faders(&self) -> Effect {
        let is_stepped = |group: &Group| self.faders[group.index()].step.is_some();
        Effect::none().sets(&[P::GroupLevel], Group::all().filter(is_stepped).collect::<GroupSet>())
    }
}
