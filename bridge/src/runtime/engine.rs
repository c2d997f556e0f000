//! The unit and its end of the link. Apart from starting and stopping, nothing here allocates,
//! frees or waits.

use std::ops::Range;
use std::time::Instant;

use haasbox_unit::{Control, Event, Origin, Outcome, SampleRate, Time, Unit};

use crate::link::{EngineEnd, FromAudio, ToAudio};
use haasbox_media::stream;
use haasbox_protocol::midi;
use haasbox_unit::fault::catch_panic;

/// After a fault the signal path rests this long, so that one that comes back is not a buzz.
const REST_AFTER_FAULT: Time = Time::from_millis(1000);

pub(crate) struct Engine {
    machine: Machine,
    link: EngineEnd,
    snapshot_wanted: bool,
    /// Host messages that were lost, or found no room in the ring.
    unreported: u64,
    losses_reported: u64,
    has_news: bool,
    /// Frames for which the signal path is still to rest.
    resting: u64,
}

/// The signal path exists only while there is a sample rate for it.
enum Machine {
    Stopped(Control),
    Running(Unit),
}

impl Engine {
    pub(crate) fn new(control: Control, link: EngineEnd) -> Self {
        Self {
            machine: Machine::Stopped(control),
            link,
            snapshot_wanted: true,
            unreported: 0,
            losses_reported: 0,
            has_news: false,
            resting: 0,
        }
    }

    /// Builds the signal path for `rate`, or frees it. The state stays as it is, fades included.
    pub(crate) fn run_at(&mut self, rate: Option<SampleRate>) {
        let placeholder = Machine::Stopped(Control::default());
        let control = match std::mem::replace(&mut self.machine, placeholder) {
            Machine::Stopped(control) => control,
            Machine::Running(unit) => unit.into_control(),
        };
        self.machine = match rate {
            Some(rate) => {
                let mut unit = Unit::new(control, rate);
                unit.connect(stream::connect(&self.link.station, rate));
                Machine::Running(unit)
            }
            None => Machine::Stopped(control),
        };
        self.snapshot_wanted = true;
    }

    pub(crate) fn unit(&mut self) -> Option<&mut Unit> {
        match &mut self.machine {
            Machine::Running(unit) => Some(unit),
            Machine::Stopped(_) => None,
        }
    }

    pub(crate) fn control(&mut self) -> &mut Control {
        match &mut self.machine {
            Machine::Running(unit) => unit.control(),
            Machine::Stopped(control) => control,
        }
    }

    pub(crate) fn state(&self) -> &haasbox_unit::State {
        match &self.machine {
            Machine::Running(unit) => unit.state(),
            Machine::Stopped(control) => control.state(),
        }
    }

    /// Does the jobs that are waiting. Those that `deadline` cuts off are the first next time.
    pub(crate) fn serve(&mut self, deadline: Option<Instant>) {
        for _ in 0..self.link.jobs.slots() {
            self.pass_on_events();
            // A job that meets a fault is answered by two notes.
            if self.link.notes.slots() < 2 {
                break;
            }
            match self.link.jobs.pop() {
                Ok(job) => {
                    let owes_outcome = matches!(job, ToAudio::Message(..));
                    if self.guard(|engine| engine.work(job)).is_none() && owes_outcome {
                        self.tell(FromAudio::Outcome(self.state().now, Outcome::Ignored));
                    }
                }
                Err(_) => break,
            }
            if deadline.is_some_and(|deadline| Instant::now() >= deadline) {
                break;
            }
        }
        self.publish();
    }

    fn work(&mut self, job: ToAudio) {
        let control = self.control();
        let note = match job {
            ToAudio::Message(request, origin) => {
                let outcome = request.map(|request| control.request(&request, origin));
                FromAudio::Outcome(control.state().now, outcome.unwrap_or(Outcome::Ignored))
            }
            ToAudio::Quiet(command) => {
                control.apply(&command, Origin::Local);
                return;
            }
            ToAudio::Probe(side, channel) => {
                if let Some(unit) = self.unit() {
                    unit.probe(side, channel);
                }
                return;
            }
            ToAudio::Handoff(handoff) => FromAudio::Returned(control.receive(handoff)),
            ToAudio::Project(mut project) => {
                control.load_project(&mut project);
                FromAudio::Replaced(project)
            }
            ToAudio::Mark(mut marking) => {
                control.capture_project(&mut marking.bookmark);
                FromAudio::Marked(marking)
            }
            ToAudio::Snapshot => {
                let now = control.state().now;
                self.snapshot_wanted = true;
                FromAudio::Outcome(now, Outcome::Applied)
            }
        };
        self.tell(note);
    }

