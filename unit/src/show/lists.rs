//! Opening lists and paths, and keeping each list's clock.

use super::compiled::{CompiledList, CueId};
use super::{CueRef, ListNumber, OPEN_LISTS, PathNumber, ShowRefusal};
use crate::clock::{ClockSource, FrameRate, Motion, Stopwatch, Timecode, distance};
use crate::{Control, Event, MidiPort, Time};

pub(super) const TICK: Time = Time::from_ticks(1);

#[derive(Clone, Copy)]
pub(super) struct ListState {
    pub(super) is_open: bool,
    /// The place in [`CompiledShow::paths`](super::CompiledShow) of the path that it is on.
    pub(super) path: usize,
    pub(super) standby: Option<CueId>,
    /// The last cue to go, and when it went.
    pub(super) current: Option<CueId>,
    pub(super) went: Time,
    /// Whether any cue has gone, though an edit may have removed it since.
    pub(super) has_gone: bool,
    pub(super) clock: ListClock,
}

#[derive(Clone, Copy)]
pub(super) struct ListClock {
    pub(super) watch: Stopwatch,
    pub(super) rate: FrameRate,
    /// Cues at this reading, and later ones, are still to go.
    pub(super) armed: Time,
    pub(super) routing: ClockRouting,
    /// Whether the clock runs when it follows no source.
    pub(super) started: bool,
    /// Whether ALL_OFF has stopped the clock, whatever it follows.
    pub(super) halted: bool,
    /// Whether a chase is running the clock, in which case no command moves it.
    pub(super) driven: bool,
}

/// What a list's clock listens to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct ClockRouting {
    pub(crate) chasing: bool,
    pub(crate) source: ClockSource,
    pub(crate) slave: bool,
}

impl ClockRouting {
    pub(super) fn follows(self, source: ClockSource) -> bool {
        self.chasing && self.source == source
    }
}

impl ListState {
    pub(super) fn new(list: &CompiledList) -> Self {
        let setup = list.setup;
        let (chasing, source) = (setup.source.is_some(), setup.source.unwrap_or_default());
        let clock = ListClock {
            watch: Stopwatch::default(),
            rate: setup.rate.unwrap_or_default(),
            armed: Time::ZERO,
            routing: ClockRouting { chasing, source, slave: setup.slave },
            started: false,
            halted: false,
            driven: false,
        };
        let (path, standby) = (list.paths.start, list.cues.clone().next());
        Self {
            is_open: false,
            path,
            standby,
            current: None,
            went: Time::ZERO,
            has_gone: false,
            clock,
        }
    }

    /// Whether its standby and its clock's routing are as when the show opened.
    pub(super) fn is_fresh(&self, list: &CompiledList) -> bool {
        let fresh = Self::new(list);
        (self.standby, self.clock.routing) == (fresh.standby, fresh.clock.routing)
    }
}

impl Control {
    /// Opens a list. One that was closed carries on from where it was.
    pub(super) fn open_list(&mut self, list: usize) -> Result<(), ShowRefusal> {
        let progress = &mut self.controller.progress;
        if progress.lists[list].is_open {
            return Ok(());
        }
        if progress.all_open_lists().len() == OPEN_LISTS {
            return Err(ShowRefusal::TooManyLists);
        }
        let state = &mut progress.lists[list];
        state.is_open = true;
        state.clock.armed = state.clock.armed.max(state.clock.watch.at(self.state.now));
        self.refresh_clock(list, Motion::Located);
        Ok(())
    }

    pub(super) fn open_path(
        &mut self,
        list: Option<ListNumber>,
        number: PathNumber,
    ) -> Result<(), ShowRefusal> {
        let progress = &self.controller.progress;
        progress.require_show()?;
        let mut lists = match list {
            Some(list) => [progress.list(list)?].into_iter().collect(),
            None => progress.all_open_lists(),
        };
        lists.retain(|list| progress.path(*list, number).is_some());
        if lists.is_empty() {
            return Err(ShowRefusal::NoSuchPath(number));
        }
        for list in lists {
            self.open_list(list)?;
            let progress = &mut self.controller.progress;
            let Some(path) = progress.path(list, number) else { continue };
            let was_closed = std::mem::take(&mut progress.closed_paths[path]);
            if was_closed || progress.lists[list].path != path {
                let first = progress.compiled.paths[path].cues.clone().next();
                progress.stand_by(list, first, self.state.now);
            }
        }
        Ok(())
    }

    pub(crate) fn run_list_clocks(
        &mut self,
        only: Option<ListNumber>,
        running: bool,
    ) -> Result<(), ShowRefusal> {
        for list in self.controller.progress.open_lists(only)? {
            let clock = &mut self.controller.progress.lists[list].clock;
            let stops = clock.started && !running;
            (clock.started, clock.halted) = (running, false);
            self.refresh_clock(list, Motion::Found);
            if stops {
                self.send_notes_off(list);
            }
        }
        Ok(())
    }

    pub(crate) fn set_list_clocks(
        &mut self,
        only: Option<ListNumber>,
        timecode: Timecode,
    ) -> Result<(), ShowRefusal> {
        for list in self.controller.progress.open_lists(only)? {
            if self.is_free_running(list) {
                let rate = self.controller.progress.compiled.lists[list].setup.rate;
                let timecode = timecode.at(rate.unwrap_or(timecode.rate));
                let running = self.list_clock(list).watch.is_running();
                let watch = Stopwatch::new(timecode.time(), running, self.state.now);
                self.move_clock(list, watch, timecode.rate, Motion::Located);
            }
        }
        Ok(())
    }

