//! Works out a chase on a unit of its own, away from the audio thread.
//!
//! The show is run from the top, among the values that no cue has set, as they are on the real
//! unit. So a cue that moves a source pans it over the loudspeakers as they hang now.

use std::sync::Arc;

use super::chase::ChaseGoal;
use super::compiled::CompiledShow;
use super::controller::ShowProgress;
use super::dry_run::DryRun;
use super::lists::ListState;
use crate::clock::Clocks;
use crate::device::Triggers;
use crate::playback::Directory;
use crate::value::{Layer, Property, Provenance, Values, Writer};
use crate::{Channels, Control, Origin, State, Time};

/// Besides the venue and the settings, these decide what a cue's actions come to.
const CONTEXT: &[Property] = &[
    Property::Position,
    Property::Width,
    Property::Subset,
    Property::PanMethod,
    Property::FollowedTracker,
    Property::Tracking,
    Property::RecallRamp,
    Property::StereoPan,
    Property::CrosspointPan,
    Property::ReverbPreset,
    Property::ReverbKnob,
    Property::LineDelay,
    Property::LineFeedback,
    Property::MscFormats,
];

/// A chase to be worked out away from the audio thread.
pub struct ChaseJob {
    /// The unit on which the show is run.
    pub(super) control: Control,
    /// The goal, and the instant on the real unit at which it was set.
    goal: Option<(ChaseGoal, Time)>,
    /// The instant at which the run ended. The state has been moved on from there to the real
    /// unit's instant, and the clocks have not.
    pub(super) ended: Time,
    live: Live,
    /// The values that the real unit is to take from `control`, though no cue has set them.
    extra_values: Values,
}

/// What the job knows of the real unit.
struct Live {
    top: Box<State>,
    stale_in_top: Values,
    state: Box<State>,
    provenance: Provenance,
    lists: Vec<ListState>,
    closed_paths: Vec<bool>,
    /// How many of its actions the set-up cue has done, if it is still running.
    setup_progress: Option<usize>,
    /// Kept apart from that of `control`, so that the one before is not freed on the audio thread.
    directory: Option<Arc<Directory>>,
}

impl ChaseJob {
    pub(super) fn new(compiled: Arc<CompiledShow>) -> Box<Self> {
        let mut control = Control::default();
        control.controller.progress = ShowProgress::new(compiled);
        let ShowProgress { lists, closed_paths, .. } = &control.controller.progress;
        let live = Live {
            top: State::resident(),
            stale_in_top: Values::NONE,
            state: State::resident(),
            provenance: Provenance::default(),
            lists: lists.clone(),
            closed_paths: closed_paths.clone(),
            setup_progress: None,
            directory: None,
        };
        Box::new(Self { control, goal: None, ended: Time::ZERO, live, extra_values: Values::NONE })
    }

    pub(super) fn compiled(&self) -> &Arc<CompiledShow> {
        &self.control.controller.progress.compiled
    }

    /// Copies what it needs from the real unit, without allocating.
    pub(super) fn prepare(&mut self, goal: ChaseGoal, asked: Time, unit: &Control) {
        let (live, progress) = (&mut self.live, &unit.controller.progress);
        self.goal = Some((goal, asked));
        live.top.copy_from(unit.controller.top.as_deref().unwrap_or(&unit.state));
        live.stale_in_top.clone_from(&unit.controller.stale_in_top);
        live.state.copy_from(&unit.state);
        live.provenance = unit.provenance();
        live.lists.copy_from_slice(&progress.lists);
        live.closed_paths.copy_from_slice(&progress.closed_paths);
        let setup = progress.runs.iter().find(|run| Some(run.script) == progress.compiled.setup);
        live.setup_progress = setup.map(|run| run.next_action);
        live.directory = Some(Arc::clone(&unit.directory));
    }

    /// The goal, when it was set, and the values that the run has set. `None` if it was given up.
    pub(super) fn take_result(&mut self) -> Option<(ChaseGoal, Time, Values)> {
        let (goal, asked) = self.goal.take()?;
        Some((goal, asked, self.extra_values.clone() | &self.control.provenance.cued))
    }

    /// Does the work.
    pub fn run(&mut self) {
        let Some((goal, asked)) = self.goal else { return };
        if let Some(directory) = self.live.directory.take() {
            self.control.directory = directory;
        }
        self.live.top.take(&State::default(), &self.live.stale_in_top);
        self.extra_values = self.unfinished_setup();
        let mut context =
            Values::in_layers(&[Layer::Venue, Layer::Settings]) | &Values::of(CONTEXT);
        context = context - &self.live.provenance.cued - &self.extra_values;

        let altered = self.run_in_context(&context, goal);
        // If a cue on the way sets one of those values, the cue must find it as the show has it, so
        // the run is made again without it.
        if !self.is_exhausted() && !(altered & &self.control.provenance.cued).is_empty() {
            self.run_in_context(&(context - &self.control.provenance.cued), goal);
        }
        if self.is_exhausted() {
            self.goal = None;
        }
        self.extra_values |= &self.repanned_rows();
        self.ended = self.control.state.now;
        self.control.state.retime(asked);
    }

