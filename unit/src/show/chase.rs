//! Chase, on the audio thread's side: sends a [`ChaseJob`] off, and takes on what it found.
//!
//! The result counts from the instant at which the chase was asked for, and the unit then catches
//! up. So a playhead that moved on meanwhile is followed to the sample.

use std::sync::Arc;

use super::compiled::CueId;
use super::lists::ListState;
use super::{ChaseJob, ChaseTarget, ShowEvent, ShowRefusal};
use crate::changes::Changes;
use crate::clock::{ClockSource, Motion, Timecode};
use crate::value::{Property, Values};
use crate::{Control, Event, Time};

/// Where a chase is going.
#[derive(Clone, Copy)]
pub(super) enum ChaseGoal {
    /// With this cue in standby, or so long after it has gone.
    Cue(CueId, Option<Time>),
    /// Where the open lists' clocks show this.
    Timecode(Timecode),
    /// Where this source has jumped to.
    Source(ClockSource, Time),
}

impl ChaseGoal {
    /// Whether it is a reading of this list's clock.
    pub(super) fn drives(self, list: &ListState) -> bool {
        match self {
            Self::Cue(..) => false,
            Self::Timecode(_) => true,
            Self::Source(source, _) => list.clock.routing.follows(source),
        }
    }
}

impl Control {
    pub(super) fn chase(&mut self, target: ChaseTarget) -> Result<(), ShowRefusal> {
        let progress = &self.controller.progress;
        progress.require_show()?;
        let goal = match target {
            ChaseTarget::Cue { cue, into } => ChaseGoal::Cue(progress.select(cue)?[0], into),
            ChaseTarget::Timecode(timecode) => ChaseGoal::Timecode(timecode),
        };
        self.admit_restart()?;
        self.set_goal(goal);
        Ok(())
    }

    pub(super) fn chase_source(&mut self, source: ClockSource) {
        if let Some((watch, _)) = self.state.clocks.source(source)
            && self.admit_restart().is_ok()
        {
            self.set_goal(ChaseGoal::Source(source, watch.at(self.state.now)));
        }
    }

    /// A later goal takes the place of one that has not been reached.
    fn set_goal(&mut self, goal: ChaseGoal) {
        if self.controller.dry_run.is_none() {
            *self.controller.set_since_chase = Values::NONE;
            self.await_chase(goal, self.state.now);
        }
    }

    pub(super) fn await_chase(&mut self, goal: ChaseGoal, asked: Time) {
        let controller = &mut self.controller;
        (controller.goal, controller.last_goal) = (Some((goal, asked)), Some((goal, asked)));
        controller.begin_wait(true, self.state.now);
    }

    /// A chase that is to be worked out, with [`ChaseJob::run`], and handed back in a
    /// [`Handoff::Chase`](crate::Handoff::Chase). Until then, cues stand still and GOs wait.
    pub fn take_chase_job(&mut self) -> Option<Box<ChaseJob>> {
        let (goal, asked) = self.controller.goal?;
        let mut chase_job = self.controller.chase_job.take()?;
        self.controller.goal = None;
        self.remember_top();
        chase_job.prepare(goal, asked, self);
        Some(chase_job)
    }

    /// Works out on this thread any chase that is waiting. That can take longer than a block, so
    /// it is for renders.
    pub fn finish_chase(&mut self) {
        while let Some(mut chase_job) = self.take_chase_job() {
            chase_job.run();
            self.return_chase_job(&mut Some(chase_job));
        }
    }

    /// Takes a job back. One that a newer show or job has made needless is left in `handoff`.
    pub(crate) fn return_chase_job(&mut self, handoff: &mut Option<Box<ChaseJob>>) {
        let compiled = &self.controller.progress.compiled;
        let is_ours = |job: &mut Box<ChaseJob>| {
            self.controller.chase_job.is_none() && Arc::ptr_eq(job.compiled(), compiled)
        };
        let Some(mut chase_job) = handoff.take_if(is_ours) else { return };
        let now = self.state.now;
        if self.controller.goal.is_none() && self.controller.is_chasing() {
            match chase_job.take_result() {
                Some((goal, asked, set)) => self.adopt(goal, asked, set, &mut chase_job),
                None => self.announce(ShowEvent::ChaseAbandoned),
            }
            // What fell due meanwhile comes before the commands that waited.
            self.controller.begin_wait(false, now);
            self.run_show();
            self.advance_to(now);
            self.controller.wait.take_if(|wait| !wait.is_chase);
        }
        self.controller.chase_job = Some(chase_job);
        self.run_show();
    }

