//! What the show controller remembers, and the loop that does whatever has fallen due.

use std::collections::VecDeque;
use std::sync::Arc;

use super::alarms::Alarm;
use super::all_off::AllOffRecord;
use super::chase::ChaseGoal;
use super::compiled::CompiledShow;
use super::dry_run::DryRun;
use super::lists::ListState;
use super::runs::{LoopGuard, RUNS, ScriptRun};
use super::{
    Author, ChaseJob, ListNumber, ListStatus, MidiTrigger, ShowCommand, ShowEvent, ShowRefusal,
};
use crate::clock::{ClockCommand, TimecodeClock};
use crate::image::Image;
use crate::stage::PlacedImage;
use crate::value::{Behaviour, Values, Writer};
use crate::{Channels, Control, MidiPort, Outcome, State, Time};

/// Commands that can wait for a show to open or a chase to end.
const DEFERRED: usize = 256;
/// They wait no longer than this for a show, in case the disk has stalled.
const SHOW_PATIENCE: Time = Time::from_millis(5000);
/// A chase limits its own work, so this runs out only on a machine that is overloaded.
const CHASE_PATIENCE: Time = Time::from_millis(20_000);

/// The open show and how far it has got. Without a show, it holds an empty one.
pub(crate) struct Controller {
    pub(super) progress: ShowProgress,
    /// The open show's file number.
    pub(super) number: u32,
    /// The state just before the first cue went, from which a chase starts.
    pub(super) top: Option<Box<State>>,
    /// The values in `top` that are the show's own, from an earlier run or from cues that have been
    /// captured since. A chase puts these back to power-on.
    pub(super) stale_in_top: Box<Values>,
    /// The values that have been set by hand since `top` was taken.
    pub(super) set_since_top: Box<Values>,
    /// The memory in which a chase is worked out. It is `None` while another thread is doing so.
    pub(super) chase_job: Option<Box<ChaseJob>>,
    /// A chase that is still to be worked out, and when it was asked for.
    pub(super) goal: Option<(ChaseGoal, Time)>,
    /// The same, but kept while it is worked out, in case the show is edited meanwhile.
    pub(super) last_goal: Option<(ChaseGoal, Time)>,
    /// The values that have been set since that chase was asked for, which it must leave alone.
    pub(super) set_since_chase: Box<Values>,
    pub(super) wait: Option<Wait>,
    /// Set only in the controller of a [`ChaseJob`].
    pub(super) dry_run: Option<DryRun>,
    /// What ALL_OFF has done, and RESTORE will undo.
    pub(super) all_off: Option<AllOffRecord>,
    /// The playback that was paused when the host's transport stopped, if it has.
    pub(super) parked: Option<Channels>,
    /// For each contact, when it last closed and with what address.
    pub(super) contacts: [Option<(Time, u8)>; 2],
    /// Cues at this reading of the calendar clock, and later ones, are still to go.
    pub(super) calendar_armed: Time,
    /// Limits how often the show may open, reset or chase itself. Each of those clears `progress`.
    pub(super) restart_guard: LoopGuard,
    /// While the show itself is acting, this is how many cues deep it is.
    pub(super) depth: Option<u16>,
    deferred: VecDeque<(ShowInput, Writer)>,
    due: Option<Time>,
}

/// How far a [`CompiledShow`] has been run. A chase replaces all of it.
pub(super) struct ShowProgress {
    pub(super) compiled: Arc<CompiledShow>,
    pub(super) is_open: bool,
    /// Whether a cue has gone.
    pub(super) has_begun: bool,
    /// In the same order as the show's lists.
    pub(super) lists: Vec<ListState>,
    pub(super) closed_paths: Vec<bool>,
    pub(super) guards: Vec<LoopGuard>,
    /// Oldest first.
    pub(super) runs: Vec<ScriptRun>,
    /// Cues at this reading of the show clock, and later ones, are still to go.
    pub(super) show_clock_armed: Time,
}

/// Something that is being done away from the audio thread.
#[derive(Clone, Copy)]
pub(super) struct Wait {
    pub(super) is_chase: bool,
    until: Time,
}

/// Anything that the controller is told.
#[derive(Clone, Copy)]
pub(super) enum ShowInput {
    Show(ShowCommand),
    Clock(ClockCommand),
    Note(MidiTrigger),
    Program(MidiPort, MidiTrigger),
}

impl ShowProgress {
    pub(super) fn new(compiled: Arc<CompiledShow>) -> Self {
        Self {
            is_open: false,
            has_begun: false,
            lists: compiled.lists.iter().map(ListState::new).collect(),
            closed_paths: vec![false; compiled.paths.len()],
            guards: vec![LoopGuard::default(); compiled.scripts.len()],
            runs: Vec::with_capacity(RUNS),
            show_clock_armed: Time::ZERO,
            compiled,
        }
    }