    /// The rows of the sources that stay where they are, but are panned differently once the
    /// loudspeakers and the widths are those of the chase.
    fn repanned_rows(&self) -> Values {
        let (live, chased) = (&*self.live.state, &*self.control.state);
        let mut rows = Values::NONE;
        for input in (live.stage.panned & chased.stage.panned).iter() {
            if !live.stage.pans_alike(&chased.stage, input)
                && live.stage.is_placed_alike(&chased.stage, input)
                && live.stage.gives_row(&live.mixer, input)
            {
                let outputs = live.stage.rigged() | chased.stage.rigged();
                for property in [Property::CrosspointLevel, Property::CrosspointDelay] {
                    rows.insert(property, input.into(), outputs.into());
                }
            }
        }
        rows
    }

    /// What the real unit's set-up cue has still to set, and never will once it is chased.
    fn unfinished_setup(&self) -> Values {
        let actions = self.compiled().setup_actions();
        let to_come = &actions[self.live.setup_progress.unwrap_or(actions.len())..];
        let mut values = Values::NONE;
        for action in to_come {
            action.effect(&self.live.state).add_to(&mut values);
        }
        values - &self.live.provenance.manual
    }

    fn is_exhausted(&self) -> bool {
        self.control.controller.dry_run.is_some_and(|dry_run| dry_run.steps == 0)
    }

    /// Runs to `goal`, with the real unit's values of `context` put in after the set-up. Returns
    /// those that this altered.
    fn run_in_context(&mut self, context: &Values, goal: ChaseGoal) -> Values {
        self.go_to_the_top(goal);
        let (compiled, control) = (Arc::clone(self.compiled()), &mut self.control);
        let open_lists = control.controller.progress.all_open_lists();
        let reading = match goal {
            ChaseGoal::Cue(..) => Time::ZERO,
            ChaseGoal::Source(_, reading) => reading,
            ChaseGoal::Timecode(timecode) => {
                let rate = open_lists.first().map(|&list| control.list_clock(list).rate);
                timecode.at(rate.unwrap_or(timecode.rate)).time()
            }
        };
        for list in open_lists.into_iter().filter(|&list| goal.drives(&self.live.lists[list])) {
            control.drive_clock(list, reading);
        }
        control.perform_due_actions();
        let altered = control.take_context(&self.live.state, context);
        match goal {
            ChaseGoal::Cue(id, into) => control.run_to_cue(&compiled, id, into, &self.live.lists),
            ChaseGoal::Source(..) | ChaseGoal::Timecode(_) => control.run_to_reading(reading),
        }
        control.write_postponed_rows(Channels::ALL);
        altered
    }

    fn go_to_the_top(&mut self, goal: ChaseGoal) {
        let (control, live) = (&mut self.control, &self.live);
        let barrier = if let ChaseGoal::Cue(id, _) = goal { Some(id) } else { None };
        control.state.copy_from(&live.top);
        control.begin_dry_run(DryRun::up_to(barrier));

        let (now, compiled) = (control.state.now, control.controller.compiled());
        let progress = &mut control.controller.progress;
        for (place, list) in compiled.lists.iter().enumerate() {
            // What cues have done to a list is undone, unless the chase needs the list as it is.
            let may_undo = barrier.is_some_and(|id| compiled.cues[id].list != place);
            let is_cued = |property| live.provenance.cued.has_list(property, list.setup.number);
            let (state, live_state) = (&mut progress.lists[place], &live.lists[place]);
            (state.is_open, state.went) = (list.setup.open, now);
            state.clock.rate = live_state.clock.rate;
            if !(barrier.is_some() && is_cued(Property::ListClockRouting)) {
                state.clock.routing = live_state.clock.routing;
            }
            if !(may_undo && is_cued(Property::ListOpen)) {
                state.is_open = live_state.is_open;
            }
            if !(barrier.is_some() && is_cued(Property::ListOpen)) {
                let paths = list.paths.clone();
                progress.closed_paths[paths.clone()].copy_from_slice(&live.closed_paths[paths]);
            }
            progress.stand_by(place, progress.first_of(list.cues.clone()), now);
        }
        control.set_up();
    }
}

impl std::fmt::Debug for ChaseJob {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("ChaseJob").field(&self.compiled().name).finish()
    }
}

impl Control {
    /// Puts the show at its top, with every list closed and nothing left over from an earlier run.
    pub(super) fn begin_dry_run(&mut self, dry_run: DryRun) {
        (self.controller.dry_run, self.controller.all_off) = (Some(dry_run), None);
        self.controller.contacts = Default::default();
        self.controller.progress.guards.fill(Default::default());
        (self.state.clocks, self.state.device.triggers) = (Clocks::default(), Triggers::ALL);
        self.stop_playback();
        self.rewind();
        *self.provenance = Provenance::default();
    }

    /// Makes `values` what they are in `other`, with all that follows from them. Returns those
    /// that differed.
    fn take_context(&mut self, other: &State, values: &Values) -> Values {
        let mut altered = Values::NONE;
        for command in self.state.diff(other, values, Time::ZERO) {
            altered |= &command.effect(&self.state).named_values();
            self.as_writer(Writer::Automation, |control| control.apply(&command, Origin::Local));
        }
        self.state.take(other, &(Values::in_layers(&[Layer::Operator]) & values));
        self.settle_rows();
        altered & values
    }
}
