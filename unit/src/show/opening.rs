//! Opening and closing shows. One is built elsewhere and swapped in, so the audio carries on.

use std::sync::Arc;

use super::compiled::CompiledShow;
use super::controller::ShowProgress;
use super::lists::ListState;
use super::runs::GoOptions;
use super::{
    Author, ChaseJob, ListNumber, Show, ShowEvent, ShowRef, ShowRefusal, ShowState, WantedShow,
};
use crate::changes::Changes;
use crate::clock::{ClockCommand, Stopwatch};
use crate::device::Clear;
use crate::mixer::Switch;
use crate::stage::Method;
use crate::value::{Layer, Property, Values, Writer};
use crate::{Channel, Control, Outcome, State, Time};

/// A show that is ready to be handed to the unit, with all the memory that it will need there.
pub struct PreparedShow {
    progress: ShowProgress,
    number: u32,
    top: Option<Box<State>>,
    chase_job: Option<Box<ChaseJob>>,
    start: Start,
    /// The values that its cues may set. An edit of the open show has no need of them.
    cue_values: Values,
    /// The outputs' tuning if its venue states any, since that then stands for all of it.
    tuning: Values,
}

/// How each output is tuned.
const TUNING: &[Property] = &[
    Property::OutputDelay,
    Property::OutputDelayBypass,
    Property::OutputInvert,
    Property::OutputEqBand,
    Property::OutputEqActive,
];

/// How a show takes the place of the one that is open.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Start {
    /// It runs its set-up cue. Given a list, only that one opens.
    FromTop(Option<ListNumber>),
    /// The unit's state was saved with this show open, so the set-up cue is not run again.
    Resumed,
    /// It is an edit of the open show, whose lists, clocks and running cues carry on. If none is
    /// open, it opens without running anything.
    Amended,
}

impl PreparedShow {
    /// `number` is the show's file number, which is not 0.
    pub fn of(compiled: Arc<CompiledShow>, number: u32, start: Start) -> Box<Self> {
        let cue_values = if start == Start::Amended { Values::NONE } else { compiled.cue_values() };
        let (top, tuning) = (State::resident(), Values::of(TUNING));
        let is_tuned = compiled.rig.iter().any(|action| action.effect(&top).names_any(&tuning));
        let tuning = if is_tuned { tuning } else { Values::NONE };
        let chase_job = Some(ChaseJob::new(Arc::clone(&compiled)));
        let (progress, top) = (ShowProgress::new(compiled), Some(top));
        Box::new(Self { progress, number, top, chase_job, start, cue_values, tuning })
    }

    /// Compiles a show, to start [from the top](Start::FromTop).
    pub fn new(show: Show, number: u32, list: Option<ListNumber>) -> Box<Self> {
        Self::of(CompiledShow::new(&show).into(), number, Start::FromTop(list))
    }

    /// Compiles a show that is [resumed](Start::Resumed).
    pub fn resumed(show: Show, number: u32) -> Box<Self> {
        Self::of(CompiledShow::new(&show).into(), number, Start::Resumed)
    }

    /// Compiles a show that has been [amended](Start::Amended).
    pub fn amended(show: Show, number: u32) -> Box<Self> {
        Self::of(CompiledShow::new(&show).into(), number, Start::Amended)
    }
}

impl std::fmt::Debug for PreparedShow {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("PreparedShow").field(&self.progress.compiled.name).finish()
    }
}

impl Control {
    /// Takes in a show and leaves the old one in its place. `None` says that none is coming.
    pub(crate) fn exchange_show(&mut self, show: Option<&mut PreparedShow>) {
        let wait = self.controller.wait.take_if(|wait| !wait.is_chase || show.is_some());
        if let Some(show) = show {
            let controller = &mut self.controller;
            std::mem::swap(&mut controller.progress, &mut show.progress);
            std::mem::swap(&mut controller.chase_job, &mut show.chase_job);
            (controller.number, controller.goal) = (show.number, None);
            let old = &show.progress;
            if show.start == Start::Amended && old.is_open {
                match wait {
                    Some(wait) if wait.is_chase => self.chase_again(&old.compiled),
                    // An edit is not the show that was asked for.
                    wait => controller.wait = wait,
                }
                self.carry_on_from(old);
            } else {
                let had_show = old.is_open;
                self.begin(show, had_show);
            }
        }
        self.run_show();
    }

