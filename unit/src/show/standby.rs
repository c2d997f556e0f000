//! Which cues a command means, and which cue stands by in each list.
//!
//! A list is its paths end to end. The path that it is on is the one that holds its standby.

use arrayvec::ArrayVec;

use super::compiled::CueId;
use super::controller::ShowProgress;
use super::{CueNumber, CueRef, ListNumber, OPEN_LISTS, PathNumber, ShowRefusal, Step};
use crate::Time;

/// At most one cue, or list, for each open list.
pub(super) type Selection = ArrayVec<usize, OPEN_LISTS>;

impl ShowProgress {
    pub(super) fn require_show(&self) -> Result<(), ShowRefusal> {
        self.is_open.then_some(()).ok_or(ShowRefusal::NoShow)
    }

    /// The place of a list among those of the show.
    pub(super) fn list(&self, number: ListNumber) -> Result<usize, ShowRefusal> {
        self.require_show()?;
        let place = self.compiled.lists.binary_search_by_key(&number, |list| list.setup.number);
        place.map_err(|_| ShowRefusal::NoSuchList(number))
    }

    /// One list, which must be open, or else all that are.
    pub(super) fn open_lists(&self, only: Option<ListNumber>) -> Result<Selection, ShowRefusal> {
        let Some(number) = only else { return Ok(self.all_open_lists()) };
        match self.list(number)? {
            list if self.lists[list].is_open => Ok([list].into_iter().collect()),
            _ => Err(ShowRefusal::ListClosed(number)),
        }
    }

    pub(super) fn all_open_lists(&self) -> Selection {
        (0..self.lists.len()).filter(|&list| self.lists[list].is_open).take(OPEN_LISTS).collect()
    }

    pub(super) fn path(&self, list: usize, number: PathNumber) -> Option<usize> {
        self.compiled.lists[list]
            .paths
            .clone()
            .find(|&path| self.compiled.paths[path].number == number)
    }

    /// Whether a cue's list and path are both open.
    pub(super) fn is_available(&self, id: CueId) -> bool {
        let entry = &self.compiled.cues[id];
        self.lists[entry.list].is_open && !self.closed_paths[entry.path]
    }

    /// The cues with the wanted number, or those in standby if it has none. The result is never
    /// empty.
    pub(super) fn select(&self, wanted: CueRef) -> Result<Selection, ShowRefusal> {
        self.require_show()?;
        let lists = self.open_lists(wanted.list)?;
        let Some(number) = wanted.number else {
            let cues: Selection =
                lists.iter().filter_map(|&list| self.lists[list].standby).collect();
            return if cues.is_empty() { Err(ShowRefusal::NothingInStandby) } else { Ok(cues) };
        };
        let numbered = |number| -> Selection {
            lists.iter().filter_map(|&list| self.find(list, wanted.path, number)).collect()
        };
        let mut candidates = [number].into_iter().chain(wanted.or).map(numbered);
        candidates.find(|cues| !cues.is_empty()).ok_or(ShowRefusal::NoSuchCue(number))
    }

    /// Finds a cue in a list, looking first in the path that the list is on.
    fn find(&self, list: usize, only: Option<PathNumber>, number: CueNumber) -> Option<CueId> {
        let paths =
            [self.lists[list].path].into_iter().chain(self.compiled.lists[list].paths.clone());
        paths
            .filter(|&path| !self.closed_paths[path])
            .filter(|&path| only.is_none_or(|only| only == self.compiled.paths[path].number))
            .find_map(|path| self.compiled.find(path, number))
    }

    /// The first of `cues` whose path is not closed.
    pub(super) fn first_of(&self, mut cues: impl Iterator<Item = CueId>) -> Option<CueId> {
        cues.find(|&id| !self.closed_paths[self.compiled.cues[id].path])
    }

    pub(super) fn after(&self, id: CueId) -> Option<CueId> {
        self.first_of(id + 1..self.compiled.lists[self.compiled.cues[id].list].cues.end)
    }

    pub(super) fn load(&mut self, id: CueId, now: Time) {
        self.stand_by(self.compiled.cues[id].list, Some(id), now);
    }

    pub(super) fn load_after(
        &mut self,
        list: ListNumber,
        rank: (PathNumber, CueNumber),
        now: Time,
    ) -> Result<(), ShowRefusal> {
        for list in self.open_lists(Some(list))? {
            let cues = self.compiled.lists[list].cues.clone();
            let next = self.first_of(cues.filter(|&id| self.compiled.rank_of(id) > rank));
            self.stand_by(list, next, now);
        }
        Ok(())
    }

