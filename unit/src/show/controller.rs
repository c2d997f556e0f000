//! What the show controller remembers, and the loop that does whatever has fallen due.

use std::collections::VecDeque;
use std::sync::Arc;

use super::alarms::Alarm;
use super::all_off::Suspension;
use super::chase::Goal;
use super::lists::ListState;
use super::runs::{LoopGuard, RUNS, Run};
use super::score::{CueId, Score};
use super::{ListStatus, MidiTrigger, Rehearsal, ShowCommand, ShowRefusal};
use crate::clock::{ClockCommand, TimecodeClock};
use crate::image::Image;
use crate::stage::Landmark;
use crate::{Channels, Control, MidiPort, Outcome, State, Time};

/// Orders that can wait for a show to open or a chase to end.
const DEFERRED: usize = 256;
/// They wait no longer than this for a disk that has stalled.
const PATIENCE: Time = Time::from_millis(5000);

/// The open show and how far it has got. Without a show, it holds an empty one.
pub(crate) struct Controller {
    pub(super) performance: Performance,
    /// The state just before the first cue went, from which a chase starts.
    pub(super) top: Option<Box<State>>,
    /// Unless it is away at work.
    pub(super) rehearsal: Option<Box<Rehearsal>>,
    /// A chase that is still to be worked out, and when it was asked for.
    pub(super) goal: Option<(Goal, Time)>,
    /// The same, but kept while it is worked out, in case the show is edited meanwhile.
    pub(super) last_goal: Option<(Goal, Time)>,
    pub(super) wait: Option<Wait>,
    /// Set only in the controller of a [`Rehearsal`].
    pub(super) dry_run: Option<DryRun>,
    /// What ALL_OFF has done, and RESTORE will undo.
    pub(super) all_off: Option<Suspension>,
    /// The playback that was paused when the host's transport stopped, if it has.
    pub(super) parked: Option<Channels>,
    /// For each contact, when it last closed and with what address.
    pub(super) contacts: [Option<(Time, u8)>; 2],
    /// Cues at this reading of the calendar clock, and later ones, are still to go.
    pub(super) calendar_armed: Time,
    /// For opening shows and chasing, which outlive any one performance.
    pub(super) errand_guard: LoopGuard,
    /// While the show itself is acting: how many cues deep.
    pub(super) depth: Option<u16>,
    deferred: VecDeque<Order>,
    due: Option<Time>,
}

/// One showing of a [`Score`]. A chase replaces all of it.
pub(super) struct Performance {
    pub(super) score: Arc<Score>,
    pub(super) is_open: bool,
    /// Whether a cue has gone.
    pub(super) has_begun: bool,
    /// As in the score.
    pub(super) lists: Vec<ListState>,
    pub(super) closed_paths: Vec<bool>,
    pub(super) guards: Vec<LoopGuard>,
    /// Oldest first.
    pub(super) runs: Vec<Run>,
    /// Cues at this reading of the show clock, and later ones, are still to go.
    pub(super) show_clock_armed: Time,
}

/// Something that is being done away from the audio thread.
#[derive(Clone, Copy)]
pub(super) struct Wait {
    pub(super) is_chase: bool,
    until: Time,
}

/// The limits of a run that nobody hears.
#[derive(Clone, Copy)]
pub(super) struct DryRun {
    /// A cue that is not to go, and whether it has tried to.
    pub(super) barrier: Option<CueId>,
    pub(super) reached: bool,
    /// How many more steps may be taken.
    pub(super) steps: u32,
}

/// Anything that the controller is told.
#[derive(Clone, Copy)]
pub(super) enum Order {
    Show(ShowCommand),
    Clock(ClockCommand),
    Note(MidiTrigger),
    Program(MidiPort, MidiTrigger),
}

impl Performance {
    pub(super) fn new(score: Arc<Score>) -> Self {
        Self {
            is_open: false,
            has_begun: false,
            lists: score.lists.iter().map(ListState::new).collect(),
            closed_paths: vec![false; score.paths.len()],
            guards: vec![LoopGuard::default(); score.scripts.len()],
            runs: Vec::with_capacity(RUNS),
            show_clock_armed: Time::ZERO,
            score,
        }
    }

    pub(super) fn status_of(&self, list: usize) -> ListStatus {
        let (score, ListState { path, standby, clock, .. }) = (&self.score, self.lists[list]);
        ListStatus {
            number: score.lists[list].setup.number,
            path: score.paths[path].number,
            standby: standby.map(|id| score.number_of(id)),
            last_cue: score.lists[list].cues.clone().next_back().map(|id| score.rank_of(id)),
            clock: TimecodeClock { watch: clock.watch, rate: clock.rate },
            source: clock.wiring.source,
            chasing: clock.wiring.chasing,
            slave: clock.wiring.slave,
        }
    }
}

impl Default for Controller {
    fn default() -> Self {
        Self {
            performance: Performance::new(Arc::default()),
            top: None,
            rehearsal: None,
            goal: None,
            last_goal: None,
            wait: None,
            dry_run: None,
            all_off: None,
            parked: None,
            contacts: [None; 2],
            calendar_armed: Time::ZERO,
            errand_guard: LoopGuard::default(),
            depth: None,
            deferred: VecDeque::with_capacity(DEFERRED),
            due: None,
        }
    }
}

impl Controller {
    /// When [`Control::run_show`] next has something to do.
    pub(crate) fn next_due(&self) -> Option<Time> {
        self.due.filter(|_| self.depth.is_none())
    }

