//! Carries out show commands.

use super::runs::{GoOptions, HoldReason};
use super::{Author, CueRef, ShowCommand, ShowEvent, ShowRefusal};
use crate::clock::Stopwatch;
use crate::{Control, Outcome, Refusal, Time};

impl Control {
    pub(super) fn run_show_command(&mut self, command: ShowCommand) -> Result<Outcome, Refusal> {
        let now = self.state.now;
        match command {
            ShowCommand::Go { cue, from } => self.go(cue, GoOptions { from, fade: None })?,
            ShowCommand::TimedGo { cue, time } => {
                self.go(cue, GoOptions { from: Time::ZERO, fade: Some(time) })?;
            }
            ShowCommand::GoJam(cue) => return self.go_jam(cue),
            ShowCommand::GoOff(cue) => self.go_off(cue)?,
            ShowCommand::Load(cue) => {
                let progress = &mut self.controller.progress;
                for id in progress.select(cue)? {
                    progress.load(id, now);
                }
            }
            ShowCommand::LoadAfter { cue, list, path } => {
                self.controller.progress.load_after(list, (path, cue), now)?;
            }
            ShowCommand::Standby { list, step } => {
                self.controller.progress.step(list, step, now)?
            }
            ShowCommand::Pause(cue) => self.hold_runs(cue, HoldReason::STOP, true),
            ShowCommand::Resume(cue) => self.hold_runs(cue, HoldReason::STOP, false),
            ShowCommand::Cancel(cue) => self.cancel_runs(cue),
            ShowCommand::StopAll => {
                self.cancel_runs(CueRef::ANY);
                self.stop_ramps();
                self.stop_playback();
            }
            ShowCommand::SetCueClock { cue, time } => {
                self.cancel_runs(CueRef::ANY);
                self.state.show.current_cue = Some(cue);
                self.state.show.cue_clock = Stopwatch::new(time, false, now);
            }
            ShowCommand::Fire(number) => {
                self.may_fire()?;
                let script = self.controller.progress.compiled.script_by(Author::Macro(number));
                self.start_run(script.ok_or(ShowRefusal::NoSuchMacro(number))?, GoOptions::WHOLE)?;
            }
            ShowCommand::Gpi { input, address } => return Ok(self.contact(input, address)),
            ShowCommand::Chase(target) => self.chase(target)?,

            ShowCommand::AllOff => {
                self.forget_outdated_all_off();
                self.all_off();
            }
            ShowCommand::Restore => return Ok(self.restore()),
            ShowCommand::Reset => self.reset()?,
            ShowCommand::AllOffActions(actions) => self.state.device.settings.all_off = actions,
            ShowCommand::ResetActions(actions) => self.state.device.settings.reset = actions,
            ShowCommand::DefaultShow(number @ ..=127) => self.state.device.default_show = number,
            ShowCommand::DefaultShow(_) => {
                return Err(Refusal::OutOfRange("the default show's number is at most 127"));
            }

            ShowCommand::OpenShow(show) => self.ask_for_show(show, None, false)?,
            ShowCommand::CloseShow => self.close_show(),
            ShowCommand::OpenList { show, list } => self.open_show_and_list(show, list)?,
            ShowCommand::OpenListOrShow(number) => self.open_list_or_show(number)?,
            ShowCommand::CloseList(list) => {
                let list = self.controller.progress.list(list)?;
                self.controller.progress.lists[list].is_open = false;
            }
            ShowCommand::OpenPath { list, path } => self.open_path(list, path)?,
            ShowCommand::ClosePath { list, path } => {
                self.controller.progress.close_path(list, path, now)?;
            }
        }
        Ok(Outcome::Applied)
    }

    pub(super) fn may_fire(&self) -> Result<(), ShowRefusal> {
        self.controller.progress.require_show()?;
        self.state.device.triggers.cues.then_some(()).ok_or(ShowRefusal::CuesDisabled)
    }

    pub(super) fn go(&mut self, cue: CueRef, options: GoOptions) -> Result<(), Refusal> {
        self.may_fire()?;
        let cues = self.controller.progress.select(cue)?;
        for id in cues {
            self.fire(id, options)?;
        }
        Ok(())
    }

    /// Starts a cue and sets its list's clock to it. A cue with no timecode ignores this, as MIDI
    /// Show Control asks.
    fn go_jam(&mut self, cue: CueRef) -> Result<Outcome, Refusal> {
        self.may_fire()?;
        let (compiled, mut outcome) = (self.controller.compiled(), Outcome::Ignored);
        for id in self.controller.progress.select(cue)? {
            if compiled.cues[id].cue.timecode.is_some() {
                self.fire(id, GoOptions::WHOLE)?;
                self.jam_clock(id);
                outcome = Outcome::Applied;
            }
        }
        Ok(outcome)
    }

    fn go_off(&mut self, cue: CueRef) -> Result<(), Refusal> {
        self.may_fire()?;
        let compiled = self.controller.compiled();
        let progress = &self.controller.progress;
        let cues = match cue.number {
            Some(_) => progress.select(cue)?,
            None => {
                let lists = progress.open_lists(cue.list)?;
                lists.into_iter().filter_map(|list| progress.lists[list].current).collect()
            }
        };
        for id in cues {
            self.controller.progress.runs.retain(|run| run.script != id);
            self.announce(ShowEvent::CueStopped(compiled.number_of(id)));
            match compiled.cues[id].off {
                Some(script) => self.start_run(script, GoOptions::WHOLE)?,
                None => self.take_out(&compiled.scripts[id].actions),
            }
        }
        Ok(())
    }
}
