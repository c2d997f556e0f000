//! Chase, on the audio thread's side: sends a [`ChaseJob`] off, and takes on what it found.
//!
//! The result counts from the instant at which the chase was asked for, and the unit then catches
//! up. So a playhead that moved on meanwhile is followed to the sample.

use std::sync::Arc;

use super::compiled::CueId;
use super::{ChaseJob, ChaseTarget, Parts, Reach, ShowEvent, ShowRefusal};
use crate::clock::{ClockSource, Motion, Timecode};
use crate::{Channels, Control, Time};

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
        self.mark_top();
        let top = self.controller.top.as_deref().unwrap_or(&self.state);
        chase_job.brief(goal, asked, top, &self.controller.progress, &self.directory);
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

    /// Leaves in `handoff` a rehearsal of a show that has been replaced since.
    pub(crate) fn return_chase_job(&mut self, handoff: &mut Option<Box<ChaseJob>>) {
        let compiled = &self.controller.progress.compiled;
        let is_ours = |it: &mut Box<ChaseJob>| Arc::ptr_eq(it.compiled(), compiled);
        let Some(mut chase_job) = handoff.take_if(is_ours) else { return };
        let now = self.state.now;
        if self.controller.goal.is_none() && self.controller.wait.is_some_and(|it| it.is_chase) {
            match chase_job.result() {
                Some((goal, asked, rehearsed)) => self.adopt(goal, asked, rehearsed),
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

    /// Becomes what `rehearsed` is, as of `asked`.
    fn adopt(&mut self, goal: ChaseGoal, asked: Time, rehearsed: &mut Self) {
        let (live, ended) = (&self.controller.progress, rehearsed.state.now);
        // A set-up cue that is cut short has not set all that the rehearsal's has.
        let is_setting_up = live.runs.iter().any(|run| {
            Some(run.script) == live.compiled.setup && run.steps_to_come(&live.compiled) > 0
        });
        let reach = if is_setting_up { Reach::ALL } else { live.compiled.reach };
        let sets_clocks = reach.parts.contains(Parts::CLOCKS);
        if sets_clocks {
            let generator_leads = matches!(goal, ChaseGoal::Source(ClockSource::Generator, _));
            self.state.clocks.adopt(&rehearsed.state.clocks, ended, asked, !generator_leads);
        }
        rehearsed.state.retime(asked);
        self.state.take_over(&mut rehearsed.state, reach);
        self.state.now = asked;
        if reach.parts.contains(Parts::PLAYBACK) {
            self.controller.parked = None;
            self.controller.all_off.iter_mut().for_each(|taken| taken.playback = Channels::NONE);
        }
        std::mem::swap(&mut self.controller.progress, &mut rehearsed.controller.progress);
        self.changes = crate::changes::Changes::EVERYTHING;

        let (new, old) = (&mut self.controller.progress, &rehearsed.controller.progress);
        new.has_begun = true;
        if !sets_clocks {
            new.show_clock_armed = old.show_clock_armed;
        }
        new.runs.iter_mut().for_each(|run| run.watch.retime(ended, asked));
        let mut stands_still = false;
        for (place, before) in old.lists.iter().enumerate() {
            let list = &mut self.controller.progress.lists[place];
            if !list.clock.driven && list.current.is_none() && !rehearsed.is_aimed_at(goal, place) {
                // The chase never came by this list.
                *list = super::lists::ListState { is_open: list.is_open, ..*before };
                continue;
            }
            list.clock.watch.retime(ended, asked);
            list.clock.routing = before.clock.routing;
            let was_driven = std::mem::take(&mut list.clock.driven);
            if let Some((watch, _)) = self.source_of(place) {
                let is_chased = was_driven && matches!(goal, ChaseGoal::Source(..));
                let clock = self.list_clock(place);
                (clock.watch, clock.started) = (watch, before.clock.started);
                if !is_chased {
                    clock.armed = watch.at(asked);
                }
                stands_still |= is_chased && !watch.is_running();
                self.refresh_clock(place, Motion::Ran);
            }
        }
        if matches!(goal, ChaseGoal::Source(..)) || self.controller.parked.is_some() {
            self.park(stands_still);
        }
        if self.controller.all_off.is_some() {
            self.all_off();
        }
    }

    fn is_aimed_at(&self, goal: ChaseGoal, list: usize) -> bool {
        matches!(goal, ChaseGoal::Cue(id, _) if self.controller.progress.compiled.cues[id].list == list)
    }
}