    pub(super) fn stand_by(&mut self, list: usize, cue: Option<CueId>, now: Time) {
        let list = &mut self.lists[list];
        list.standby = cue;
        if let Some(path) =
            cue.map(|id| self.compiled.cues[id].path).filter(|&path| path != list.path)
        {
            list.path = path;
            // The cues whose time passed while the list was on another path do not go late.
            list.clock.armed = list.clock.armed.max(list.clock.watch.at(now));
        }
    }

    /// Notes that a cue has gone.
    pub(super) fn pass(&mut self, id: CueId, now: Time) {
        let list = self.compiled.cues[id].list;
        self.load(id, now);
        self.stand_by(list, self.after(id), now);
        let list = &mut self.lists[list];
        (list.current, list.went, list.has_gone) = (Some(id), now, true);
    }

    pub(super) fn step(
        &mut self,
        list: Option<ListNumber>,
        step: Step,
        now: Time,
    ) -> Result<(), ShowRefusal> {
        self.require_show()?;
        let lists = self.open_lists(list)?;
        let cues: Selection = lists.iter().filter_map(|&list| self.stepped(list, step)).collect();
        // An AudioBox steps every open list. SEQUENCE, which it lacks, moves only the list whose
        // cue is nearest.
        let numbers = cues.iter().map(|&id| self.compiled.number_of(id));
        let nearest = match step {
            Step::Next | Step::Previous => None,
            Step::NextParent => numbers.min(),
            Step::PreviousParent => numbers.max(),
        };
        for id in cues {
            if nearest.is_none_or(|nearest| nearest == self.compiled.number_of(id)) {
                self.load(id, now);
            }
        }
        Ok(())
    }

    /// Where a step takes a list's standby. At either end of the list it stays.
    fn stepped(&self, list: usize, step: Step) -> Option<CueId> {
        let (cues, standby) = (self.compiled.lists[list].cues.clone(), self.lists[list].standby);
        let family =
            |id: CueId| (self.compiled.cues[id].path, self.compiled.number_of(id).parent());
        let is_foreign = |&id: &CueId| Some(family(id)) != standby.map(family);
        let earlier = (cues.start..standby.unwrap_or(cues.end)).rev();
        match step {
            Step::Next => self.after(standby?),
            Step::Previous => self.first_of(earlier),
            Step::NextParent => self.first_of((standby?..cues.end).filter(is_foreign)),
            Step::PreviousParent => {
                let last = self.first_of(earlier.filter(is_foreign))?;
                (cues.start..=last).rev().take_while(|&id| family(id) == family(last)).last()
            }
        }
    }

    pub(super) fn close_path(
        &mut self,
        list: Option<ListNumber>,
        number: PathNumber,
        now: Time,
    ) -> Result<(), ShowRefusal> {
        for list in self.open_lists(list)? {
            if let Some(path) = self.path(list, number) {
                self.closed_paths[path] = true;
                let end = self.compiled.lists[list].cues.end;
                let standby = self.lists[list].standby.and_then(|id| self.first_of(id..end));
                self.stand_by(list, standby, now);
            }
        }
        Ok(())
    }

    /// Finds the cue of the list's path that is due next from `reading` on, for slave mode. This is
    /// the AudioBox's search, which also copes with cues that are out of order.
    pub(super) fn standby_for(&self, list: usize, reading: Time, forwards: bool) -> Option<CueId> {
        let state = &self.lists[list];
        let cues = self.compiled.paths[state.path].cues.clone();
        let standby = state.standby.unwrap_or(cues.end);
        let is_to_come =
            |id| self.compiled.time_of(id, state.clock.rate).map(|time| time >= reading);
        let ahead = || (standby..cues.end).find(|&id| is_to_come(id) == Some(true));
        let behind = || {
            let mut found = None;
            for id in (cues.start..cues.end.min(standby + 1)).rev() {
                match is_to_come(id) {
                    Some(true) => found = Some(id),
                    Some(false) if found.is_some() => return found,
                    _ => {}
                }
            }
            found.map(|_| cues.start)
        };
        if forwards { ahead().or_else(behind) } else { behind().or_else(ahead) }
    }
}
