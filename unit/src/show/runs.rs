//! Cues that are running: each has a clock of its own, by which its actions fall due.

use std::cmp::Reverse;

use super::compiled::{CompiledShow, CueId};
use super::{Action, CueRef, Follow, RunningCue, ShowEvent, ShowRefusal};
use crate::clock::Stopwatch;
use crate::value::Writer;
use crate::{Control, Event, Origin, Outcome, State, Time};

/// The most cues that can run at once.
pub(super) const RUNS: usize = 256;

/// Limits how often the show can start one script, which ends a loop that takes next to no time.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct LoopGuard {
    since: Time,
    starts: u8,
    /// How often the script has started since the operator last started anything.
    total: u8,
}

impl LoopGuard {
    const WINDOW: Time = Time::from_millis(10);
    const STARTS: u8 = 32;

    pub(super) fn admit(&mut self, now: Time) -> Result<(), ShowRefusal> {
        if !(self.since..self.since + Self::WINDOW).contains(&now) {
            (self.since, self.starts) = (now, 0);
        }
        (self.starts, self.total) = (self.starts.saturating_add(1), self.total.saturating_add(1));
        (self.starts <= Self::STARTS).then_some(()).ok_or(ShowRefusal::EndlessLoop)
    }
}

/// How a cue is to be run.
#[derive(Clone, Copy)]
pub(super) struct GoOptions {
    /// The actions before this time are left out.
    pub(super) from: Time,
    /// A time that takes the place of every fade time.
    pub(super) fade: Option<Time>,
}

impl GoOptions {
    pub(super) const WHOLE: Self = Self { from: Time::ZERO, fade: None };

    /// When an action's fade ends, by its cue's clock.
    fn end_of(self, action: &Action, state: &State) -> Time {
        let duration = action.effect(state).duration();
        action.at + duration.map_or(Time::ZERO, |own| self.fade.unwrap_or(own))
    }

    /// When a script's last fade ends, and when the next cue follows it, by its own clock.
    pub(super) fn times_of(
        self,
        compiled: &CompiledShow,
        script: usize,
        state: &State,
    ) -> (Time, Option<Time>) {
        let ends = compiled.scripts[script].actions.iter().map(|action| self.end_of(action, state));
        let end = ends.max().unwrap_or_default();
        let follow = compiled.cues.get(script).and_then(|entry| entry.cue.follow);
        (end, follow.map(|follow| if let Follow::After(time) = follow { time } else { end }))
    }
}

bitflags::bitflags! {
    /// Why a cue is held. Each reason is lifted separately, by the command that undoes it.
    #[derive(Clone, Copy, PartialEq, Eq)]
    pub(super) struct HoldReason: u8 {
        const STOP = 1;
        const ALL_OFF = 1 << 1;
        const TRANSPORT = 1 << 2;
    }
}

/// A script that has actions to come, or fades that STOP can still hold.
#[derive(Clone, Copy)]
pub(super) struct ScriptRun {
    pub(super) script: usize,
    pub(super) watch: Stopwatch,
    pub(super) options: GoOptions,
    pub(super) next_action: usize,
    /// When the next cue goes, by `watch`, if that is still to come.
    pub(super) follow: Option<Time>,
    pub(super) end: Time,
    pub(super) holds: HoldReason,
    /// How many scripts deep it was started. A script that a cue starts acts before the rest of
    /// that cue does.
    pub(super) depth: u16,
    /// Who its changes count as made by. A macro that the set-up cue fires is part of the set-up.
    pub(super) writer: Writer,
}

impl ScriptRun {
    pub(super) fn due(&self, compiled: &CompiledShow) -> Option<Time> {
        let action = compiled.scripts[self.script].actions.get(self.next_action);
        let next = action.map(|action| action.at).into_iter().chain(self.follow).min();
        self.watch.when(next.unwrap_or(self.end))
    }

    /// When it will have nothing more to do.
    pub(super) fn finish(&self) -> Option<Time> {
        self.watch.when(self.length())
    }

    fn length(&self) -> Time {
        self.end.max(self.follow.unwrap_or_default())
    }

    pub(super) fn is_paused(&self) -> bool {
        self.holds.contains(HoldReason::STOP)
    }

    /// The status of the cue whose GO this is, or `None` if it is some other script.
    pub(super) fn status(&self, compiled: &CompiledShow) -> Option<RunningCue> {
        let &super::Cue { list, path, number, .. } = &compiled.cues.get(self.script)?.cue;
        Some(RunningCue { list, path, number, watch: self.watch, length: self.length() })
    }

