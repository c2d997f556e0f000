//! Thirty-two group faders, each of which offsets its members' levels.
//!
//! A TiMax group and an AudioBox submaster are the same fader. They differ in one thing: a level
//! that was set as a submaster step never lifts a path above unity.

mod apply;
mod behaviour;
mod command;

pub use command::{GroupCommand, Sensitivity};
use haasbox_dsp::ramp::{GainRamp, GainTable};

use crate::level::decibels_of;
use crate::{Command, Decibels, Fade, Gain, Group, Level, Set, Strips, Time};

/// Some of the groups.
pub type GroupSet = Set<{ Group::COUNT }>;

/// The group faders and their buttons.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Groups {
    /// The faders.
    pub faders: [GroupFader; Group::COUNT],
    /// The groups that mute their members.
    pub muted: GroupSet,
    /// The groups that solo their members.
    pub soloed: GroupSet,
}

/// One group's level.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GroupFader {
    /// The gain that it gives its members.
    pub level: GainRamp,
    /// The submaster step that set the level, if one did.
    pub step: Option<u8>,
}

/// Who is in which group, and what drives it: the part that SAVE SETTINGS keeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct GroupSetup {
    /// Each group's members.
    pub members: [Strips; Group::COUNT],
    /// The MIDI controller that each group follows.
    pub controllers: [Option<u8>; Group::COUNT],
    /// How far a submaster step moves the level.
    pub sensitivity: Sensitivity,
    /// The submaster step that is 0 dB.
    pub zero: u8,
}

impl Default for Groups {
    fn default() -> Self {
        let unity = GroupFader { level: GainRamp::steady(Gain::UNITY), step: None };
        Self { faders: [unity; Group::COUNT], muted: Set::NONE, soloed: Set::NONE }
    }
}

impl Groups {
    /// Where a group's fader is at `now`.
    pub fn gain(&self, group: Group, now: Time) -> Gain {
        self.faders[group.index()].level.at(now, &GainTable::SQUARE)
    }

    pub(crate) fn stop_ramps(&mut self, now: Time) {
        for group in Group::all() {
            if self.faders[group.index()].level.end() > now {
                let (gain, fader) = (self.gain(group, now), &mut self.faders[group.index()]);
                // The fader has stopped short of its step. But a boost must still count as a
                // submaster's.
                fader.step = fader.step.filter(|_| gain > Gain::UNITY);
                fader.level = GainRamp::steady(gain);
            }
        }
    }

    pub(crate) fn describe(&self, commands: &mut Vec<Command>) {
        for (group, fader) in Group::all().zip(&self.faders) {
            let level = fader.step.map_or(decibels_of(fader.level.target()).into(), Level::Step);
            if level != Level::UNITY {
                let (groups, fade) = (group.into(), Fade::NONE);
                commands.push(GroupCommand::Level { groups, level, fade }.into());
            }
        }
        if !self.muted.is_empty() {
            commands.push(GroupCommand::Mute { groups: self.muted, on: true }.into());
        }
        if !self.soloed.is_empty() {
            commands.push(GroupCommand::Solo { groups: self.soloed, on: true }.into());
        }
    }
}

impl GroupSetup {
    /// The factory's set-up.
    pub const DEFAULT: Self = Self {
        members: [Strips::NONE; Group::COUNT],
        controllers: [None; Group::COUNT],
        sensitivity: Sensitivity::EveryStep,
        zero: 0x40,
    };

    /// Everything that is in any of `groups`.
    pub fn members_of(&self, groups: GroupSet) -> Strips {
        let mut strips = Strips::NONE;
        for group in groups.iter() {
            strips.set(self.members[group.index()], true);
        }
        strips
    }

    /// The group that follows a MIDI controller.
    pub fn group_of(&self, controller: u8) -> Option<Group> {
        Group::all().find(|group| self.controllers[group.index()] == Some(controller))
    }

    /// What a submaster step means: whole notches of 0.75 dB from the zero step.
    pub fn decibels(&self, step: u8) -> Decibels {
        let steps = i16::from(step) - i16::from(self.zero);
        let notches = match self.sensitivity {
            Sensitivity::EveryFourSteps => steps / 4,
            Sensitivity::EveryTwoSteps => steps / 2,
            Sensitivity::EveryStep => steps,
            Sensitivity::TwiceEveryStep => steps * 2,
        };
        Decibels(f32::from(notches.clamp(-128, 127)) * 0.75)
    }

    /// Adds the commands that turn `before` into this set-up.
    pub(crate) fn describe(&self, before: &Self, commands: &mut Vec<Command>) {
        let mut push = |command: GroupCommand| commands.push(command.into());
        for (group, &members) in Group::all().zip(&self.members) {
            if members != before.members[group.index()] {
                push(GroupCommand::Members { groups: group.into(), members });
            }
        }
        if self.controllers != before.controllers {
            for &controller in before.controllers.iter().flatten() {
                push(GroupCommand::Controller { controller, group: None });
            }
            for (group, controller) in Group::all().zip(self.controllers) {
                if let Some(controller) = controller {
                    push(GroupCommand::Controller { controller, group: Some(group) });
                }
            }
        }
        if self.sensitivity != before.sensitivity {
            push(GroupCommand::Sensitivity(self.sensitivity));
        }
        if self.zero != before.zero {
            push(GroupCommand::Zero(self.zero));
        }
    }
}