    pub(super) fn status_of(&self, list: usize) -> ListStatus {
        let (compiled, ListState { path, standby, clock, .. }) = (&self.compiled, self.lists[list]);
        ListStatus {
            number: compiled.lists[list].setup.number,
            path: compiled.paths[path].number,
            standby: standby.map(|id| compiled.number_of(id)),
            last_cue: compiled.lists[list].cues.clone().next_back().map(|id| compiled.rank_of(id)),
            clock: TimecodeClock { watch: clock.watch, rate: clock.rate },
            source: clock.routing.source,
            chasing: clock.routing.chasing,
            slave: clock.routing.slave,
        }
    }
}

impl Default for Controller {
    fn default() -> Self {
        Self {
            progress: ShowProgress::new(Arc::default()),
            number: 0,
            top: None,
            stale_in_top: Box::default(),
            set_since_top: Box::default(),
            chase_job: None,
            goal: None,
            last_goal: None,
            set_since_chase: Box::default(),
            wait: None,
            dry_run: None,
            all_off: None,
            parked: None,
            contacts: [None; 2],
            calendar_armed: Time::ZERO,
            restart_guard: LoopGuard::default(),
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
        let images = &self.progress.compiled.images;
        let place = images.binary_search_by_key(&number, |image| image.number).ok();
        place.filter(|_| self.progress.is_open).map(|place| images[place].image)
    }

    /// The open show's images that have a place on the plan.
    pub(crate) fn placed_images(&self) -> &[PlacedImage] {
        if self.progress.is_open { &self.progress.compiled.placed_images } else { &[] }
    }

    /// This is never the last reference, since a show leaves the audio thread only in a handoff.
    pub(super) fn compiled(&self) -> Arc<CompiledShow> {
        Arc::clone(&self.progress.compiled)
    }

    pub(super) fn begin_wait(&mut self, is_chase: bool, now: Time) {
        let patience = if is_chase { CHASE_PATIENCE } else { SHOW_PATIENCE };
        self.wait = Some(Wait { is_chase, until: now + patience });
    }

    pub(crate) fn last_list(&self) -> Option<ListNumber> {
        let lists = self.progress.lists.iter().zip(&self.progress.compiled.lists);
        let last = lists.filter(|(state, _)| state.has_gone).max_by_key(|(state, _)| state.went);
        last.map(|(_, list)| list.setup.number)
    }

    pub(super) fn is_chasing(&self) -> bool {
        self.wait.is_some_and(|wait| wait.is_chase)
    }

    /// Once the show has begun, the values that have been set by hand since then.
    pub(crate) fn set_since_top(&mut self) -> Option<&mut Values> {
        self.progress.has_begun.then_some(&mut self.set_since_top)
    }

    /// Notes that `values`, as they are now, have become a cue's. If the top has them so too, a
    /// chase to an earlier cue must not start from that.
    pub(crate) fn note_captured(&mut self, values: Values) {
        *self.stale_in_top |= &(values - &self.set_since_top);
    }

    /// While a chase is awaited, the values that it must leave alone.
    pub(crate) fn set_since_chase(&mut self) -> Option<&mut Values> {
        self.is_chasing().then_some(&mut self.set_since_chase)
    }

    /// Whether cues stand still, because a chase is about to replace them.
    fn is_frozen(&self) -> bool {
        self.is_chasing() || self.dry_run.is_some_and(|dry_run| dry_run.steps == 0)
    }
}

impl Control {
    pub(crate) fn show(&mut self, command: ShowCommand) -> Outcome {
        self.submit(ShowInput::Show(command))
    }

    pub(crate) fn clock(&mut self, command: ClockCommand) -> Outcome {
        self.submit(ShowInput::Clock(command))
    }

    /// Carries out an input and all that follows from it at once. While a show is being fetched or
    /// a chase worked out, it waits its turn instead: a GO that follows an OPEN is for the new show.
    pub(super) fn submit(&mut self, input: ShowInput) -> Outcome {
        let is_external = matches!(input, ShowInput::Clock(command) if command.is_external());
        // A newer chase replaces the goal, and the result of the older one is thrown away.
        let supersedes = matches!(input, ShowInput::Show(ShowCommand::Chase(_)))
            && self.controller.is_chasing()
            && self.controller.deferred.is_empty();
        if self.controller.wait.is_some() && !is_external && !supersedes {
            let has_room = self.controller.deferred.len() < DEFERRED;
            let writer = self.writer.unwrap_or(Writer::Hand);
            self.controller.deferred.extend(has_room.then_some((input, writer)));
            // A stop acts now, and again after whatever came before it.
            if !matches!(input, ShowInput::Show(command) if command.is_stop()) {
                return has_room.then_some(()).ok_or(ShowRefusal::Busy.into()).into();
            }
        }
        let outcome = self.obey(input);
        self.run_show();
        outcome
    }

