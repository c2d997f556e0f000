//! What a host's project keeps of a unit: taken at one instant, and put back at one.

use arrayvec::ArrayVec;

use super::all_off::AllOffRecord;
use super::{ListNumber, ListStatus, PathNumber, ShowCommand};
use crate::clock::Motion;
use crate::value::Provenance;
use crate::{Command, Control, State};

const LISTS: usize = 127;

/// The state, and those parts of the show's progress that the state does not tell.
pub struct ProjectSnapshot {
    state: Box<State>,
    provenance: Box<Provenance>,
    all_off: Option<AllOffRecord>,
    /// The closed lists that have been used since the show opened.
    closed_lists: ArrayVec<ListStatus, LISTS>,
    closed_paths: Vec<(ListNumber, PathNumber)>,
}

impl Default for ProjectSnapshot {
    /// Reserves room for any unit, so that [`Control::capture_project`] need not allocate.
    fn default() -> Self {
        Self {
            state: Box::default(),
            provenance: Box::default(),
            all_off: None,
            closed_lists: ArrayVec::new(),
            closed_paths: Vec::with_capacity(LISTS * usize::from(PathNumber::MAX)),
        }
    }
}

impl ProjectSnapshot {
    /// The state that it holds.
    pub fn state(&self) -> &State {
        &self.state
    }

    /// Where the values had come from.
    pub fn provenance(&self) -> &Provenance {
        &self.provenance
    }

    /// The commands of [`State::commands`], and then any ALL_OFF that RESTORE has still to undo.
    pub fn commands(&self) -> Vec<Command> {
        let mut commands = self.state.commands();
        if let Some(record) = self.all_off {
            record.describe(&self.state, &mut commands);
        }
        commands
    }

    /// The commands that take the lists and paths of a show that has just opened to where they
    /// were. `None` if no show was open.
    pub fn places(&self) -> Option<Vec<Command>> {
        let show = Some(&self.state.show).filter(|show| show.number != 0)?;
        let close_paths = |number| {
            let paths = self.closed_paths.iter().filter(move |&&(list, _)| list == number);
            paths.map(|&(list, path)| ShowCommand::ClosePath { list: Some(list), path }.into())
        };
        let mut commands = Vec::new();
        if !self.closed_lists.is_empty() {
            // Each closed list has to be opened for a moment, and only eight can be open, so room
            // is made.
            commands.extend(show.first_lists().map(|list| ShowCommand::CloseList(list).into()));
        }
        for list in &self.closed_lists {
            list.describe(&mut commands);
            commands.extend(close_paths(list.number));
            commands.push(ShowCommand::CloseList(list.number).into());
        }
        commands.extend(show.commands());
        commands.extend(show.lists.iter().flatten().flat_map(|list| close_paths(list.number)));
        Some(commands)
    }
}

impl Control {
    /// Fills in `snapshot`.
    pub fn capture_project(&self, snapshot: &mut ProjectSnapshot) {
        let ProjectSnapshot { state, provenance, all_off, closed_lists, closed_paths } = snapshot;
        let progress = &self.controller.progress;
        state.copy_from(&self.state);
        (**provenance, *all_off) = (self.provenance(), self.all_off_to_save());
        closed_lists.clear();
        closed_paths.clear();
        for (place, list) in progress.compiled.lists.iter().enumerate() {
            let closed = list.paths.clone().filter(|&path| progress.closed_paths[path]);
            let numbers = closed.map(|path| progress.compiled.paths[path].number);
            let before = closed_paths.len();
            closed_paths.extend(numbers.map(|path| (list.setup.number, path)));
            let state = &progress.lists[place];
            if !state.is_open && (closed_paths.len() > before || !state.is_fresh(list)) {
                closed_lists.push(progress.status_of(place));
            }
        }
    }

    /// Takes on the state, the show and the ALL_OFF of `other`, which is left with what they
    /// replace. The time, the clocks that belong to no list, the disk and the head stay.
    pub fn load_project(&mut self, other: &mut Self) {
        match other.controller.progress.is_open {
            true => self.forget_progress(),
            false => self.close_show(),
        }
        self.exchange_state(&mut other.state);
        std::mem::swap(&mut self.provenance, &mut other.provenance);
        let (ours, theirs) = (&mut self.controller, &mut other.controller);
        std::mem::swap(&mut ours.progress, &mut theirs.progress);
        std::mem::swap(&mut ours.top, &mut theirs.top);
        std::mem::swap(&mut ours.chase_job, &mut theirs.chase_job);
        std::mem::swap(&mut ours.stale_in_top, &mut theirs.stale_in_top);
        std::mem::swap(&mut ours.set_since_top, &mut theirs.set_since_top);
        (ours.number, ours.all_off, ours.goal) = (theirs.number, theirs.all_off, None);
        ours.wait.take_if(|wait| wait.is_chase);
        if ours.progress.is_open {
            self.arm_clocks();
            self.present_show();
            self.resume_all_off();
            for list in self.controller.progress.all_open_lists() {
                self.refresh_clock(list, Motion::Located);
            }
        }
        self.run_show();
    }
}
