//! ALL_OFF, RESTORE and RESET.

use super::runs::HoldReason;
use super::{AllOffActions, CueRef, ResetActions, ShowCommand, ShowRefusal};
use crate::clock::Motion;
use crate::eq::BandSet;
use crate::group::{GroupSet, GroupSetup};
use crate::mixer::{MixCommand, Pattern, Switch};
use crate::value::{Property, Values};
use crate::{
    Address, Channels, Command, Control, Fade, Level, Outcome, Request, Side, State, Strips,
};

/// What ALL_OFF has taken away.
#[derive(Clone, Copy, Default)]
pub(super) struct AllOffRecord {
    /// The outputs that were open, if it muted them.
    open_outputs: Option<Channels>,
    /// Those of them whose mutes nobody has set since.
    silenced: Channels,
    playback: Channels,
    generator: bool,
    /// Whether it stopped the list clocks.
    clocks: bool,
    /// The operator has carried on since, without a RESTORE.
    is_outdated: bool,
}

impl AllOffRecord {
    /// The commands that make this record on a unit that is in `state`, and leave it so. Playback
    /// and the generator are left out: a saved state has them stopped anyway.
    pub(super) fn describe(&self, state: &State, commands: &mut Vec<Command>) {
        let mute = |outputs: Channels, on| {
            let strips = Strips::on(Side::Output, outputs);
            (!outputs.is_empty()).then(|| MixCommand::Switch { strips, switch: Switch::Mute, on })
        };
        let mut actions = AllOffActions::empty();
        actions.set(AllOffActions::MUTE_OUTPUTS, self.open_outputs.is_some());
        actions.set(AllOffActions::STOP_CLOCKS, self.clocks);
        let before = self.open_outputs.map(|open| [mute(open, false), mute(!open, true)]);
        commands.extend(before.into_iter().flatten().flatten().map(Command::from));
        let own_actions = ShowCommand::AllOffActions(state.device.settings.all_off);
        let steps = [ShowCommand::AllOffActions(actions), ShowCommand::AllOff, own_actions];
        commands.extend(steps.map(Command::from));
        let open_since = !state.mixer.switched(Switch::Mute).outputs;
        commands.extend(self.open_outputs.and(mute(open_since, false)).map(Command::from));
    }
}

impl Request {
    /// Whether it is MIDI Show Control for sound, or works an output's mute in any dialect.
    fn carries_on(&self) -> bool {
        match self.command {
            Command::Show(ShowCommand::AllOff) => false,
            Command::Mix(MixCommand::Switch { strips, switch: Switch::Mute, .. })
                if !strips.outputs.is_empty() =>
            {
                true
            }
            _ => self.address.format != Address::ALL_CALL,
        }
    }
}

impl Control {
    /// As on an AudioBox, an ALL_OFF that follows another command starts a new record for RESTORE.
    pub(crate) fn outdate_all_off(&mut self, request: &Request) {
        let controller = &mut self.controller;
        // An ALL_OFF that comes during a wait is done again after it, and must keep its record.
        let is_operator = controller.depth.is_none() && controller.wait.is_none();
        if let Some(record) = &mut controller.all_off {
            record.is_outdated |= is_operator && request.carries_on();
        }
    }

    /// Carries out a request that was sent before a stop which has already acted. It does not
    /// count as carrying on after an ALL_OFF, and RESTORE leaves an output that it mutes muted.
    pub fn request_overtaken(&mut self, request: &Request, origin: crate::Origin) -> Outcome {
        let was_outdated = self.controller.all_off.is_some_and(|record| record.is_outdated);
        let outcome = self.request(request, origin);
        if let Some(record) = &mut self.controller.all_off {
            record.is_outdated &= was_outdated;
            if let (Outcome::Applied, Some(open)) = (outcome, &mut record.open_outputs)
                && let Command::Mix(MixCommand::Switch { strips, switch: Switch::Mute, on: true }) =
                    request.command
            {
                *open = *open & !strips.outputs;
            }
        }
        outcome
    }

    /// Leaves off for good what an earlier ALL_OFF took away, if the operator has carried on.
    pub(super) fn forget_outdated_all_off(&mut self) {
        if self.controller.all_off.take_if(|record| record.is_outdated).is_some() {
            for list in &mut self.controller.progress.lists {
                list.clock.started &= !list.clock.halted;
            }
        }
    }

    /// A repeated ALL_OFF adds to what the first took away, so RESTORE brings back all of it.
    pub(super) fn all_off(&mut self) {
        let actions = self.state.device.settings.all_off;
        let mut record = self.controller.all_off.unwrap_or_default();
        if actions.contains(AllOffActions::MUTE_OUTPUTS) {
            let open = !self.state.mixer.switched(Switch::Mute).outputs;
            *record.open_outputs.get_or_insert_default() |= open;
            record.silenced |= open;
            self.switch(Strips::on(Side::Output, Channels::ALL), Switch::Mute, true);
        }
        if actions.contains(AllOffActions::STOP_PLAYBACK) {
            record.playback |= self.pause_playback();
        }
        if actions.contains(AllOffActions::STOP_CLOCKS) {
            record.generator |= self.state.clocks.generator.watch.is_running();
            record.clocks = true;
            self.halt_clocks(true);
            self.run_generator(false);
        }
        if actions.contains(AllOffActions::NOTES_OFF) {
            self.send_all_notes_off();
        }
        self.controller.all_off = Some(record);
    }

    /// The outputs that are muted only because of ALL_OFF.
    pub(crate) fn silenced_outputs(&self) -> Channels {
        let silenced = self.controller.all_off.map_or(Channels::NONE, |record| record.silenced);
        silenced & self.state.mixer.switched(Switch::Mute).outputs
    }

