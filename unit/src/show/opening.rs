//! Opening and closing shows. One is built elsewhere and swapped in, so the audio carries on.

use std::sync::Arc;

use super::compiled::CompiledShow;
use super::controller::ShowProgress;
use super::lists::ListState;
use super::runs::GoOptions;
use super::{
    Author, ChaseJob, ListNumber, Show, ShowEvent, ShowRef, ShowRefusal, ShowState, WantedShow,
};
use crate::clock::{ClockCommand, Stopwatch};
use crate::stage::Method;
use crate::{Channel, Control, Outcome, State, Time};

/// A show that is ready to be handed to the unit, with all the memory that it will need there.
pub struct PreparedShow {
    progress: ShowProgress,
    top: Option<Box<State>>,
    chase_job: Option<Box<ChaseJob>>,
    list: Option<ListNumber>,
    manner: Manner,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Manner {
    Afresh,
    Resumed,
    Amended,
}

impl PreparedShow {
    /// `number` is the show's file number, which is not 0. Given a `list`, only that one opens.
    pub fn new(show: Show, number: u32, list: Option<ListNumber>) -> Box<Self> {
        let compiled = Arc::new(CompiledShow::new(show, number));
        let chase_job = Some(ChaseJob::new(Arc::clone(&compiled)));
        let (progress, top) = (ShowProgress::new(compiled), Some(Box::default()));
        Box::new(Self { progress, top, chase_job, list, manner: Manner::Afresh })
    }

    /// For a unit whose state was saved with this show open: the set-up cue is not run again.
    pub fn resumed(show: Show, number: u32) -> Box<Self> {
        Box::new(Self { manner: Manner::Resumed, ..*Self::new(show, number, None) })
    }

    /// For an edit of the open show: its lists, clocks and running cues carry on. If none is open,
    /// this is [`PreparedShow::resumed`].
    pub fn amended(show: Show, number: u32) -> Box<Self> {
        Box::new(Self { manner: Manner::Amended, ..*Self::new(show, number, None) })
    }
}

impl std::fmt::Debug for PreparedShow {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Opening").field(&self.progress.compiled.name).finish()
    }
}

impl Control {
    /// Takes in a show and leaves the old one in its place. `None` says that none is coming.
    pub(crate) fn exchange_show(&mut self, opening: Option<&mut PreparedShow>) {
        let wait = self.controller.wait.take_if(|wait| !wait.is_chase || opening.is_some());
        if let Some(opening) = opening {
            let controller = &mut self.controller;
            std::mem::swap(&mut controller.progress, &mut opening.progress);
            std::mem::swap(&mut controller.chase_job, &mut opening.chase_job);
            controller.goal = None;
            if opening.manner == Manner::Amended && opening.progress.is_open {
                if wait.is_some_and(|wait| wait.is_chase) {
                    self.chase_again(&opening.progress.compiled);
                }
                self.carry_on_from(&opening.progress);
            } else {
                self.begin(opening);
            }
        }
        self.run_show();
    }

    fn begin(&mut self, opening: &mut PreparedShow) {
        std::mem::swap(&mut self.controller.top, &mut opening.top);
        self.rewind();
        self.open_first_lists(opening.list);
        if opening.manner == Manner::Afresh {
            self.set_up();
        } else {
            // The saved state is no longer the top; but power-on is, if a set-up cue follows.
            let progress = &mut self.controller.progress;
            progress.has_begun = progress.compiled.setup.is_some();
        }
    }

    /// Puts the show that is in memory back at its top, with every list closed.
    pub(super) fn rewind(&mut self) {
        self.forget_progress();
        self.controller.progress.is_open = true;
        self.arm_clocks();
        self.present_show();
    }

    /// The show clock and the calendar start only the cues that are still to come.
    pub(super) fn arm_clocks(&mut self) {
        let now = self.state.now;
        self.controller.progress.show_clock_armed = self.state.clocks.show.at(now);
        self.controller.calendar_armed = self.state.clocks.calendar.unwrap_or_default().at(now);
    }

    /// Makes known the show that has come in, and has the sources that blend its images follow it.
    pub(super) fn present_show(&mut self) {
        let (compiled, status) = (self.controller.compiled(), &mut self.state.show);
        (status.number, status.bytes) = (compiled.number, compiled.bytes);
        let lists = compiled.lists.iter().filter(|list| list.setup.open);
        status.opens_with_show = lists.map(|list| 1 << list.setup.number.index()).sum();
        status.name.clear();
        status
            .name
            .push_str(&compiled.name[..compiled.name.floor_char_boundary(status.name.capacity())]);
        let sources = &self.state.stage.sources;
        let blends = |input: &Channel| matches!(sources[input.index()].method, Method::Images(_));
        self.steer_soon(Channel::all().filter(blends).collect());
        self.announce(ShowEvent::Opened(compiled.number));
    }

