//! Runs a show from the top on a unit of its own, with no audio, to find where a chase ends.
//!
//! Cues that go by themselves do so at their own times. Where one waits for an operator, it goes
//! when its author says it usually does, or else once all before it has come to rest.

use std::sync::Arc;

use super::chase::ChaseGoal;
use super::compiled::{CompiledShow, CueId};
use super::controller::{DryRun, ShowProgress};
use super::lists::{ListState, TICK};
use super::runs::GoOptions;
use crate::clock::{Clocks, Stopwatch};
use crate::device::Triggers;
use crate::playback::Directory;
use crate::{Control, State, Time};

/// Actions and cues after which a chase is given up: some tenths of a second's work.
const MOST_STEPS: u32 = 2_000_000;

/// A chase to be worked out away from the audio thread.
pub struct ChaseJob {
    control: Control,
    /// The goal, and the instant on the real unit at which it was set.
    brief: Option<(ChaseGoal, Time)>,
    /// The lists and paths of the real unit.
    lists: Vec<ListState>,
    closed_paths: Vec<bool>,
    /// Its directory, kept apart so that the one before is not freed on the audio thread.
    directory: Option<Arc<Directory>>,
}

impl ChaseJob {
    pub(super) fn new(compiled: Arc<CompiledShow>) -> Box<Self> {
        let progress = ShowProgress::new(compiled);
        let (lists, closed_paths) = (progress.lists.clone(), progress.closed_paths.clone());
        let mut control = Control::default();
        control.controller.progress = progress;
        Box::new(Self { control, brief: None, lists, closed_paths, directory: None })
    }

    pub(super) fn compiled(&self) -> &Arc<CompiledShow> {
        &self.control.controller.progress.compiled
    }

    pub(super) fn brief(
        &mut self,
        goal: ChaseGoal,
        asked: Time,
        top: &State,
        live: &ShowProgress,
        directory: &Arc<Directory>,
    ) {
        self.directory = Some(Arc::clone(directory));
        self.brief = Some((goal, asked));
        self.control.state.copy_from(top);
        self.lists.copy_from_slice(&live.lists);
        self.closed_paths.copy_from_slice(&live.closed_paths);
    }

    /// The goal, when it was set, and the unit that has reached it.
    pub(super) fn result(&mut self) -> Option<(ChaseGoal, Time, &mut Control)> {
        let (goal, asked) = self.brief.take()?;
        Some((goal, asked, &mut self.control))
    }

    /// Does the work.
    pub fn run(&mut self) {
        let Some((goal, _)) = self.brief else { return };
        self.go_to_the_top(goal);
        let (compiled, control) = (Arc::clone(self.compiled()), &mut self.control);
        match goal {
            ChaseGoal::Cue(id, into) => control.rehearse_to_cue(&compiled, id, into, &self.lists),
            ChaseGoal::Source(source, reading) => {
                control.rehearse_to_reading(reading, |list| {
                    self.lists[list].clock.routing.follows(source)
                });
            }
            ChaseGoal::Timecode(timecode) => {
                let first = control.controller.progress.all_open_lists().first().copied();
                let rate = first.map_or(timecode.rate, |list| control.list_clock(list).rate);
                control.rehearse_to_reading(timecode.at(rate).time(), |_| true);
            }
        }
        if control.controller.dry_run.is_some_and(|dry_run| dry_run.steps == 0) {
            self.brief = None;
        }
    }

    fn go_to_the_top(&mut self, goal: ChaseGoal) {
        let control = &mut self.control;
        if let Some(directory) = self.directory.take() {
            control.directory = directory;
        }
        let barrier = if let ChaseGoal::Cue(id, _) = goal { Some(id) } else { None };
        control.controller.dry_run = Some(DryRun { barrier, reached: false, steps: MOST_STEPS });
        control.controller.all_off = None;
        control.state.clocks = Clocks::default();
        control.state.device.triggers = Triggers::ALL;
        control.stop_playback();
        control.rewind();
        let progress = &mut control.controller.progress;
        progress.guards.fill(Default::default());
        progress.closed_paths.copy_from_slice(&self.closed_paths);
        for (place, live) in self.lists.iter().enumerate() {
            let first = progress.first_of(progress.compiled.lists[place].cues.clone());
            progress.stand_by(place, first, control.state.now);
            let list = &mut progress.lists[place];
            (list.is_open, list.went) = (live.is_open, control.state.now);
            (list.clock.rate, list.clock.routing) = (live.clock.rate, live.clock.routing);
        }
        control.set_up();
    }
}

impl std::fmt::Debug for ChaseJob {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Rehearsal").field(&self.compiled().name).finish()
    }
}

impl Control {
    /// Runs some lists' clocks from midnight. What is due at `reading` is left for the real unit.
    fn rehearse_to_reading(&mut self, reading: Time, is_driven: impl Fn(usize) -> bool) {
        let start = self.state.now;
        for list in self.controller.progress.all_open_lists() {
            if is_driven(list) {
                let clock = self.list_clock(list);
                (clock.driven, clock.started) = (true, true);
                clock.watch = Stopwatch::new(Time::ZERO, reading > Time::ZERO, start);
            }
        }
        self.run_show();
        self.advance_to(start + reading.since(TICK));
        self.state.now = start + reading;
        for list in self.controller.progress.lists.iter_mut().filter(|list| list.clock.driven) {
            list.clock.watch.run(true, start + reading);
        }
    }