    pub(super) fn steps_to_come(&self, compiled: &CompiledShow) -> usize {
        let actions = compiled.scripts[self.script].actions.len() - self.next_action;
        actions + usize::from(self.follow.is_some())
    }

    /// Whether `wanted` refers to this script. A reference that names nothing means macros and the
    /// set-up cue too.
    fn is_meant_by(&self, wanted: CueRef, compiled: &CompiledShow) -> bool {
        compiled.cues.get(self.script).map_or(wanted == CueRef::ANY, |entry| {
            let cue = &entry.cue;
            let is_other = |or| or == cue.number && !compiled.has_cue(wanted.number, entry.path);
            wanted
                .number
                .is_none_or(|number| number == cue.number || wanted.or.is_some_and(is_other))
                && wanted.list.is_none_or(|list| list == cue.list)
                && wanted.path.is_none_or(|path| path == cue.path)
        })
    }
}

impl CompiledShow {
    fn has_cue(&self, number: Option<super::CueNumber>, path: usize) -> bool {
        number.is_some_and(|number| self.find(path, number).is_some())
    }
}

impl Control {
    /// Starts a cue, and puts the next in standby.
    pub(super) fn fire(&mut self, id: CueId, options: GoOptions) -> Result<(), ShowRefusal> {
        if let Some(dry_run) = &mut self.controller.dry_run
            && (dry_run.barrier == Some(id) || (dry_run.barred.0..dry_run.barred.1).contains(&id))
        {
            dry_run.reached |= dry_run.barrier == Some(id);
            return Ok(());
        }
        self.start_run(id, options)?;
        self.remember_top();
        let (now, progress) = (self.state.now, &mut self.controller.progress);
        progress.pass(id, now);
        let cue = &progress.compiled.cues[id].cue;
        let (number, list) = (cue.number, cue.list);
        self.state.show.current_cue = Some(number);
        self.state.show.cue_clock = Stopwatch::new(options.from, true, now);
        self.announce(ShowEvent::CueFired(number, list));
        Ok(())
    }

    /// Starts a script. One that is running already starts again.
    pub(super) fn start_run(
        &mut self,
        script: usize,
        options: GoOptions,
    ) -> Result<(), ShowRefusal> {
        let (now, depth) = (self.state.now, self.controller.depth);
        let progress = &mut self.controller.progress;
        let (compiled, runs) = (&progress.compiled, &mut progress.runs);
        if depth.is_some() {
            let guard = &mut progress.guards[script];
            // Many cues may share a macro without any loop.
            let usual = if script < compiled.cues.len() { 1 } else { 200 };
            self.state.show.is_looping |= guard.total >= usual;
            guard.admit(now)?;
        } else {
            self.state.show.is_looping = false;
            // A chase skips this, since it takes thousands of GOs and nobody asks whether it loops.
            if self.controller.dry_run.is_none() {
                for guard in &mut progress.guards {
                    guard.total = 0;
                }
            }
        }
        runs.retain(|run| run.script != script);
        if runs.len() == RUNS {
            let only_fading = runs.iter().position(|run| run.steps_to_come(compiled) == 0);
            runs.remove(only_fading.ok_or(ShowRefusal::TooManyCues)?);
        }
        let actions = &compiled.scripts[script].actions;
        let (end, follow) = options.times_of(compiled, script, &self.state);
        let is_setup = compiled.setup == Some(script)
            || script >= compiled.cues.len() && self.writer == Some(Writer::Setup);
        runs.push(ScriptRun {
            script,
            watch: Stopwatch::new(options.from, true, now),
            options,
            next_action: actions.partition_point(|action| action.at < options.from),
            follow,
            end,
            holds: HoldReason::empty(),
            depth: depth.unwrap_or(0),
            writer: if is_setup { Writer::Setup } else { Writer::Cue },
        });
        Ok(())
    }