    /// The open show's image with this tracking number.
    pub(crate) fn image(&self, number: u32) -> Option<Image> {
        let images = &self.performance.score.images;
        let place = images.binary_search_by_key(&number, |image| image.number).ok();
        place.filter(|_| self.performance.is_open).map(|place| images[place].image)
    }

    /// The open show's images that have a place on the plan.
    pub(crate) fn landmarks(&self) -> &[Landmark] {
        if self.performance.is_open { &self.performance.score.landmarks } else { &[] }
    }

    /// Never the last reference: a score leaves only in a parcel.
    pub(super) fn score(&self) -> Arc<Score> {
        Arc::clone(&self.performance.score)
    }

    pub(super) fn begin_wait(&mut self, is_chase: bool, now: Time) {
        self.wait = Some(Wait { is_chase, until: now + PATIENCE });
    }

    /// Whether cues stand still, because a chase is about to replace them.
    fn is_frozen(&self) -> bool {
        self.wait.is_some_and(|wait| wait.is_chase) || self.dry_run.is_some_and(|it| it.steps == 0)
    }
}

impl Control {
    pub(crate) fn show(&mut self, command: ShowCommand) -> Outcome {
        self.order(Order::Show(command))
    }

    pub(crate) fn clock(&mut self, command: ClockCommand) -> Outcome {
        self.order(Order::Clock(command))
    }

    /// Carries out an order and all that follows from it at once. While a show is being fetched or
    /// a chase worked out, it waits its turn instead: a GO that follows an OPEN is for the new show.
    pub(super) fn order(&mut self, order: Order) -> Outcome {
        let is_news = matches!(order, Order::Clock(command) if command.is_news());
        if self.controller.wait.is_some() && !is_news {
            let has_room = self.controller.deferred.len() < DEFERRED;
            self.controller.deferred.extend(has_room.then_some(order));
            // A stop acts now, and again after whatever came before it.
            if !matches!(order, Order::Show(ShowCommand::AllOff | ShowCommand::StopAll)) {
                return has_room.then_some(()).ok_or(ShowRefusal::Busy.into()).into();
            }
        }
        let outcome = self.obey(order);
        self.run_show();
        outcome
    }

    fn obey(&mut self, order: Order) -> Outcome {
        match order {
            Order::Show(command) => self.direct(command).unwrap_or_else(Outcome::Refused),
            Order::Clock(command) => self.change_clock(command).into(),
            Order::Note(note) => self.note(note),
            Order::Program(port, program) => self.program(port, program),
        }
    }

    /// Does everything that is due now. Within a cue's action it leaves that to the call that is
    /// running the cue, so cues that start cues never deepen the stack.
    pub(crate) fn run_show(&mut self) {
        if self.controller.depth.is_some() {
            return;
        }
        let now = self.state.now;
        self.controller.wait.take_if(|wait| wait.until <= now);
        self.controller.depth = Some(0);
        let score = self.controller.score();
        while !self.controller.is_frozen()
            && (self.step_runs(&score) || self.ring_alarm(&score) || self.obey_deferred())
        {
            self.controller.depth = Some(0);
            if let Some(dry_run) = &mut self.controller.dry_run {
                dry_run.steps = dry_run.steps.saturating_sub(1);
            }
        }
        let is_live = self.controller.dry_run.is_none();
        if is_live {
            self.tend_clocks();
            self.publish_status(&score);
        }
        self.controller.depth = None;

        let runs = self.controller.performance.runs.iter().filter_map(|run| run.due(&score));
        let alarm = self.next_alarm(&score);
        let cues = runs.chain(alarm.map(|(due, _)| due)).min();
        self.state.show.awaits_clock =
            alarm.is_some_and(|(_, it)| !matches!(it, Alarm::Calendar(_)));
        let cues = cues.filter(|_| !self.controller.is_frozen());
        let clocks = self.state.clocks.next_due().into_iter().chain(self.next_midnight()).min();
        let clocks = clocks.filter(|_| is_live);
        let patience = self.controller.wait.map(|wait| wait.until);
        self.controller.due = [cues, clocks, patience].into_iter().flatten().min();
    }

    fn obey_deferred(&mut self) -> bool {
        let is_free = self.controller.wait.is_none();
        let Some(order) = self.controller.deferred.pop_front_if(|_| is_free) else { return false };
        if let Outcome::Refused(refusal) = self.obey(order) {
            self.announce(super::ShowEvent::Refused(super::Author::Queue, refusal));
        }
        true
    }

    fn publish_status(&mut self, score: &Score) {
        let (performance, status) = (&self.controller.performance, &mut self.state.show);
        let to_come = performance.runs.iter().map(|run| run.steps_to_come(score) as u32);
        status.live_cues = to_come.clone().filter(|&steps| steps > 0).count() as u32;
        status.live_actions = to_come.sum();
        let mut running = performance.runs.iter().rev().filter_map(|run| run.status(score));
        status.running = std::array::from_fn(|_| running.next());
        status.is_paused = performance.runs.iter().any(|run| run.is_paused());
        status.is_all_off = self.controller.all_off.is_some();
        let mut open = performance.all_open_lists().into_iter();
        status.lists = std::array::from_fn(|_| Some(performance.status_of(open.next()?)));
    }

    pub(super) fn announce(&mut self, event: super::ShowEvent) {
        self.emit(crate::Event::Show(event));
    }
}