    fn rehearse_to_cue(
        &mut self,
        compiled: &CompiledShow,
        target: CueId,
        into: Option<Time>,
        live: &[ListState],
    ) {
        let list = compiled.cues[target].list;
        let (mut floor, mut wound) = (compiled.lists[list].cues.start, false);
        self.run_show();
        // The floor rises, so a cue that loads an earlier one cannot keep this from ending.
        while !self.is_at_barrier() {
            let progress = &self.controller.progress;
            let standby = progress.lists[list].standby.unwrap_or(target);
            let next = progress.first_of(standby.max(floor)..target).unwrap_or(target);
            if self.await_turn(compiled, next) {
                wound |= self.wind_clock_to(compiled, next);
                let _ = self.fire(next, GoOptions::WHOLE);
                self.run_show();
            }
            floor = next + 1;
            if next == target {
                break;
            }
        }

        let now = self.state.now;
        self.controller.dry_run.iter_mut().for_each(|dry_run| dry_run.barrier = None);
        self.controller.progress.load(target, now);
        let time = compiled.time_of(target, self.list_clock(list).rate);
        if let Some(into) = into {
            let _ = self.fire(target, GoOptions::WHOLE);
            self.run_show();
            self.advance_to(now + into);
        }
        let (now, clock) = (self.state.now, self.list_clock(list));
        if wound {
            clock.started = live[list].clock.started;
            clock.watch.run(clock.started, now);
        }
        if let (None, Some(time)) = (into, time) {
            // The cue is to stand by, so its clock waits for it.
            (clock.watch, clock.armed) = (Stopwatch::new(time, false, now), time);
            clock.started = false;
        }
    }

    fn is_at_barrier(&self) -> bool {
        self.controller.dry_run.is_none_or(|dry_run| dry_run.reached || dry_run.steps == 0)
    }

    /// Lets time pass until a cue's turn. Returns whether it is then still to be started.
    fn await_turn(&mut self, compiled: &CompiledShow, id: CueId) -> bool {
        let list = compiled.cues[id].list;
        let before = self.controller.progress.lists[list].current;
        let (mut turn, waits_for_quiet) = self.turn_of(compiled, id);
        // Counted, because a cue that loops may start files for ever.
        let mut laps = if waits_for_quiet { 1 + self.state.playback.queued().count() } else { 0 };
        loop {
            let due = self.controller.next_due().filter(|&due| due <= turn);
            self.advance_to(due.unwrap_or(turn));
            let current = self.controller.progress.lists[list].current;
            if self.is_at_barrier() || current != before && current >= Some(id) {
                return false;
            }
            if due.is_none() {
                let playback = &self.state.playback;
                if laps == 0 || playback.next_end().is_none() {
                    return true;
                }
                laps -= 1;
                turn = playback.loaded().filter_map(|(_, it)| it.ends_at()).fold(turn, Time::max);
            }
        }
    }

    /// When a cue goes at the latest, and whether that is by an operator who waits for quiet.
    fn turn_of(&self, compiled: &CompiledShow, id: CueId) -> (Time, bool) {
        let (entry, progress) = (&compiled.cues[id], &self.controller.progress);
        let ListState { clock, went, .. } = progress.lists[entry.list];
        let by_timecode = compiled.time_of(id, clock.rate).filter(|&time| time >= clock.armed);
        let by_show_clock = entry.cue.show_clock.filter(|&it| it >= progress.show_clock_armed);
        let by_clock = [
            by_timecode.and_then(|time| clock.watch.when(time)),
            by_show_clock.and_then(|time| self.state.clocks.show.when(time)),
        ];
        if let Some(turn) = by_clock.into_iter().flatten().min() {
            return (turn, false);
        }
        let rest = progress.runs.iter().filter_map(|run| run.finish()).max();
        let usual = entry.cue.usually_after.map(|wait| went + wait);
        let turn = usual.or(rest).unwrap_or(self.state.now);
        match self.list_alarm(compiled, entry.list) {
            Some((later_cue, _)) => (turn.min(later_cue.since(TICK)), false),
            None => (turn, usual.is_none()),
        }
    }

    /// Starts a list's clock at a cue's timecode, to space the cues that follow. Returns whether
    /// it had been standing still.
    fn wind_clock_to(&mut self, compiled: &CompiledShow, id: CueId) -> bool {
        let (now, clock) = (self.state.now, self.list_clock(compiled.cues[id].list));
        let Some(time) = compiled.time_of(id, clock.rate) else { return false };
        let stood_still = !clock.watch.is_running();
        (clock.watch, clock.armed) = (Stopwatch::new(time, true, now), time + TICK);
        clock.started = true;
        stood_still
    }
}
