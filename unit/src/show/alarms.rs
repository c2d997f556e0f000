//! Cues that go when a clock passes their time, whether or not they are standing by.

use super::compiled::{CompiledShow, CueId};
use super::lists::TICK;
use super::runs::GoOptions;
use super::{Controller, ShowEvent};
use crate::clock::{DAY, distance};
use crate::{Control, Time};

/// A calendar clock that is set by less than this is being corrected: no cue is lost or repeated.
const CORRECTION: Time = Time::from_millis(5000);

/// A clock that has a cue to start, and its reading when that is due.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Alarm {
    List(usize, Time),
    ShowClock(Time),
    Calendar(Time),
}

impl Controller {
    pub(crate) fn show_clock_moved(&mut self, reading: Time) {
        self.progress.show_clock_armed = reading;
    }

    pub(crate) fn calendar_moved(&mut self, from: Option<Time>, to: Time) {
        if from.is_none_or(|from| distance(from, to) > CORRECTION) {
            self.calendar_armed = to;
        }
    }
}

/// The entries of a timetable from `time` on.
fn from(timetable: &[(Time, CueId)], time: Time) -> &[(Time, CueId)] {
    &timetable[timetable.partition_point(|&(due, _)| due < time)..]
}

fn time_of_day(reading: Time) -> Time {
    Time::from_ticks(reading.ticks() % DAY.ticks())
}

impl Control {
    /// The timed cues of a list's present path whose timecodes are at or after `reading`.
    pub(super) fn timed_from<'a>(
        &self,
        compiled: &'a CompiledShow,
        list: usize,
        reading: Time,
    ) -> &'a [CueId] {
        let list = &self.controller.progress.lists[list];
        let timed = &compiled.paths[list.path].timed;
        &timed[timed.partition_point(|&id| compiled.time_of(id, list.clock.rate) < Some(reading))..]
    }

    /// The cues that are still to go by the show clock, and those still to go today by the time
    /// of day.
    pub(super) fn armed_timetables<'a>(
        &self,
        compiled: &'a CompiledShow,
    ) -> [&'a [(Time, CueId)]; 2] {
        [
            from(&compiled.by_show_clock, self.controller.progress.show_clock_armed),
            from(&compiled.by_time_of_day, time_of_day(self.controller.calendar_armed)),
        ]
    }

    /// When a list's clock next starts a cue, and its reading then.
    pub(super) fn list_alarm(&self, compiled: &CompiledShow, list: usize) -> Option<(Time, Time)> {
        let clock = &self.controller.progress.lists[list].clock;
        clock.watch.is_running().then_some(())?;
        let time =
            compiled.time_of(*self.timed_from(compiled, list, clock.armed).first()?, clock.rate)?;
        Some((clock.watch.when(time)?, time))
    }

    pub(super) fn next_alarm(&self, compiled: &CompiledShow) -> Option<(Time, Alarm)> {
        let (progress, clocks) = (&self.controller.progress, &self.state.clocks);
        let lists = progress.all_open_lists().into_iter().filter_map(|list| {
            self.list_alarm(compiled, list).map(|(due, time)| (due, Alarm::List(list, time)))
        });
        let [show_clock, today] = self.armed_timetables(compiled).map(<[_]>::first);
        let show_clock = show_clock
            .and_then(|&(time, _)| Some((clocks.show.when(time)?, Alarm::ShowClock(time))));
        let calendar = clocks.calendar.and_then(|calendar| {
            let armed = self.controller.calendar_armed;
            let today = today.map(|&(time, _)| time);
            let next = today.or(compiled.by_time_of_day.first().map(|&(time, _)| time + DAY))?;
            let time = armed.since(time_of_day(armed)) + next;
            Some((calendar.when(time)?, Alarm::Calendar(time)))
        });
        lists.chain(show_clock).chain(calendar).min()
    }

    /// Starts the cues of the first alarm that is due, if any is.
    pub(super) fn fire_due_alarm(&mut self, compiled: &CompiledShow) -> bool {
        let now = self.state.now;
        let Some((_, alarm)) = self.next_alarm(compiled).filter(|&(due, _)| due <= now) else {
            return false;
        };
        let (timetable, time) = match alarm {
            Alarm::List(list, time) => {
                let rate = self.list_clock(list).rate;
                self.list_clock(list).armed = time + TICK;
                let cues = self.timed_from(compiled, list, time).iter();
                for &id in cues.take_while(|&&id| compiled.time_of(id, rate) == Some(time)) {
                    self.fire_by_clock(id, compiled);
                }
                return true;
            }
            Alarm::ShowClock(time) => {
                self.controller.progress.show_clock_armed = time + TICK;
                (&compiled.by_show_clock, time)
            }
            Alarm::Calendar(time) => {
                self.controller.calendar_armed = time + TICK;
                (&compiled.by_time_of_day, time_of_day(time))
            }
        };
        for &(_, id) in from(timetable, time).iter().take_while(|&&(due, _)| due == time) {
            self.fire_by_clock(id, compiled);
        }
        true
    }

    fn fire_by_clock(&mut self, id: CueId, compiled: &CompiledShow) {
        if self.controller.progress.is_available(id)
            && self.may_fire().is_ok()
            && let Err(refusal) = self.fire(id, GoOptions::WHOLE)
        {
            self.announce(ShowEvent::Refused(compiled.scripts[id].author, refusal.into()));
        }
    }
}