    fn obey(&mut self, input: ShowInput) -> Outcome {
        match input {
            ShowInput::Show(command) => self.with_effect(&command.effect(&self.state), |control| {
                control.run_show_command(command).unwrap_or_else(Outcome::Refused)
            }),
            ShowInput::Clock(command) => self
                .with_effect(&command.effect(&self.state), |control| {
                    control.change_clock(command).into()
                }),
            ShowInput::Note(note) => self.note(note),
            ShowInput::Program(port, program) => self.program(port, program),
        }
    }

    /// Does everything that is due now. Within a cue's action it leaves that to the call that is
    /// running the cue, so cues that start cues never deepen the stack.
    pub(crate) fn run_show(&mut self) {
        if self.controller.depth.is_some() {
            return;
        }
        let now = self.state.now;
        if self.controller.wait.take_if(|wait| wait.until <= now).is_some_and(|wait| wait.is_chase)
        {
            self.controller.goal = None;
            self.announce(ShowEvent::ChaseAbandoned);
        }
        self.controller.depth = Some(0);
        let compiled = self.controller.compiled();
        while !self.controller.is_frozen()
            && (self.step_runs(&compiled) || self.fire_due_alarm(&compiled) || self.obey_deferred())
        {
            self.controller.depth = Some(0);
            if let Some(dry_run) = &mut self.controller.dry_run {
                dry_run.steps = dry_run.steps.saturating_sub(1);
            }
        }
        let is_live = self.controller.dry_run.is_none();
        if is_live {
            self.service_clocks();
            self.publish_status(&compiled);
        }
        self.controller.depth = None;

        let runs = self.controller.progress.runs.iter().filter_map(|run| run.due(&compiled));
        let alarm = self.next_alarm(&compiled);
        let cues = runs.chain(alarm.map(|(due, _)| due)).min();
        self.state.show.awaits_clock =
            alarm.is_some_and(|(_, it)| !matches!(it, Alarm::Calendar(_)));
        let cues = cues.filter(|_| !self.controller.is_frozen());
        let clocks = self.state.clocks.next_due().into_iter().chain(self.next_midnight()).min();
        let clocks = clocks.filter(|_| is_live);
        let patience = self.controller.wait.map(|wait| wait.until);
        self.controller.due = [cues, clocks, patience].into_iter().flatten().min();
    }

    /// Performs the actions that are due, though the cues may be standing still for a chase.
    pub(super) fn perform_due_actions(&mut self) {
        let (compiled, controller) = (self.controller.compiled(), &mut self.controller);
        let (wait, depth) = (controller.wait.take(), controller.depth.replace(0));
        while self.step_runs(&compiled) {}
        let controller = &mut self.controller;
        (controller.wait, controller.depth) = (wait.or(controller.wait), depth);
    }

    fn obey_deferred(&mut self) -> bool {
        let is_free = self.controller.wait.is_none();
        let Some((input, writer)) = self.controller.deferred.pop_front_if(|_| is_free) else {
            return false;
        };
        if let Outcome::Refused(refusal) = self.as_writer(writer, |control| control.obey(input)) {
            self.announce(ShowEvent::Refused(Author::Queue, refusal));
        }
        true
    }

    fn publish_status(&mut self, compiled: &CompiledShow) {
        let (progress, status) = (&self.controller.progress, &mut self.state.show);
        let to_come = progress.runs.iter().map(|run| run.steps_to_come(compiled) as u32);
        status.live_cues = to_come.clone().filter(|&steps| steps > 0).count() as u32;
        status.live_actions = to_come.sum();
        let mut running = progress.runs.iter().rev().filter_map(|run| run.status(compiled));
        status.running = std::array::from_fn(|_| running.next());
        status.is_paused = progress.runs.iter().any(|run| run.is_paused());
        status.is_all_off = self.controller.all_off.is_some();
        let mut open = progress.all_open_lists().into_iter();
        status.lists = std::array::from_fn(|_| Some(progress.status_of(open.next()?)));
    }

    pub(super) fn announce(&mut self, event: ShowEvent) {
        self.emit(crate::Event::Show(event));
    }
}
