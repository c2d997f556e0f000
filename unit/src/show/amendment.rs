//! An edit to the show that is running, which carries on as it was.
//!
//! Lists, paths, cues and macros are matched by their numbers. An edit starts nothing: an action, a
//! follow or a clock time that it puts in the past is passed over.

use super::Author;
use super::controller::Performance;
use super::lists::ListState;
use super::runs::Run;
use super::score::{CueId, Score};
use crate::clock::Motion;
use crate::{Control, Time};

impl Control {
    /// Takes the show that has just come in to where `old` had got.
    pub(super) fn carry_on_from(&mut self, old: &Performance) {
        let (now, score, clocks) = (self.state.now, self.controller.score(), &self.state.clocks);
        let controller = &mut self.controller;
        let new = &mut controller.performance;
        (new.is_open, new.has_begun) = (true, old.has_begun);
        new.show_clock_armed = old.show_clock_armed.max(clocks.show.at(now));
        let today = clocks.calendar.unwrap_or_default().at(now);
        controller.calendar_armed = controller.calendar_armed.max(today);
        new.runs.extend(old.runs.iter().filter_map(|run| run.amended(&old.score, &score, now)));
        for (place, list) in score.lists.iter().enumerate() {
            if let Ok(before) = old.list(list.setup.number) {
                new.carry_list_over(place, old, before, now);
            }
        }
        // A chase places the rig's loudspeakers again, but would not take a removed one away.
        if let Some(top) = controller.top.as_mut().filter(|_| score.rig != old.score.rig) {
            top.stage.speakers = self.state.stage.speakers;
        }
        self.present_show();

        for (place, list) in score.lists.iter().enumerate() {
            match old.list(list.setup.number).map(|before| old.score.lists[before].setup) {
                // Those beyond the eighth stay closed, as when a show opens.
                Err(_) if list.setup.open => drop(self.open_list(place)),
                Ok(setup) if setup != list.setup && self.is_list_open(place) => {
                    self.refresh_clock(place, Motion::Found);
                }
                _ => {}
            }
        }
    }

    fn is_list_open(&self, list: usize) -> bool {
        self.controller.performance.lists[list].is_open
    }
}

impl Performance {
    fn carry_list_over(&mut self, list: usize, old: &Self, old_list: usize, now: Time) {
        let (before, scored) = (old.lists[old_list], &old.score.lists[old_list]);
        let same_path = |new: &Self, path: usize| new.path(list, old.score.paths[path].number);
        for path in scored.paths.clone().filter(|&path| old.closed_paths[path]) {
            if let Some(path) = same_path(self, path) {
                self.closed_paths[path] = true;
            }
        }

        let (fresh, mut clock) = (self.lists[list], before.clock);
        clock.armed = clock.armed.max(clock.watch.at(now));
        if self.score.lists[list].setup != scored.setup {
            clock.wiring = fresh.clock.wiring;
            clock.rate = self.score.lists[list].setup.rate.unwrap_or(clock.rate);
        }
        let path = same_path(self, before.path).unwrap_or(fresh.path);
        let current = before.current.and_then(|id| self.score.same_cue(&old.score, id));
        self.lists[list] = ListState { path, current, clock, ..before };

        // A standby that has been removed gives way to the next. A list that has ended stays so,
        // unless it has grown.
        let rank = |id| old.score.rank_of(id);
        let (standby, last) = (before.standby.map(rank), scored.cues.clone().next_back().map(rank));
        let has_passed = |id: &CueId| match (standby, Some(self.score.rank_of(*id))) {
            (Some(_), rank) => rank < standby,
            (None, rank) => rank <= last,
        };
        let standby = self.first_of(self.score.lists[list].cues.clone().skip_while(has_passed));
        self.stand_by(list, standby, now);
    }
}

impl Run {
    /// This run in the `new` score, unless its script has been removed.
    fn amended(&self, old: &Score, new: &Score, now: Time) -> Option<Self> {
        let (script, elapsed) = (new.same_script(old, self.script)?, self.watch.at(now));
        let (before, actions) = (&old.scripts[self.script].actions, &new.scripts[script].actions);
        // A cue that has paused itself still owes some of the actions of that instant.
        let owed = before[self.next_action..].iter().take_while(|it| it.at <= elapsed).count();
        let done_before = actions.partition_point(|action| action.at < elapsed);
        let done = actions.partition_point(|action| action.at <= elapsed);
        let (end, follow) = self.take.times_of(new, script);
        Some(Self {
            script,
            next_action: done.saturating_sub(owed).max(done_before),
            follow: follow.filter(|&follow| follow > elapsed || self.follow == Some(follow)),
            end,
            ..*self
        })
    }
}

impl Score {
    fn same_cue(&self, old: &Self, id: CueId) -> Option<CueId> {
        let key = |cue: &super::Cue| (cue.list, cue.path, cue.number);
        self.cues.binary_search_by_key(&key(&old.cues[id].cue), |entry| key(&entry.cue)).ok()
    }

    fn same_script(&self, old: &Self, script: usize) -> Option<usize> {
        match old.scripts[script].author {
            Author::Cue(_) if script < old.cues.len() => self.same_cue(old, script),
            Author::Cue(_) => {
                let id = old.cues.iter().position(|entry| entry.off == Some(script))?;
                self.cues[self.same_cue(old, id)?].off
            }
            author => self.script_by(author),
        }
    }
}
