//! What a host's project keeps of a unit: taken at one instant, and put back at one.

use arrayvec::ArrayVec;

use super::all_off::Suspension;
use super::{ListNumber, ListStatus, PathNumber, ShowCommand};
use crate::clock::Motion;
use crate::{Command, Control, State};

const LISTS: usize = 127;

/// The state, and those parts of the show's progress that the state does not tell.
pub struct Bookmark {
    state: Box<State>,
    all_off: Option<Suspension>,
    /// Only those that have been used since the show opened.
    closed_lists: ArrayVec<ListStatus, LISTS>,
    closed_paths: Vec<(ListNumber, PathNumber)>,
}

impl Default for Bookmark {
    /// With room for any unit, so that [`Control::mark`] need not allocate.
    fn default() -> Self {
        Self {
            state: Box::default(),
            all_off: None,
            closed_lists: ArrayVec::new(),
            closed_paths: Vec::with_capacity(LISTS * usize::from(PathNumber::MAX)),
        }
    }
}

impl Bookmark {
    /// Those of [`State::commands`], and then any ALL_OFF that RESTORE has still to undo.
    pub fn commands(&self) -> Vec<Command> {
        let mut commands = self.state.commands();
        self.all_off.inspect(|taken| taken.describe(&self.state, &mut commands));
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
            // Each is open for a moment, and only eight can be.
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
    /// Fills in `bookmark`.
    pub fn mark(&self, bookmark: &mut Bookmark) {
        let Bookmark { state, all_off, closed_lists, closed_paths } = bookmark;
        let performance = &self.controller.performance;
        state.copy_from(&self.state);
        *all_off = self.suspension();
        closed_lists.clear();
        closed_paths.clear();
        for (place, list) in performance.score.lists.iter().enumerate() {
            let closed = list.paths.clone().filter(|&path| performance.closed_paths[path]);
            let numbers = closed.map(|path| performance.score.paths[path].number);
            let before = closed_paths.len();
            closed_paths.extend(numbers.map(|path| (list.setup.number, path)));
            let progress = &performance.lists[place];
            if !progress.is_open && (closed_paths.len() > before || !progress.is_fresh(list)) {
                closed_lists.push(performance.status_of(place));
            }
        }
    }

    /// Takes on the state, the show and the ALL_OFF of `other`, which is left with what they
    /// replace. The time, the clocks that belong to no list, the disk and the head stay.
    pub fn take_on(&mut self, other: &mut Self) {
        match other.controller.performance.is_open {
            true => self.forget_performance(),
            false => self.close_show(),
        }
        self.exchange_state(&mut other.state);
        let (ours, theirs) = (&mut self.controller, &mut other.controller);
        std::mem::swap(&mut ours.performance, &mut theirs.performance);
        std::mem::swap(&mut ours.top, &mut theirs.top);
        std::mem::swap(&mut ours.rehearsal, &mut theirs.rehearsal);
        (ours.all_off, ours.goal) = (theirs.all_off, None);
        ours.wait.take_if(|wait| wait.is_chase);
        if ours.performance.is_open {
            self.arm_clocks();
            self.present_show();
            self.resume_all_off();
            for list in self.controller.performance.all_open_lists() {
                self.refresh_clock(list, Motion::Located);
            }
        }
        self.run_show();
    }
}