    /// When a list's clock that runs by itself next reaches 24:00:00:00.
    pub(super) fn next_midnight(&self) -> Option<Time> {
        let progress = &self.controller.progress;
        let lists =
            progress.all_open_lists().into_iter().filter(|&list| self.is_free_running(list));
        let clocks = lists.map(|list| &progress.lists[list].clock);
        clocks.filter_map(|clock| clock.watch.when(clock.rate.day())).min()
    }

    /// Starts a new day on the free-running clocks that have reached midnight, which arms their
    /// cues again.
    pub(crate) fn wrap_list_clocks(&mut self) {
        let now = self.state.now;
        for list in self.controller.progress.all_open_lists() {
            if self.is_free_running(list) {
                let clock = self.list_clock(list);
                let days = clock.watch.wrap(clock.rate.day(), now);
                clock.armed = clock.armed.since(days.unwrap_or_default());
            }
        }
    }

    /// Sets a list's clock to the time of a cue that has just gone, which does not go again.
    pub(super) fn jam_clock(&mut self, id: CueId) {
        let (now, compiled) = (self.state.now, self.controller.compiled());
        let list = compiled.cues[id].list;
        let is_free_running = self.is_free_running(list);
        let clock = self.list_clock(list);
        if let Some(time) = compiled.time_of(id, clock.rate).filter(|_| is_free_running) {
            clock.watch = Stopwatch::new(time, clock.watch.is_running(), now);
            clock.armed = time + TICK;
        }
    }

    pub(crate) fn route_clocks(
        &mut self,
        only: Option<ListNumber>,
        change: impl Fn(&mut ClockRouting),
    ) -> Result<(), ShowRefusal> {
        for list in self.controller.progress.open_lists(only)? {
            change(&mut self.list_clock(list).routing);
            self.refresh_clock(list, Motion::Found);
        }
        Ok(())
    }

    /// Updates the clocks of the lists that follow `source`, which has moved.
    pub(crate) fn follow_source(&mut self, source: ClockSource, motion: Motion) {
        for list in self.controller.progress.all_open_lists() {
            if self.list_clock(list).routing.follows(source) {
                self.refresh_clock(list, motion);
            }
        }
    }

    /// Updates a list's clock from its source, or lets it run free if it has none.
    pub(super) fn refresh_clock(&mut self, list: usize, motion: Motion) {
        let (now, clock) = (self.state.now, *self.list_clock(list));
        if clock.driven {
            return;
        }
        let Some((watch, rate)) = self.source_of(list).filter(|_| !clock.halted) else {
            return self.list_clock(list).watch.run(clock.started && !clock.halted, now);
        };
        let setup = self.controller.progress.compiled.lists[list].setup;
        let jumped =
            self.move_clock(list, watch, setup.rate.or(rate).unwrap_or(clock.rate), motion);
        let source = clock.routing.source;
        if setup.chase.unwrap_or(source == ClockSource::Host) {
            if jumped {
                self.chase_source(source);
            } else if watch.is_running() != clock.watch.is_running() {
                self.park(!watch.is_running());
            }
        }
    }

    /// Sets a list's clock, and returns whether it jumped. The cues that a jump passes over do not
    /// go.
    fn move_clock(&mut self, list: usize, watch: Stopwatch, rate: FrameRate, how: Motion) -> bool {
        let (now, progress) = (self.state.now, &mut self.controller.progress);
        let clock = &mut progress.lists[list].clock;
        let (before, after) = (clock.watch.at(now), watch.at(now));
        (clock.watch, clock.rate) = (watch, rate);
        let is_far = distance(before, after) > rate.leeway();
        if how == Motion::Ran || how == Motion::Found && !is_far {
            return false;
        }
        // Timecode takes some frames to lock, which must not cost a cue. A playhead is exact.
        let is_exact = clock.routing.follows(ClockSource::Host);
        let forgives = !is_exact && (how == Motion::Found || clock.routing.slave && is_far);
        clock.armed = if forgives { after.since(rate.leeway()) } else { after };
        if let (true, armed) = (clock.routing.slave && is_far, clock.armed)
            && let Some(id) = progress.standby_for(list, armed, after > before)
        {
            progress.load(id, now);
        }
        before != after
    }

    /// Holds the running cues and the playback while the clock that the show chases is stopped.
    pub(super) fn park(&mut self, on: bool) {
        self.hold_runs(CueRef::ANY, super::runs::HoldReason::TRANSPORT, on);
        let paused = self.controller.parked.take().unwrap_or_default();
        match on {
            true => self.controller.parked = Some(paused | self.pause_playback()),
            false => self.resume_playback(paused),
        }
    }

    /// The reading and the rate of the source that a list's clock follows, once that has given a
    /// time.
    pub(super) fn source_of(&self, list: usize) -> Option<(Stopwatch, Option<FrameRate>)> {
        let routing = self.controller.progress.lists[list].clock.routing;
        self.state.clocks.source(routing.source).filter(|_| routing.chasing)
    }

    fn is_free_running(&self, list: usize) -> bool {
        self.source_of(list).is_none() && !self.controller.progress.lists[list].clock.driven
    }

    pub(super) fn list_clock(&mut self, list: usize) -> &mut ListClock {
        &mut self.controller.progress.lists[list].clock
    }

    pub(super) fn send_notes_off(&mut self, list: usize) {
        for channel in self.controller.progress.compiled.lists[list].setup.notes_off.iter() {
            let all_notes_off = [0xB0 | channel.index() as u8, 123, 0];
            self.emit(Event::SendMidi(MidiPort::One, all_notes_off.into_iter().collect()));
        }
    }
}
