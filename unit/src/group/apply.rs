//! Carries out group commands.

use haasbox_dsp::ramp::{Curve, GainTable};

use super::{GroupCommand, GroupSet};
use crate::{Control, Fade, Group, Level, Refusal};

impl Control {
    pub(crate) fn group(&mut self, command: &GroupCommand) -> Result<(), Refusal> {
        let setup = &mut self.state.device.settings.groups;
        match *command {
            GroupCommand::Level { groups, level, fade } => {
                level.check(Level::MAX)?;
                self.fade_groups(groups, level, fade);
            }
            GroupCommand::Mute { groups, on } => self.state.groups.muted.set(groups, on),
            GroupCommand::Solo { groups, on } => {
                if on {
                    self.make_way_for_solo();
                }
                self.state.groups.soloed.set(groups, on);
            }
            GroupCommand::Members { groups, members } => {
                for group in groups.iter() {
                    setup.members[group.index()] = members;
                }
            }
            GroupCommand::Join { group, strips } => setup.members[group.index()].set(strips, true),
            GroupCommand::Leave { group, strips } => {
                setup.members[group.index()].set(strips, false);
                self.fade_groups(group.into(), Level::UNITY, Fade::NONE);
            }
            GroupCommand::Controller { controller, group } => self.assign(controller, group)?,
            GroupCommand::Sensitivity(sensitivity) => {
                setup.sensitivity = sensitivity;
                self.reread_steps();
            }
            GroupCommand::Zero(step) => {
                Level::Step(step).check(Level::MAX)?;
                setup.zero = step;
                self.reread_steps();
            }
        }
        self.changes.strips = true;
        Ok(())
    }

    pub(crate) fn fade_groups(&mut self, groups: GroupSet, level: Level, fade: Fade) {
        let (step, decibels) = match level {
            Level::Step(step) => (Some(step), self.state.device.settings.groups.decibels(step)),
            Level::Decibels(decibels) => (None, decibels),
        };
        let shape = (Curve::Square, &GainTable::SQUARE);
        for group in groups.iter() {
            let fader = &mut self.state.groups.faders[group.index()];
            fader.step = step;
            fade.start(&mut fader.level, decibels.into(), self.state.now, shape);
        }
        self.changes.strips = true;
    }

    /// Gives faders that were set by step the level that their step now means.
    pub(crate) fn reread_steps(&mut self) {
        for group in Group::all() {
            if let Some(step) = self.state.groups.faders[group.index()].step {
                self.fade_groups(group.into(), Level::Step(step), Fade::NONE);
            }
        }
        self.changes.strips = true;
    }

    fn assign(&mut self, controller: u8, group: Option<Group>) -> Result<(), Refusal> {
        let setup = &mut self.state.device.settings.groups;
        if controller > 127 {
            return Err(Refusal::OutOfRange("MIDI controllers run from 0 to 127"));
        }
        if let Some(group) = group
            && let Some(other) = setup.controllers[group.index()]
            && other != controller
        {
            return Err(Refusal::GroupHasController { group, controller: other });
        }
        let released = setup.group_of(controller);
        if let Some(released) = released {
            setup.controllers[released.index()] = None;
        }
        match (group, released) {
            (Some(group), _) => setup.controllers[group.index()] = Some(controller),
            (None, Some(released)) => self.fade_groups(released.into(), Level::UNITY, Fade::NONE),
            (None, None) => {}
        }
        Ok(())
    }
}
