//! An edit to the show that is running, which carries on as it was.
//!
//! Lists, paths, cues and macros are matched by their numbers. An edit starts nothing: an action, a
//! follow or a clock time that it puts in the past is passed over.

use super::chase::ChaseGoal;
use super::compiled::{CompiledShow, CueId};
use super::controller::ShowProgress;
use super::lists::ListState;
use super::runs::ScriptRun;
use super::{Action, Author, ShowEvent};
use crate::clock::Motion;
use crate::value::{Layer, Values};
use crate::{Control, State, Time};

impl Control {
    /// Takes the show that has just come in to where `old` had got.
    pub(super) fn carry_on_from(&mut self, old: &ShowProgress) {
        let (now, compiled, clocks) =
            (self.state.now, self.controller.compiled(), &self.state.clocks);
        let controller = &mut self.controller;
        let new = &mut controller.progress;
        (new.is_open, new.has_begun) = (true, old.has_begun);
        new.show_clock_armed = old.show_clock_armed.max(clocks.show.at(now));
        let today = clocks.calendar.unwrap_or_default().at(now);
        controller.calendar_armed = controller.calendar_armed.max(today);
        new.runs.extend(
            old.runs.iter().filter_map(|run| run.amended(&old.compiled, &compiled, &self.state)),
        );
        for (place, list) in compiled.lists.iter().enumerate() {
            if let Ok(before) = old.list(list.setup.number) {
                new.carry_list_over(place, old, before, now);
            }
        }
        self.note_edited_top(&old.compiled, &compiled);
        self.present_show();

        let is_halted =
            self.controller.all_off.is_some() && old.lists.iter().any(|it| it.clock.halted);
        for (place, list) in compiled.lists.iter().enumerate() {
            match old.list(list.setup.number).map(|before| old.compiled.lists[before].setup) {
                Err(_) => {
                    self.list_clock(place).halted = is_halted;
                    // Those beyond the eighth stay closed, as when a show opens.
                    let _ = list.setup.open.then(|| self.open_list(place));
                }
                Ok(setup) if setup != list.setup && self.is_list_open(place) => {
                    self.refresh_clock(place, Motion::Found);
                }
                Ok(_) => {}
            }
        }
    }

    /// An edit of the venue or of the set-up cue changes no value at once. The next chase sets
    /// those that it concerns, as if a cue had set them, unless they have been set by hand.
    fn note_edited_top(&mut self, old: &CompiledShow, new: &CompiledShow) {
        let mut edited = Values::NONE;
        for (old, new) in [(&old.rig[..], &new.rig[..]), (old.setup_actions(), new.setup_actions())]
        {
            let head = old.iter().zip(new).take_while(|(old, new)| old == new).count();
            let (old, new) = (&old[head..], &new[head..]);
            let pairs = old.iter().rev().zip(new.iter().rev());
            let tail = pairs.take_while(|(old, new)| old == new).count();
            for action in old[..old.len() - tail].iter().chain(&new[..new.len() - tail]) {
                action.effect(&self.state).add_to(&mut edited);
            }
        }
        *self.controller.stale_in_top |= &edited;
        let untouched = edited - &self.provenance.manual - &Values::in_layers(&[Layer::Operator]);
        self.provenance.cued |= &untouched;
    }

    /// Asks anew for the chase that was being worked out in the `old` show.
    pub(super) fn chase_again(&mut self, old: &CompiledShow) {
        let Some((mut goal, asked)) = self.controller.last_goal else { return };
        if let ChaseGoal::Cue(id, _) = &mut goal {
            match self.controller.progress.compiled.same_cue(old, *id) {
                Some(same) => *id = same,
                None => return self.announce(ShowEvent::ChaseAbandoned),
            }
        }
        self.await_chase(goal, asked);
    }

    fn is_list_open(&self, list: usize) -> bool {
        self.controller.progress.lists[list].is_open
    }
}

