//! Which tracks the cues may start next, so that their beginnings can be read beforehand.
//!
//! This runs on the audio thread, so it takes a limited number of steps however large the show is.

use super::compiled::CueId;
use super::controller::ShowProgress;
use super::{Action, Author, Follow, ShowCommand};
use crate::playback::Track;
use crate::{Channel, Command, Control, Time};

/// What comes more than this long after the next cue is found in good time once that has gone.
const HORIZON: Time = Time::from_millis(2000);
/// The most cues and actions that are looked at.
const STEPS: usize = 512;
/// The most cues that are taken from one timetable, or from one chain of follow-ons.
const CUES_IN_A_ROW: usize = 64;
/// How deep the cues and macros that a cue starts are followed.
const DEPTH: u8 = 2;
/// A host may give a loop's start in beats, and so a little after the cue that lies on it.
const LOOP_SLACK: Time = Time::from_millis(10);

impl Action {
    /// Whether it names a track, or starts a cue or a macro that might.
    pub(super) fn may_start_track(&self) -> bool {
        use ShowCommand::{Fire, Go, GoJam, TimedGo};
        match self.request.as_deref().map(|request| &request.command) {
            Some(Command::Playback(command)) => command.file().is_some(),
            Some(Command::Show(Fire(_) | Go { .. } | TimedGo { .. } | GoJam(_))) => true,
            _ => false,
        }
    }
}

impl Control {
    /// Gives `found` each track that a cue may load soon and its channel, the likeliest first. A
    /// track may be given more than once. `loop_start` is where the host's playhead will jump to.
    pub(crate) fn find_upcoming_tracks(
        &self,
        loop_start: Option<Time>,
        found: &mut dyn FnMut(Channel, Track),
    ) {
        let (progress, now) = (&self.controller.progress, self.state.now);
        if !progress.is_open {
            return;
        }
        let (compiled, lists) = (&*progress.compiled, progress.all_open_lists());
        let mut search = Search { progress, steps_left: STEPS, found };

        for run in &progress.runs {
            search.script(run.script, run.next_action, run.watch.at(now) + HORIZON, DEPTH);
        }
        for standby in lists.iter().filter_map(|&list| progress.lists[list].standby) {
            search.cue(standby);
        }
        let mut timed_cues = |list: usize, reading: Time| {
            let rate = progress.lists[list].clock.rate;
            let cues = self.timed_from(compiled, list, reading).iter();
            search.timetable(cues.filter_map(|&id| Some((compiled.time_of(id, rate)?, id))));
        };
        for &list in &lists {
            timed_cues(list, progress.lists[list].clock.armed);
        }
        for landing in
            loop_start.map(|start| start.since(LOOP_SLACK)).into_iter().chain([Time::ZERO])
        {
            for &list in &lists {
                timed_cues(list, landing);
            }
        }
        for timetable in self.armed_timetables(compiled) {
            search.timetable(timetable.iter().copied());
        }
        for &id in compiled.by_midi.iter().take(STEPS).filter(|&&id| progress.is_available(id)) {
            search.cue(id);
        }
    }
}

struct Search<'a> {
    progress: &'a ShowProgress,
    steps_left: usize,
    found: &'a mut dyn FnMut(Channel, Track),
}

impl Search<'_> {
    fn take_step(&mut self) -> bool {
        let has_step = self.steps_left > 0;
        self.steps_left -= usize::from(has_step);
        has_step
    }

    /// Looks at the first of some cues, however far off it is, and at those close behind it.
    fn timetable(&mut self, cues: impl Iterator<Item = (Time, CueId)>) {
        let mut first = None;
        let is_close = |&(time, _): &(Time, CueId)| time <= *first.get_or_insert(time) + HORIZON;
        for (_, id) in cues.take(CUES_IN_A_ROW).take_while(is_close) {
            self.cue(id);
        }
    }

    /// Looks at a cue, and at those that soon follow on from it.
    fn cue(&mut self, mut id: CueId) {
        let mut wait = Time::ZERO;
        for _ in 0..CUES_IN_A_ROW {
            if wait > HORIZON || !self.take_step() {
                return;
            }
            self.script(id, 0, HORIZON.since(wait), DEPTH);
            let Some(follow) = self.progress.compiled.cues[id].cue.follow else { return };
            let Some(next) = self.progress.after(id) else { return };
            if let Follow::After(time) = follow {
                wait += time;
            }
            id = next;
        }
    }

    /// Looks at a script's actions from the one at `first_action` on, as far as the time `until`.
    fn script(&mut self, script: usize, first_action: usize, until: Time, depth: u8) {
        let progress = self.progress;
        let script = &progress.compiled.scripts[script];
        let done = script.track_actions.partition_point(|&place| place < first_action);
        for action in script.track_actions[done..].iter().map(|&place| &script.actions[place]) {
            if action.at > until || !self.take_step() {
                return;
            }
            match action.request.as_deref().map(|request| &request.command) {
                Some(Command::Playback(command)) => {
                    if let Some((channel, track)) = command.track() {
                        (self.found)(channel, track);
                    }
                }
                Some(&Command::Show(command)) if depth > 0 => self.started_by(command, depth - 1),
                _ => {}
            }
        }
    }

    /// Looks at the cues or the macro that a cue's action starts.
    fn started_by(&mut self, command: ShowCommand, depth: u8) {
        match command {
            ShowCommand::Fire(number) => {
                if let Some(script) = self.progress.compiled.script_by(Author::Macro(number)) {
                    self.script(script, 0, HORIZON, depth);
                }
            }
            ShowCommand::Go { cue, .. }
            | ShowCommand::TimedGo { cue, .. }
            | ShowCommand::GoJam(cue) => {
                for id in self.progress.select(cue).unwrap_or_default() {
                    self.script(id, 0, HORIZON, depth);
                }
            }
            _ => {}
        }
    }
}