    /// Takes from the job's unit, as of `asked`, the values that it has `set` and those that cues have
    /// set here. Every other value stays as it is.
    fn adopt(&mut self, goal: ChaseGoal, asked: Time, set: Values, job: &mut ChaseJob) {
        let (chased, ended, newer) =
            (&mut job.control, job.ended, &*self.controller.set_since_chase);
        let taken = (set | &self.provenance.cued) - newer;
        let is_operators_all_off =
            self.controller.all_off.is_some() && self.provenance.manual.has(Property::AllOff);
        self.provenance.manual -= &taken;
        self.provenance.cued = chased.provenance.cued.clone() - newer;

        let (clocks, chased_clocks) = (&mut self.state.clocks, &chased.state.clocks);
        if taken.has(Property::ShowClock) {
            clocks.take_show_clock(chased_clocks, ended, asked);
        }
        let generator_leads = matches!(goal, ChaseGoal::Source(ClockSource::Generator, _));
        if taken.has(Property::Generator) && !generator_leads {
            clocks.take_generator(chased_clocks, ended, asked);
        }

        let mutes = taken.columns(Property::OutputMute);
        let open = self.open_outputs() & !mutes | chased.open_outputs() & mutes;
        let (silenced, port_settings) =
            (self.silenced_outputs(), self.state.device.port_settings());

        self.state.now = asked;
        self.state.take(&chased.state, &taken);
        self.release_from_stage(taken.columns(Property::Panned) & !self.state.stage.panned);
        let (status, chased_status) = (&mut self.state.show, &chased.state.show);
        (status.current_cue, status.cue_clock) =
            (chased_status.current_cue, chased_status.cue_clock);
        self.changes = Changes::EVERYTHING;
        if self.state.device.port_settings() != port_settings {
            self.emit(Event::SettingsChanged);
        }

        let players = taken.columns(Property::Player);
        if let Some(paused) = &mut self.controller.parked {
            paused.set(players, false);
        }
        let stands_still = self.adopt_progress(goal, (ended, asked), &taken, chased);
        if matches!(goal, ChaseGoal::Source(..)) || self.controller.parked.is_some() {
            self.park(stands_still);
        }
        match taken.has(Property::AllOff) && !is_operators_all_off {
            true => self.take_all_off(chased, open),
            false => self.keep_all_off(open, silenced, players),
        }
    }

    /// Takes the running cues and the lists from `chased`, whose time `ended` is `asked` here.
    /// Returns whether the source that was chased stands still.
    fn adopt_progress(
        &mut self,
        goal: ChaseGoal,
        (ended, asked): (Time, Time),
        taken: &Values,
        chased: &mut Self,
    ) -> bool {
        std::mem::swap(&mut self.controller.progress, &mut chased.controller.progress);
        let (new, old) = (&mut self.controller.progress, &chased.controller.progress);
        new.has_begun = true;
        if !taken.has(Property::ShowClock) {
            new.show_clock_armed = old.show_clock_armed;
        }
        for list in &mut new.lists {
            list.went = (list.went + asked).since(ended);
        }
        for run in &mut new.runs {
            run.watch.retime(ended, asked);
        }

        let follows_source = matches!(goal, ChaseGoal::Source(..));
        let mut stands_still = false;
        for (place, before) in old.lists.iter().enumerate() {
            let list = &mut self.controller.progress.lists[place];
            let number = old.compiled.lists[place].setup.number;
            if follows_source || !taken.has_list(Property::ListClockRouting, number) {
                list.clock.routing = before.clock.routing;
            }
            if !list.clock.driven && list.current.is_none() && !chased.is_aimed_at(goal, place) {
                // The chase never came by this list, which keeps its standby and its clock.
                let (is_open, routing) = (list.is_open, list.clock.routing);
                *list = ListState { is_open, ..*before };
                list.clock.routing = routing;
                if routing != before.clock.routing {
                    self.refresh_clock(place, Motion::Ran);
                }
                continue;
            }
            list.clock.watch.retime(ended, asked);
            let is_chased = std::mem::take(&mut list.clock.driven) && follows_source;
            if let Some((watch, _)) = self.source_of(place) {
                let clock = self.list_clock(place);
                (clock.watch, clock.started) = (watch, before.clock.started);
                if !is_chased {
                    clock.armed = watch.at(asked);
                }
                stands_still |= is_chased && !watch.is_running();
                self.refresh_clock(place, Motion::Ran);
            }
        }
        stands_still
    }

    fn is_aimed_at(&self, goal: ChaseGoal, list: usize) -> bool {
        matches!(goal, ChaseGoal::Cue(id, _) if self.controller.progress.compiled.cues[id].list == list)
    }
}