    /// Replaces `frames` of each channel with the output. Returns whether it could.
    pub(crate) fn process(
        &mut self,
        channels: &mut [impl AsMut<[f32]>],
        frames: Range<usize>,
    ) -> bool {
        let Some(rate) = self.unit().map(|unit| unit.rate()) else { return false };
        let (length, is_resting) = (frames.len() as u64, self.resting > 0);
        self.resting = self.resting.saturating_sub(length);
        let done = self.guard(|engine| match engine.unit() {
            Some(unit) if !is_resting => unit.process(channels, frames),
            unit => unit.into_iter().for_each(|unit| unit.skip(length)),
        });
        if done.is_none() {
            self.resting = rate.frames(REST_AFTER_FAULT);
        }
        done.is_some() && !is_resting
    }

    /// Runs `work`, and reports a panic instead of passing it on.
    pub(crate) fn guard<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> Option<T> {
        catch_panic(|| work(self)).map_err(|fault| self.tell(FromAudio::Fault(fault))).ok()
    }

    /// Decodes and applies one whole MIDI message from the host.
    pub(crate) fn host_midi(&mut self, message: &[u8]) {
        self.pass_on_events();
        let control = self.control();
        let outcome = midi::decode(message).map(|request| {
            request.map_or(Outcome::Ignored, |request| control.request(&request, Origin::Host))
        });
        let now = control.state().now;
        match message.try_into() {
            Ok(bytes) if !self.link.notes.is_full() => {
                self.tell(FromAudio::HostMidi(now, bytes, outcome));
            }
            _ => self.unreported += 1,
        }
    }

    /// Has so many host events reported as lost.
    pub(crate) fn count_lost(&mut self, events: u64) {
        self.unreported += events;
    }

    /// Lets time pass unheard. Returns how much did, which is a whole number of frames.
    pub(crate) fn skip(&mut self, time: Time) -> Time {
        match &mut self.machine {
            Machine::Running(unit) => {
                let frames = unit.rate().frames(time);
                unit.skip(frames);
                unit.rate().time(frames)
            }
            Machine::Stopped(control) => {
                control.advance_to(control.state().now + time);
                time
            }
        }
    }

    /// Sends the router what has happened, and a snapshot if any of that needs one.
    pub(crate) fn publish(&mut self) {
        self.pass_on_events();
        if !self.link.notes.is_full()
            && let Some(rehearsal) = self.control().take_chase_job()
        {
            self.tell(FromAudio::Chase(rehearsal));
        }
        let losses = self.control().lost_events() + self.unreported;
        if losses > self.losses_reported && !self.link.notes.is_full() {
            self.tell(FromAudio::Lost(losses - self.losses_reported));
            self.losses_reported = losses;
        }
        if self.snapshot_wanted
            && !self.link.notes.is_full()
            && let Ok(mut snapshot) = self.link.spares.pop()
        {
            match &self.machine {
                Machine::Running(unit) => unit.capture(&mut snapshot),
                Machine::Stopped(control) => control.capture(&mut snapshot),
            }
            self.snapshot_wanted = false;
            self.tell(FromAudio::Snapshot(snapshot));
        }
    }

    /// Whether a note has been sent since this was last asked.
    pub(crate) fn take_news(&mut self) -> bool {
        std::mem::take(&mut self.has_news)
    }

    fn pass_on_events(&mut self) {
        while !self.link.notes.is_full()
            && let Some((time, event)) = self.control().next_event()
        {
            self.snapshot_wanted |= matches!(event, Event::Asked(..) | Event::SettingsChanged);
            self.tell(match event {
                Event::SettingsChanged => FromAudio::Settings(self.state().device.port_settings()),
                event => FromAudio::Event(time, event),
            });
        }
    }

    /// A note that owns memory is told only when the caller has seen that there is room.
    fn tell(&mut self, note: FromAudio) {
        self.has_news |= self.link.notes.push(note).is_ok();
    }
}