impl ShowProgress {
    fn carry_list_over(&mut self, list: usize, old: &Self, old_list: usize, now: Time) {
        let (before, listed) = (old.lists[old_list], &old.compiled.lists[old_list]);
        let same_path = |new: &Self, path: usize| new.path(list, old.compiled.paths[path].number);
        for path in listed.paths.clone().filter(|&path| old.closed_paths[path]) {
            if let Some(path) = same_path(self, path) {
                self.closed_paths[path] = true;
            }
        }

        let (fresh, mut clock) = (self.lists[list], before.clock);
        clock.armed = clock.armed.max(clock.watch.at(now));
        // What the operator has set holds, unless the edit is to that very thing.
        if fresh.clock.routing != ListState::new(listed).clock.routing {
            clock.routing = fresh.clock.routing;
        }
        let rate = self.compiled.lists[list].setup.rate;
        clock.rate = rate.filter(|_| rate != listed.setup.rate).unwrap_or(clock.rate);
        let path = same_path(self, before.path).unwrap_or(fresh.path);
        let current = before.current.and_then(|id| self.compiled.same_cue(&old.compiled, id));
        self.lists[list] = ListState { path, current, clock, ..before };

        // A standby that has been removed gives way to the next. A list that has ended stays so,
        // unless it has grown.
        let rank = |id| old.compiled.rank_of(id);
        let (standby, last) = (before.standby.map(rank), listed.cues.clone().next_back().map(rank));
        let has_passed = |id: &CueId| match (standby, Some(self.compiled.rank_of(*id))) {
            (Some(_), rank) => rank < standby,
            (None, rank) => rank <= last,
        };
        let standby = self.first_of(self.compiled.lists[list].cues.clone().skip_while(has_passed));
        // A follow leads to whichever cue now comes next, but goes only if that stands by.
        let follows = |id: &CueId| {
            old.runs.iter().any(|run| run.script == *id && run.follow.is_some())
                && old.after(*id) == before.standby
        };
        let leader = before.current.filter(follows).and(current);
        self.stand_by(list, leader.map_or(standby, |id| self.after(id)), now);
    }
}

impl ScriptRun {
    /// This run in the `new` show, unless its script has been removed.
    fn amended(&self, old: &CompiledShow, new: &CompiledShow, state: &State) -> Option<Self> {
        let (script, elapsed) = (new.same_script(old, self.script)?, self.watch.at(state.now));
        let (before, actions) = (&old.scripts[self.script].actions, &new.scripts[script].actions);
        let instant = |actions: &[Action]| {
            actions.partition_point(|it| it.at < elapsed)
                ..actions.partition_point(|it| it.at <= elapsed)
        };
        let (was, is) = (instant(before), instant(actions));
        // A cue that has paused itself still owes some of the actions of that instant.
        let done = self.next_action.clamp(was.start, was.end) - was.start;
        let (done, owed) = before[was].split_at(done);
        let next_action = match self.watch.is_running() && owed.is_empty() {
            true => is.end,
            false => is.start + place_to_resume(done, owed, &actions[is]),
        };
        let (end, follow) = self.options.times_of(new, script, state);
        Some(Self {
            script,
            next_action,
            follow: follow.filter(|&follow| follow > elapsed || self.follow == Some(follow)),
            end,
            ..*self
        })
    }
}

/// Where to go on in the `edited` actions of one instant: after the last that was `done`, or if
/// that has been taken out, with those at the end that are still as they were `owed`.
fn place_to_resume(done: &[Action], owed: &[Action], edited: &[Action]) -> usize {
    let Some((last, earlier)) = done.split_last() else { return 0 };
    let repeats = earlier.iter().filter(|&it| it == last).count();
    let after_last = (1..).zip(edited).filter(|it| it.1 == last).nth(repeats).map(|it| it.0);
    let unchanged = owed.iter().rev().zip(edited.iter().rev()).take_while(|(old, new)| old == new);
    after_last.unwrap_or_else(|| edited.len() - unchanged.count())
}

impl CompiledShow {
    fn same_cue(&self, old: &Self, id: CueId) -> Option<CueId> {
        self.cue_with_key(old.cues[id].cue.key())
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
