//! Runs a show from the top with no audio, and with nobody to press GO.
//!
//! Cues that go by themselves do so at their own times. Where one waits for an operator, it goes
//! when its author says it usually does, or else once all before it has come to rest.

use super::Controller;
use super::compiled::{CompiledShow, CueId};
use super::lists::{ListState, TICK};
use super::runs::GoOptions;
use crate::clock::Stopwatch;
use crate::{Channel, Channels, Control, Time};

/// A dry run is abandoned after this many actions and cues, which is about a second's work.
const MOST_STEPS: u32 = 2_000_000;
/// This many rows are panned at once, as on a real unit. After those, a row is panned only when it
/// is needed, which loses no more than the last 16 ms of its movement. Panning is most of a long
/// dry run's work.
const PROMPT_ROWS: u32 = 20_000;

/// The limits of a run of the show that has no audio.
#[derive(Clone, Copy)]
pub(super) struct DryRun {
    /// The cue before which the dry run stops, and whether something has tried to start it.
    pub(super) barrier: Option<CueId>,
    pub(super) reached: bool,
    /// The first of some cues that are passed over, and the cue after the last of them.
    pub(super) barred: (CueId, CueId),
    /// How many more steps may be taken.
    pub(super) steps: u32,
    pub(super) prompt_rows: u32,
    pub(super) postponed_rows: Channels,
}

impl DryRun {
    pub(super) fn up_to(barrier: Option<CueId>) -> Self {
        let (steps, prompt_rows) = (MOST_STEPS, PROMPT_ROWS);
        Self {
            barrier,
            reached: false,
            barred: (0, 0),
            steps,
            prompt_rows,
            postponed_rows: Channels::NONE,
        }
    }
}

impl Controller {
    /// Whether the panning of a row may be put off. If so, it is remembered.
    pub(crate) fn postpones_row(&mut self, input: Channel) -> bool {
        let Some(dry_run) = &mut self.dry_run else { return false };
        dry_run.prompt_rows = dry_run.prompt_rows.saturating_sub(1);
        dry_run.postponed_rows.set(input, dry_run.prompt_rows == 0);
        dry_run.prompt_rows == 0
    }

    pub(crate) fn has_postponed_rows(&self) -> bool {
        self.dry_run.is_some_and(|dry_run| !dry_run.postponed_rows.is_empty())
    }

    /// Returns those of `inputs` whose rows have been postponed, and forgets them.
    pub(crate) fn take_postponed_rows(&mut self, inputs: Channels) -> Channels {
        let Some(dry_run) = &mut self.dry_run else { return Channels::NONE };
        let rows = dry_run.postponed_rows & inputs;
        dry_run.postponed_rows.set(inputs, false);
        rows
    }
}

impl Control {
    /// Sets a list's clock running from midnight, to stop at `reading` whatever the cues say.
    pub(super) fn drive_clock(&mut self, list: usize, reading: Time) {
        let watch = Stopwatch::new(Time::ZERO, reading > Time::ZERO, self.state.now);
        let clock = self.list_clock(list);
        (clock.driven, clock.started, clock.watch) = (true, true, watch);
    }

    /// Runs until the driven clocks show `reading`. What is due then is left for the real unit.
    pub(super) fn run_to_reading(&mut self, reading: Time) {
        let start = self.state.now;
        self.run_show();
        self.advance_to(start + reading.since(TICK));
        self.state.now = start + reading;
        for list in self.controller.progress.lists.iter_mut().filter(|list| list.clock.driven) {
            list.clock.watch.run(true, start + reading);
        }
    }

    /// Runs until `target` stands by, or until it has been going for `into`. Its list's clock is left
    /// running only if it is in the `live` lists.
    pub(super) fn run_to_cue(
        &mut self,
        compiled: &CompiledShow,
        target: CueId,
        into: Option<Time>,
        live: &[ListState],
    ) {
        let list = compiled.cues[target].list;
        let (mut floor, mut clock_was_started) = (compiled.lists[list].cues.start, false);
        self.run_show();
        // `floor` rises on each turn, so a cue that loads an earlier one cannot keep this from
        // ending.
        while !self.is_at_barrier() {
            let progress = &self.controller.progress;
            let standby = progress.lists[list].standby.unwrap_or(target);
            let next = progress.first_of(standby.max(floor)..target).unwrap_or(target);
            if self.await_turn(compiled, next) {
                clock_was_started |= self.start_clock_at_cue(compiled, next);
                let _ = self.fire(next, GoOptions::WHOLE);
                self.run_show();
            }
            floor = next + 1;
            if next == target {
                break;
            }
        }

        let now = self.state.now;
        if let Some(dry_run) = &mut self.controller.dry_run {
            dry_run.barrier = None;
        }
        self.controller.progress.load(target, now);
        let time = compiled.time_of(target, self.list_clock(list).rate);
        if let Some(into) = into {
            let _ = self.fire(target, GoOptions::WHOLE);
            self.run_show();
            self.advance_to(now + into);
        }
        let (now, clock) = (self.state.now, self.list_clock(list));
        if clock_was_started {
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

    /// Lets time pass until a cue is due. Returns whether it is then still to be started.
    fn await_turn(&mut self, compiled: &CompiledShow, id: CueId) -> bool {
        let list = compiled.cues[id].list;
        let before = self.controller.progress.lists[list].current;
        let (mut turn, waits_for_quiet) = self.turn_of(compiled, id);
        // The waits for files to end are limited, because a cue that loops may start new ones for
        // ever.
        let mut waits_left =
            if waits_for_quiet { 1 + self.state.playback.queued().count() } else { 0 };
        loop {
            let due = self.controller.next_due().filter(|&due| due <= turn);
            self.advance_to(due.unwrap_or(turn));
            let current = self.controller.progress.lists[list].current;
            if self.is_at_barrier() || current != before && current >= Some(id) {
                return false;
            }
            if due.is_none() {
                let playback = &self.state.playback;
                if waits_left == 0 || playback.next_end().is_none() {
                    return true;
                }
                waits_left -= 1;
                turn = playback
                    .loaded()
                    .filter_map(|(_, player)| player.ends_at())
                    .fold(turn, Time::max);
            }
        }
    }

    /// When a cue goes at the latest, and whether it also waits for playback to end, as an operator
    /// would.
    fn turn_of(&self, compiled: &CompiledShow, id: CueId) -> (Time, bool) {
        let (entry, progress) = (&compiled.cues[id], &self.controller.progress);
        let ListState { clock, went, .. } = progress.lists[entry.list];
        let by_timecode = compiled.time_of(id, clock.rate).filter(|&time| time >= clock.armed);
        let by_show_clock = entry.cue.show_clock.filter(|&time| time >= progress.show_clock_armed);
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
    fn start_clock_at_cue(&mut self, compiled: &CompiledShow, id: CueId) -> bool {
        let (now, clock) = (self.state.now, self.list_clock(compiled.cues[id].list));
        let Some(time) = compiled.time_of(id, clock.rate) else { return false };
        let stood_still = !clock.watch.is_running();
        (clock.watch, clock.armed) = (Stopwatch::new(time, true, now), time + TICK);
        clock.started = true;
        stood_still
    }
}
