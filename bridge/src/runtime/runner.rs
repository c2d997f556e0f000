//! The unit and its end of the link. Apart from starting and stopping, nothing here allocates,
//! frees or waits.

use std::ops::Range;
use std::time::Instant;

use haasbox_unit::{Control, Event, Origin, Outcome, Request, SampleRate, Time, Unit};

use super::early_stops::EarlyStops;
use crate::link::{FromAudio, RunnerEnd, ToAudio};
use crate::urgency::Urgency;
use haasbox_media::stream;
use haasbox_protocol::midi;
use haasbox_unit::fault::catch_panic;

/// After a fault the signal path rests this long, so that one that comes back is not a buzz.
const REST_AFTER_FAULT: Time = Time::from_millis(1000);

pub(crate) struct UnitRunner {
    machine: Machine,
    link: RunnerEnd,
    early_stops: EarlyStops,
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

impl Machine {
    fn control(&mut self) -> &mut Control {
        match self {
            Self::Running(unit) => unit.control(),
            Self::Stopped(control) => control,
        }
    }
}

impl UnitRunner {
    pub(crate) fn new(control: Control, link: RunnerEnd) -> Self {
        Self {
            machine: Machine::Stopped(control),
            link,
            early_stops: EarlyStops::new(),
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
                unit.connect(stream::connect(&self.link.disk, rate));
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
        self.machine.control()
    }

    pub(crate) fn state(&self) -> &haasbox_unit::State {
        match &self.machine {
            Machine::Running(unit) => unit.state(),
            Machine::Stopped(control) => control.state(),
        }
    }

    /// Carries out what is waiting. What `deadline` cuts off is first next time, but any stop
    /// among it acts now as well.
    pub(crate) fn serve(&mut self, deadline: Option<Instant>) {
        // Counted first, so that the early copy of each stop among these has arrived.
        let waiting = self.link.to_audio.slots();
        self.early_stops.receive(&mut self.link.early_stops);
        for _ in 0..waiting {
            self.pass_on_events();
            // An item may need room for a chase, a fault and its outcome.
            if self.link.from_audio.slots() < 3 {
                break;
            }
            let Ok(item) = self.link.to_audio.pop() else { break };
            let owes_outcome = matches!(
                item,
                ToAudio::Message(..) | ToAudio::Stop(_) | ToAudio::Fence | ToAudio::Capture(_)
            );
            if self.guard(|runner| runner.carry_out(item)).is_none() && owes_outcome {
                self.tell(FromAudio::Outcome(self.state().now, Outcome::Ignored));
            }
            if deadline.is_some_and(|deadline| Instant::now() >= deadline) {
                break;
            }
        }
        self.guard(|runner| runner.early_stops.apply(runner.machine.control()));
        self.publish();
    }

    fn carry_out(&mut self, item: ToAudio) {
        let now = self.state().now;
        let reply = match item {
            ToAudio::Message(None, _) => FromAudio::Outcome(now, Outcome::Ignored),
            ToAudio::Message(Some(request), origin) => {
                FromAudio::Outcome(now, self.request(&request, origin))
            }
            ToAudio::Stop(stop) => {
                self.early_stops.remove(&stop);
                FromAudio::Outcome(now, self.request(&stop.request, stop.origin))
            }
            ToAudio::Fence => {
                self.pass_on_chase();
                FromAudio::Outcome(now, Outcome::Applied)
            }
            ToAudio::Quiet(command) => {
                self.control().apply(&command, Origin::Local);
                return;
            }
            ToAudio::Probe(side, channel) => {
                if let Some(unit) = self.unit() {
                    unit.probe(side, channel);
                }
                return;
            }
            ToAudio::Handoff(handoff) => {
                self.early_stops.make_due();
                FromAudio::Returned(self.control().receive(handoff))
            }
            ToAudio::Project(mut project) => {
                self.early_stops.make_due();
                self.control().load_project(&mut project);
                FromAudio::Replaced(project)
            }
            ToAudio::Capture(mut project) => {
                self.control().capture_project(&mut project);
                FromAudio::Captured(project)
            }
            ToAudio::Provenance(change) => {
                self.control().set_provenance(&change.0, &change.1);
                FromAudio::ProvenanceSet(change)
            }
            ToAudio::Snapshot => {
                self.snapshot_wanted = true;
                FromAudio::Outcome(now, Outcome::Applied)
            }
        };
        self.tell(reply);
    }

    fn request(&mut self, request: &Request, origin: Origin) -> Outcome {
        if Urgency::of(&request.command) == Urgency::Change {
            self.early_stops.make_due();
        }
        match self.early_stops.have_overtaken() {
            true => self.control().request_overtaken(request, origin),
            false => self.control().request(request, origin),
        }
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
        let done = self.guard(|runner| match runner.unit() {
            Some(unit) if !is_resting => unit.process(channels, frames),
            Some(unit) => unit.skip(length),
            None => {}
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
            Ok(bytes) if !self.link.from_audio.is_full() => {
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
        self.pass_on_chase();
        let losses = self.control().lost_events() + self.unreported;
        if losses > self.losses_reported && !self.link.from_audio.is_full() {
            self.tell(FromAudio::Lost(losses - self.losses_reported));
            self.losses_reported = losses;
        }
        if self.snapshot_wanted
            && !self.link.from_audio.is_full()
            && let Ok((mut snapshot, mut provenance)) = self.link.spares.pop()
        {
            match &self.machine {
                Machine::Running(unit) => unit.capture(&mut snapshot),
                Machine::Stopped(control) => control.capture(&mut snapshot),
            }
            *provenance = self.control().provenance();
            self.snapshot_wanted = false;
            self.tell(FromAudio::Snapshot((snapshot, provenance)));
        }
    }

    /// Whether the router has been told anything since this was last asked.
    pub(crate) fn take_news(&mut self) -> bool {
        std::mem::take(&mut self.has_news)
    }

    fn pass_on_chase(&mut self) {
        if !self.link.from_audio.is_full()
            && let Some(job) = self.control().take_chase_job()
        {
            self.tell(FromAudio::Chase(job));
        }
    }

    fn pass_on_events(&mut self) {
        while !self.link.from_audio.is_full()
            && let Some((time, event)) = self.control().next_event()
        {
            self.snapshot_wanted |= matches!(event, Event::Asked(..) | Event::SettingsChanged);
            self.tell(match event {
                Event::SettingsChanged => FromAudio::Settings(self.state().device.port_settings()),
                event => FromAudio::Event(time, event),
            });
        }
    }

    /// News that owns memory is told only when the caller has seen that there is room.
    fn tell(&mut self, news: FromAudio) {
        self.has_news |= self.link.from_audio.push(news).is_ok();
    }
}