    fn begin(&mut self, show: &mut PreparedShow, had_show: bool) {
        match show.start {
            Start::FromTop(_) => self.inherit(show, had_show),
            Start::Resumed | Start::Amended => {
                *self.controller.stale_in_top = Values::NONE;
                self.provenance.cued.clone_from(&show.cue_values);
                self.provenance.manual -= &show.cue_values;
            }
        }
        std::mem::swap(&mut self.controller.top, &mut show.top);
        self.rewind();
        if let Start::FromTop(list) = show.start {
            self.open_first_lists(list);
            self.set_up();
        } else {
            self.open_first_lists(None);
            // If a set-up cue says where the show starts, a chase runs that from power-on.
            let progress = &mut self.controller.progress;
            progress.has_begun = progress.compiled.setup.is_some();
        }
    }

    /// Settles what `show` makes of the values that it finds. The mix carries on, as on the
    /// hardware. But what an earlier show left is nobody's manual change, and a chase undoes it
    /// wherever this show's own cues have a say.
    fn inherit(&mut self, show: &PreparedShow, had_show: bool) {
        let (provenance, mix) = (&mut *self.provenance, Values::in_layers(&[Layer::Cue]));
        // Tuning that no show has yet is the room's, and stays a manual change.
        let layers: &[Layer] =
            if had_show { &[Layer::Venue, Layer::Settings, Layer::Cue] } else { &[Layer::Cue] };
        let left = match had_show {
            true => provenance.manual.clone() | &provenance.cued,
            false => self.controller.stale_in_top.as_ref().clone() - &provenance.manual,
        };
        provenance.manual -= &Values::in_layers(layers);
        provenance.cued = left & &mix;
        *self.controller.stale_in_top = provenance.cued.clone() & &show.cue_values;

        let untuned = show.tuning.clone() - &provenance.manual;
        if let Some(power_on) = show.top.as_deref().filter(|_| !untuned.is_empty()) {
            self.state.take(power_on, &untuned);
            self.changes = Changes::EVERYTHING;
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
        (status.number, status.bytes) = (self.controller.number, compiled.bytes);
        let lists = compiled.lists.iter().filter(|list| list.setup.open);
        status.opens_with_show = lists.map(|list| 1 << list.setup.number.index()).sum();
        status.name.clear();
        status
            .name
            .push_str(&compiled.name[..compiled.name.floor_char_boundary(status.name.capacity())]);
        let sources = &self.state.stage.sources;
        let blends = |input: &Channel| matches!(sources[input.index()].method, Method::Images(_));
        self.steer_soon(Channel::all().filter(blends).collect());
        self.announce(ShowEvent::Opened(self.controller.number));
    }

    pub(super) fn forget_progress(&mut self) {
        let progress = &mut self.controller.progress;
        for (state, list) in progress.lists.iter_mut().zip(&progress.compiled.lists) {
            *state = ListState::new(list);
        }
        progress.closed_paths.fill(false);
        progress.runs.clear();
        (progress.is_open, progress.has_begun) = (false, false);
        *self.controller.set_since_top = Values::NONE;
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
        self.as_writer(Writer::Setup, |control| {
            if compiled.setup.is_some() {
                control.clear_settings();
                control.note_effect(&Clear::Settings.effect());
                control.emit(crate::Event::SettingsChanged);
            }
            for action in &compiled.rig {
                if let Outcome::Refused(refusal) = control.perform(action, GoOptions::WHOLE) {
                    control.announce(ShowEvent::Refused(Author::Setup, refusal));
                }
            }
        });
        // Rows that follow the new rig only at the next step would undo what the set-up sets.
        self.settle_rows();
        if let Some(script) = compiled.setup
            && let Err(refusal) = self.start_run(script, GoOptions::WHOLE)
        {
            self.announce(ShowEvent::Refused(Author::Setup, refusal.into()));
        }
        // A list that opened in mid-timeline has asked for a chase, which must not hold this back.
        if self.controller.is_chasing() {
            self.perform_due_actions();
        }
    }

    /// Remembers the state from which the show sets off, without ALL_OFF's mutes, unless it already has.
    pub(super) fn remember_top(&mut self) {
        let silenced = self.silenced_outputs();
        if !std::mem::replace(&mut self.controller.progress.has_begun, true)
            && let Some(top) = &mut self.controller.top
        {
            top.copy_from(&self.state);
            top.mixer.switches[Switch::Mute as usize].outputs.set(silenced, false);
            *self.controller.stale_in_top -= &self.provenance.manual;
        }
    }

    pub(super) fn close_show(&mut self) {
        if self.controller.progress.is_open {
            self.forget_progress();
            *self.controller.stale_in_top = std::mem::take(&mut self.provenance.cued);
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
            *self.controller.stale_in_top |= &self.provenance.cued;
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