    /// Notes that a command has set the mutes of `outputs`, which are now the mix's own.
    pub(crate) fn note_output_mutes(&mut self, outputs: Channels) {
        if let Some(record) = &mut self.controller.all_off {
            record.silenced.set(outputs, false);
        }
    }

    /// The outputs that are open, or would be but for ALL_OFF.
    pub(super) fn open_outputs(&self) -> Channels {
        !self.state.mixer.switched(Switch::Mute).outputs | self.silenced_outputs()
    }

    /// Takes ALL_OFF from a chased unit, or its absence, as when a cue has given it. `open` are the
    /// outputs that the mix now has open.
    pub(super) fn take_all_off(&mut self, chased: &Self, open: Channels) {
        self.controller.all_off = chased.controller.all_off;
        // A cue that opens an output after another cue's ALL_OFF has its way, as in a real run.
        let muted = chased.state.mixer.switched(Switch::Mute).outputs;
        let has_muted =
            chased.controller.all_off.is_some_and(|record| record.open_outputs.is_some());
        self.silence(open, if has_muted { muted } else { Channels::NONE });
    }

    /// Keeps the operator's ALL_OFF in force over a chase that has replaced `players`. If the
    /// operator has carried on since, only the outputs that were still `silenced` stay so.
    pub(super) fn keep_all_off(&mut self, open: Channels, silenced: Channels, players: Channels) {
        let Some(record) = &mut self.controller.all_off else { return };
        record.playback.set(players, false);
        let is_outdated = record.is_outdated;
        // The chase may have opened an output that the mix had muted, which ALL_OFF must cover too.
        self.silence(open, if is_outdated { silenced } else { Channels::NONE });
        if !is_outdated {
            self.all_off();
        }
    }

    /// Opens the outputs that the mix has `open`, but for those that are to be `silenced`.
    fn silence(&mut self, open: Channels, silenced: Channels) {
        if let Some(record) = &mut self.controller.all_off {
            record.open_outputs = record.open_outputs.and(Some(open));
            record.silenced = open & silenced;
        }
        let heard = open & !silenced;
        self.switch(Strips::on(Side::Output, !heard), Switch::Mute, true);
        self.switch(Strips::on(Side::Output, heard), Switch::Mute, false);
    }

    /// The record that a project keeps. Clocks that have been started again are no longer in it.
    pub(super) fn all_off_to_save(&self) -> Option<AllOffRecord> {
        let lists = &self.controller.progress.lists;
        let clocks = lists.iter().any(|list| list.is_open && list.clock.halted);
        self.controller.all_off.map(|record| AllOffRecord { clocks, ..record })
    }

    /// Stops the clocks of a project's show, if they were stopped when it was saved.
    pub(super) fn resume_all_off(&mut self) {
        if self.controller.all_off.is_some_and(|record| record.clocks) {
            self.halt_clocks(true);
        }
    }

    pub(super) fn restore(&mut self) -> Outcome {
        let Some(record) = self.controller.all_off.take() else { return Outcome::Ignored };
        if let Some(open) = record.open_outputs {
            self.switch(Strips::on(Side::Output, !open), Switch::Mute, true);
            self.switch(Strips::on(Side::Output, open), Switch::Mute, false);
        }
        self.resume_playback(record.playback);
        if record.generator {
            self.run_generator(true);
        }
        self.halt_clocks(false);
        Outcome::Applied
    }

    fn halt_clocks(&mut self, on: bool) {
        self.hold_runs(CueRef::ANY, HoldReason::ALL_OFF, on);
        for list in 0..self.controller.progress.lists.len() {
            let was_halted = std::mem::replace(&mut self.list_clock(list).halted, on);
            if was_halted != on && self.controller.progress.lists[list].is_open {
                self.refresh_clock(list, Motion::Found);
            }
        }
    }

    fn send_all_notes_off(&mut self) {
        for list in self.controller.progress.all_open_lists() {
            self.send_notes_off(list);
        }
    }

    pub(super) fn reset(&mut self) -> Result<(), ShowRefusal> {
        self.admit_restart()?;
        let actions = self.state.device.settings.reset;
        if actions.contains(ResetActions::ZERO_LEVELS) {
            self.release_from_stage(Channels::ALL);
            self.set_matrix(Pattern::Off, Level::OFF);
        }
        if actions.contains(ResetActions::CLEAR_MUTES) {
            self.switch(Strips::ALL, Switch::Mute, false);
            self.switch(Strips::ALL, Switch::Solo, false);
            (self.state.groups.muted, self.state.groups.soloed) = Default::default();
        }
        if actions.contains(ResetActions::STOP_PLAYBACK) {
            self.stop_playback();
        }
        if actions.contains(ResetActions::ZERO_GROUPS) {
            let setup = &mut self.state.device.settings.groups;
            let GroupSetup { sensitivity, zero, .. } = GroupSetup::DEFAULT;
            (setup.sensitivity, setup.zero) = (sensitivity, zero);
            self.fade_groups(GroupSet::ALL, Level::UNITY, Fade::NONE);
        }
        if actions.contains(ResetActions::CLEAR_DELAYS) {
            self.zero_delays(true);
        }
        if actions.contains(ResetActions::CLEAR_EQ) {
            self.change_eq(Strips::ALL, |eq| eq.active = BandSet::NONE);
            // A band that has been switched out is no longer a change to keep.
            let bands = Values::of(&[Property::InputEqBand]) & &self.provenance.manual;
            self.provenance.manual -= &bands;
            self.provenance.cued |= &bands;
        }
        if actions.contains(ResetActions::NOTES_OFF) {
            self.send_all_notes_off();
        }
        self.controller.all_off = None;
        self.start_over(actions.contains(ResetActions::REOPEN_SHOW))
    }
}