    /// Takes the first step that is due, if any is.
    pub(super) fn step_runs(&mut self, compiled: &CompiledShow) -> bool {
        let (now, runs) = (self.state.now, &mut self.controller.progress.runs);
        let steps = runs.iter().enumerate().filter_map(|(place, run)| {
            Some((run.due(compiled).filter(|&due| due <= now)?, Reverse(run.depth), place))
        });
        let Some((.., place)) = steps.min() else { return false };
        let run = &mut runs[place];
        let (id, script, options) = (run.script, &compiled.scripts[run.script], run.options);
        let action = script.actions.get(run.next_action);
        let outcome = match (action, run.follow) {
            (Some(action), follow) if follow.is_none_or(|follow| action.at <= follow) => {
                run.next_action += 1;
                self.controller.depth = Some(run.depth.saturating_add(1));
                let (writer, ramp) = (run.writer, self.state.tracking.ramp);
                let outcome = self.as_writer(writer, |control| control.perform(action, options));
                if self.state.tracking.ramp != ramp {
                    self.retime_run(id, compiled);
                }
                outcome
            }
            (_, Some(_)) => {
                run.follow = None;
                self.follow_on(id).map_err(Into::into).into()
            }
            (_, None) => {
                runs.remove(place);
                Outcome::Applied
            }
        };
        if let Outcome::Refused(refusal) = outcome {
            self.announce(ShowEvent::Refused(script.author, refusal));
        }
        true
    }

    /// Works out again when a script ends, since it has changed the time that its recalls take.
    fn retime_run(&mut self, script: usize, compiled: &CompiledShow) {
        for run in self.controller.progress.runs.iter_mut().filter(|run| run.script == script) {
            let (end, follow) = run.options.times_of(compiled, script, &self.state);
            (run.end, run.follow) = (end, run.follow.and(follow));
        }
    }

    /// Starts the cue after `id`, unless the operator has taken it early or loaded another.
    fn follow_on(&mut self, id: CueId) -> Result<(), ShowRefusal> {
        let progress = &self.controller.progress;
        let list = &progress.lists[progress.compiled.cues[id].list];
        match progress.after(id).filter(|&next| list.is_open && list.standby == Some(next)) {
            Some(next) => self.may_fire().and_then(|()| self.fire(next, GoOptions::WHOLE)),
            None => Ok(()),
        }
    }

    pub(super) fn perform(&mut self, action: &Action, options: GoOptions) -> Outcome {
        let device = &self.state.device;
        let request = action.request.as_deref();
        let is_ours = request.is_some_and(|request| device.answers_to(request.address));
        if let (Origin::Midi(port), Ok(message)) = (action.origin, action.message[..].try_into())
            && !action.message.is_empty()
            && !(is_ours && device.settings.echo.filter_show)
        {
            self.emit(Event::SendMidi(port, message));
        }
        match (request, options.fade) {
            (Some(request), Some(time)) => {
                let mut request = request.clone();
                request.command.set_duration(time);
                self.request(&request, action.origin)
            }
            (Some(request), None) => self.request(request, action.origin),
            (None, _) => Outcome::Ignored,
        }
    }

    /// Holds cues and the fades that they began, or lets them run on.
    pub(super) fn hold_runs(&mut self, wanted: CueRef, reason: HoldReason, on: bool) {
        let (now, compiled) = (self.state.now, self.controller.compiled());
        // The latest goes first, because where two actions set one level, the fade is that of the
        // later.
        for place in (0..self.controller.progress.runs.len()).rev() {
            let run = &mut self.controller.progress.runs[place];
            if run.is_meant_by(wanted, &compiled) {
                run.holds.set(reason, on);
            }
            if run.holds.is_empty() == run.watch.is_running() {
                continue;
            }
            run.watch.run(!on, now);
            let (run, elapsed) = (*run, run.watch.at(now));
            for action in compiled.scripts[run.script].actions[..run.next_action].iter().rev() {
                let end = run.options.end_of(action, &self.state);
                if action.at >= run.options.from && end > elapsed {
                    self.hold_fades(action, end.since(elapsed), on);
                }
            }
            if let Some(number) = compiled.cues.get(run.script).map(|entry| entry.cue.number) {
                if self.state.show.current_cue == Some(number) {
                    self.state.show.cue_clock.run(!on, now);
                }
                if on {
                    self.announce(ShowEvent::CueStopped(number));
                }
            }
        }
    }

    /// Ends cues, and leaves their fades to finish. Ending them all stops the cue clock.
    pub(super) fn cancel_runs(&mut self, wanted: CueRef) {
        let (now, compiled) = (self.state.now, self.controller.compiled());
        self.controller.progress.runs.retain(|run| !run.is_meant_by(wanted, &compiled));
        if let Some(number) = wanted.number {
            self.announce(ShowEvent::CueStopped(number));
        }
        if wanted.number.is_none() || wanted.number == self.state.show.current_cue {
            self.state.show.cue_clock.run(false, now);
            self.announce(ShowEvent::CueClockStopped);
        }
    }
}
