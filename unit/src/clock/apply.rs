//! Carries out clock commands.

use super::{Clock, ClockCommand, ClockSource, Motion, Stopwatch, Timecode, distance};
use crate::show::{ListNumber, ShowEvent};
use crate::{Control, Event, Refusal, Time};

/// A playhead within this of where it was expected has not jumped: hosts round their positions.
const PLAYHEAD_SLACK: Time = Time::from_millis(1);

impl ClockCommand {
    /// Whether the command reports a clock outside the unit, and so cannot be made to wait.
    pub(crate) fn is_external(&self) -> bool {
        matches!(self, Self::QuarterFrame(_) | Self::FullFrame(_) | Self::Transport { .. })
    }
}

impl Control {
    pub(crate) fn change_clock(&mut self, command: ClockCommand) -> Result<(), Refusal> {
        let (now, clocks) = (self.state.now, &mut self.state.clocks);
        match command {
            ClockCommand::Start(clock) => self.run_clock(clock, true)?,
            ClockCommand::Stop(clock) => self.run_clock(clock, false)?,
            ClockCommand::Set(clock, timecode) => self.set_clock(clock, timecode)?,
            ClockCommand::Chase { list, on } => {
                self.route_clocks(list, |routing| routing.chasing = on)?
            }
            ClockCommand::Source { list, source } => {
                self.route_clocks(Some(list), |routing| routing.source = source)?;
            }
            ClockCommand::Slave { list, on } => {
                self.route_clocks(Some(list), |routing| routing.slave = on)?
            }

            ClockCommand::EnableGenerator(rate) => self.enable_generator(rate),
            ClockCommand::RunGenerator(timecode) => {
                (clocks.generator_enabled, clocks.generator.rate) = (true, timecode.rate);
                self.locate_generator(timecode);
                self.run_generator(true);
            }

            ClockCommand::SetShowClock(time) | ClockCommand::RunShowClock(time) => {
                let starts = matches!(command, ClockCommand::RunShowClock(_));
                clocks.show = Stopwatch::new(time, starts || clocks.show.is_running(), now);
                self.controller.show_clock_moved(time);
            }
            ClockCommand::ShowClockRunning(running) => clocks.show.run(running, now),
            ClockCommand::SetDate(date) => {
                let time = date.time().ok_or(Refusal::OutOfRange("there is no such date"))?;
                let before = clocks.calendar.replace(Stopwatch::new(time, true, now));
                self.controller.calendar_moved(before.map(|before| before.at(now)), time);
            }

            ClockCommand::QuarterFrame(byte) => {
                let was_running = clocks.incoming.watch.is_running();
                let motion = clocks.receiver.quarter_frame(byte, &mut clocks.incoming, now);
                if motion.is_some_and(|motion| motion == Motion::Found || !was_running) {
                    let timecode = clocks.incoming.timecode(now);
                    self.emit(Event::Show(ShowEvent::TimecodeStarted(timecode)));
                }
                if let Some(motion) = motion {
                    self.follow_source(ClockSource::Mtc, motion);
                }
            }
            ClockCommand::FullFrame(timecode) => {
                if let Some(motion) =
                    clocks.receiver.full_frame(timecode, &mut clocks.incoming, now)
                {
                    self.emit(Event::Show(ShowEvent::TimecodeLocated(timecode)));
                    self.follow_source(ClockSource::Mtc, motion);
                }
            }
            ClockCommand::Transport { position, playing } => {
                let before = clocks.host.replace(Stopwatch::new(position, playing, now));
                let ran =
                    before.is_some_and(|watch| distance(watch.at(now), position) <= PLAYHEAD_SLACK);
                let motion = if ran { Motion::Ran } else { Motion::Located };
                self.follow_source(ClockSource::Host, motion);
            }
        }
        Ok(())
    }

    /// Sends the quarter frames that are due, wraps clocks at midnight, and stops the incoming
    /// clock if its timecode has ceased.
    pub(crate) fn service_clocks(&mut self) {
        self.send_due_quarter_frames();
        self.wrap_generator();
        self.wrap_list_clocks();
        let (now, clocks) = (self.state.now, &mut self.state.clocks);
        if clocks.receiver.deadline(&clocks.incoming).is_some_and(|deadline| deadline <= now) {
            clocks.receiver.give_up(&mut clocks.incoming, now);
            self.follow_source(ClockSource::Mtc, Motion::Ran);
        }
    }

    fn run_clock(&mut self, clock: Clock, running: bool) -> Result<(), Refusal> {
        if let Some(lists) = clock.lists() {
            self.run_list_clocks(lists, running)?;
        }
        self.state.clocks.generator_enabled |= running && clock == Clock::Generator;
        if !matches!(clock, Clock::List(_)) {
            self.run_generator(running);
        }
        Ok(())
    }

    fn set_clock(&mut self, clock: Clock, timecode: Timecode) -> Result<(), Refusal> {
        if let Some(lists) = clock.lists() {
            self.set_list_clocks(lists, timecode)?;
        }
        let is_meant = self.state.clocks.generator_enabled && !matches!(clock, Clock::List(_));
        if is_meant || clock == Clock::Generator {
            self.set_generator(timecode);
        }
        Ok(())
    }
}

impl Clock {
    /// The lists whose clocks are meant, if any are: `Some(None)` stands for all that are open.
    fn lists(self) -> Option<Option<ListNumber>> {
        match self {
            Self::All => Some(None),
            Self::List(list) => Some(Some(list)),
            Self::Generator | Self::EnabledGenerator => None,
        }
    }
}