    pub(super) fn forget_progress(&mut self) {
        let progress = &mut self.controller.progress;
        for (state, list) in progress.lists.iter_mut().zip(&progress.compiled.lists) {
            *state = ListState::new(list);
        }
        progress.closed_paths.fill(false);
        progress.runs.clear();
        (progress.is_open, progress.has_begun) = (false, false);
        self.controller.parked = None;
        self.state.show =
            ShowState { gpi_address: self.state.show.gpi_address, ..Default::default() };
    }

    pub(super) fn open_first_lists(&mut self, only: Option<ListNumber>) {
        let compiled = self.controller.compiled();
        for (place, list) in compiled.lists.iter().enumerate() {
            if only.map_or(list.setup.open, |only| only == list.setup.number) {
                // Those beyond the eighth stay closed, as on an AudioBox.
                let _ = self.open_list(place);
            }
        }
    }

    pub(super) fn set_up(&mut self) {
        let compiled = self.controller.compiled();
        if compiled.setup.is_some() {
            self.clear_settings();
            self.emit(crate::Event::SettingsChanged);
        }
        for action in &compiled.rig {
            if let Outcome::Refused(refusal) = self.perform(action, GoOptions::WHOLE) {
                self.announce(ShowEvent::Refused(Author::Setup, refusal));
            }
        }
        if let Some(Err(refusal)) =
            compiled.setup.map(|script| self.start_run(script, GoOptions::WHOLE))
        {
            self.announce(ShowEvent::Refused(Author::Setup, refusal.into()));
        }
        // A list that opened in mid-timeline has asked for a chase, which must not hold this back.
        if let Some(wait) = self.controller.wait.take_if(|wait| wait.is_chase) {
            let depth = self.controller.depth.replace(0);
            while self.step_runs(&compiled) {}
            (self.controller.depth, self.controller.wait) = (depth, Some(wait));
        }
    }

    /// Remembers the state from which the show sets off, unless it already has.
    pub(super) fn mark_top(&mut self) {
        if !std::mem::replace(&mut self.controller.progress.has_begun, true)
            && let Some(top) = &mut self.controller.top
        {
            top.copy_from(&self.state);
        }
    }

    pub(super) fn close_show(&mut self) {
        if self.controller.progress.is_open {
            self.forget_progress();
            self.announce(ShowEvent::Opened(0));
        }
    }

    /// Stops the clocks, and opens the same show again or else the default show.
    pub(super) fn start_over(&mut self, same_show: bool) -> Result<(), ShowRefusal> {
        let _ = self.change_clock(ClockCommand::EnableGenerator(None));
        self.state.clocks.show = Stopwatch::new(Time::ZERO, false, self.state.now);
        let default_show = u32::from(self.state.device.default_show);
        if self.controller.progress.is_open && (same_show || self.state.show.number == default_show)
        {
            self.rewind();
            self.open_first_lists(None);
            self.set_up();
        } else if !same_show {
            self.close_show();
            if default_show != 0 {
                self.ask_for_show(ShowRef::Number(default_show), None, true)?;
            }
        }
        Ok(())
    }

    /// What a restart does to the show controller.
    pub(crate) fn reboot_show(&mut self) {
        (self.controller.all_off, self.controller.contacts) = Default::default();
        if self.admit_restart().and_then(|()| self.start_over(false)).is_err() {
            self.announce(ShowEvent::Refused(Author::Setup, ShowRefusal::EndlessLoop.into()));
        }
        self.run_show();
    }

    /// Keeps a show from opening, resetting or chasing itself for ever.
    pub(super) fn admit_restart(&mut self) -> Result<(), ShowRefusal> {
        match self.controller.depth {
            Some(_) => self.controller.restart_guard.admit(self.state.now),
            None => Ok(()),
        }
    }

    pub(super) fn ask_for_show(
        &mut self,
        show: ShowRef,
        list: Option<ListNumber>,
        is_default: bool,
    ) -> Result<(), ShowRefusal> {
        if self.controller.dry_run.is_none() {
            self.admit_restart()?;
            self.controller.begin_wait(false, self.state.now);
            self.announce(ShowEvent::Wanted(WantedShow { show, list, is_default }));
        }
        Ok(())
    }

    pub(super) fn open_show_and_list(
        &mut self,
        show: Option<u8>,
        list: Option<ListNumber>,
    ) -> Result<(), ShowRefusal> {
        let another = show.map(u32::from).filter(|&show| show != self.state.show.number);
        match (another, list) {
            (Some(show), _) => self.ask_for_show(ShowRef::Number(show), list, false),
            (None, Some(list)) => self.open_list(self.controller.progress.list(list)?),
            (None, None) => {
                self.controller.progress.require_show()?;
                self.open_first_lists(None);
                Ok(())
            }
        }
    }

    pub(super) fn open_list_or_show(&mut self, number: u8) -> Result<(), ShowRefusal> {
        let list = ListNumber::numbered(number);
        match list.filter(|&list| self.controller.progress.list(list).is_ok()) {
            Some(list) => self.open_show_and_list(None, Some(list)),
            None => self.open_show_and_list(Some(number).filter(|&show| show > 0), None),
        }
    }
}
