//! Turns what arrives into work for the unit, and what the unit tells into what leaves.
//!
//! The router opens no port and touches no file, so the live unit and a render share every line of
//! it. Each message is logged once, when the unit has said what became of it.

mod bulk;
mod files;
mod incoming;
mod outgoing;
mod queue;
mod shows;
mod stage;

use std::collections::VecDeque;
use std::net::{Ipv4Addr, SocketAddr};

use haasbox_protocol::{Diagnostics, midi, osc, timax};
use haasbox_unit::{Channel, Command, Handoff, Origin, Outcome, Query, Side, Snapshot, Time};
use rtrb::{Consumer, Producer};

use self::incoming::Pending;
use self::queue::CommandQueue;
use crate::background::{Background, Completion};
use crate::link::{FromAudio, RouterEnd, ToAudio};
use crate::message::Message;
use crate::report::Report;
use crate::urgency::Urgency;

/// Something for the router's owner to pass on.
pub(crate) enum Output {
    Message(Message),
    Report(Report),
}

/// Gives the address at which a sender reaches this unit.
pub(crate) type OwnAddress<'a> = &'a dyn Fn(SocketAddr) -> Option<Ipv4Addr>;
type Inspector = Box<dyn FnOnce(&Snapshot) + Send>;

pub(crate) struct Router {
    pub(crate) diagnostics: Diagnostics,
    pub(crate) background: Background,
    queue: CommandQueue<Pending>,
    from_audio: Consumer<FromAudio>,
    spares: Producer<Box<Snapshot>>,
    /// What has become of the parts of the message that is next to be concluded.
    parts: Option<Outcome>,
    parsers: [midi::Parser; 2],
    assembly: midi::bulk::Assembly,
    /// The latest state that the unit has sent.
    snapshot: Box<Snapshot>,
    /// Questions for the next snapshot to answer.
    questions: Vec<(Time, Origin, Query)>,
    osc_questions: Vec<(Time, SocketAddr, osc::Question)>,
    dump_requests: Vec<(Time, bulk::DumpRequest)>,
    /// Callers who want to see the next snapshot.
    inspectors: Vec<Inspector>,
    files: files::Files,
    shows: shows::Shows,
    /// Whether a command has set the date, which then no longer follows the computer's.
    pub(crate) has_own_date: bool,
    /// Handoffs and projects that the unit has yet to send back.
    handoffs_out: usize,
    subscribers: timax::Subscribers,
    outputs: VecDeque<Output>,
}

impl Router {
    /// A router whose slow work has threads.
    pub(crate) fn live(link: RouterEnd) -> Self {
        let background = Background::threaded(&link.station);
        Self::new(link, background, false)
    }

    /// A router that does its slow work itself, so that the same input gives the same output.
    pub(crate) fn offline(link: RouterEnd) -> Self {
        let background = Background::inline(&link.station);
        Self::new(link, background, true)
    }

    fn new(link: RouterEnd, background: Background, is_inline: bool) -> Self {
        let RouterEnd { to_audio, early_stops, from_audio, spares, station } = link;
        Self {
            diagnostics: Diagnostics::default(),
            background,
            queue: CommandQueue::new(to_audio, early_stops, is_inline),
            from_audio,
            spares,
            parts: None,
            parsers: Default::default(),
            assembly: Default::default(),
            snapshot: Box::default(),
            questions: Vec::new(),
            osc_questions: Vec::new(),
            dump_requests: Vec::new(),
            inspectors: Vec::new(),
            files: files::Files::new(station),
            shows: shows::Shows::default(),
            has_own_date: false,
            handoffs_out: 0,
            subscribers: timax::Subscribers::default(),
            outputs: VecDeque::new(),
        }
    }

    /// Hands the unit something large. What it replaces comes back to be freed.
    pub(crate) fn deliver(&mut self, handoff: Handoff) {
        let urgency = match handoff {
            Handoff::Directory(_) | Handoff::Head(_) => Urgency::Independent,
            _ => Urgency::Change,
        };
        self.handoffs_out += 1;
        self.queue.push(urgency, ToAudio::Handoff(handoff), None);
    }

    /// Queues housekeeping, which is neither logged nor answered.
    pub(crate) fn submit_quietly(&mut self, command: Command) {
        self.queue.push(Urgency::Independent, ToAudio::Quiet(command), None);
    }

    pub(crate) fn probe(&mut self, side: Side, channel: Channel) {
        self.queue.push(Urgency::Independent, ToAudio::Probe(side, channel), None);
    }

    /// Shows `look` the state as it is after the commands so far, and their slow work.
    pub(crate) fn inspect(&mut self, look: impl FnOnce(&Snapshot) + Send + 'static) {
        self.ask(Pending::Inspection(Box::new(look)));
    }

    /// The same, but without waiting for a load or a chase that no other command is waiting for.
    pub(crate) fn glance(&mut self, look: impl FnOnce(&Snapshot) + Send + 'static) {
        self.queue.push_glance(Pending::Inspection(Box::new(look)));
    }

    fn ask(&mut self, pending: Pending) {
        self.queue.push(Urgency::Question, ToAudio::Snapshot, Some(pending));
    }

    pub(crate) fn report(&mut self, report: Report) {
        self.outputs.push_back(Output::Report(report));
    }

    pub(crate) fn next_output(&mut self) -> Option<Output> {
        self.outputs.pop_front()
    }

    /// Whether so much is queued that no more should be received for now.
    pub(crate) fn is_backed_up(&self) -> bool {
        self.queue.is_full()
    }

    /// Whether the runner owes an answer, or room in the ring.
    pub(crate) fn is_waiting(&self) -> bool {
        self.queue.awaits_runner()
            || self.handoffs_out > 0
            || !self.questions.is_empty()
            || !self.osc_questions.is_empty()
            || !self.dump_requests.is_empty()
            || !self.inspectors.is_empty()
    }

    /// Acts on what the unit and the slow work have told. Returns whether there was anything.
    pub(crate) fn collect(&mut self, own_address: OwnAddress<'_>) -> bool {
        let mut had_news = self.follow_background(own_address);
        for _ in 0..self.from_audio.slots() {
            let Ok(news) = self.from_audio.pop() else { break };
            self.take_news(news, own_address);
            self.follow_background(own_address);
            had_news = true;
        }
        if self.queue.lose_patience() {
            let problem = "the show is slow to open, so later commands no longer wait for it";
            self.report(Report::Problem(problem.into()));
        }
        self.follow_disk();
        self.queue.flush();
        had_news
    }

    fn take_news(&mut self, news: FromAudio, own_address: OwnAddress<'_>) {
        match news {
            FromAudio::Outcome(time, outcome) => self.conclude(time, outcome),
            FromAudio::HostMidi(time, bytes, outcome) => self.heard_host(time, &bytes, outcome),
            FromAudio::Event(time, event) => self.pass_on(time, event),
            FromAudio::Settings(settings) => {
                self.snapshot.state.device.follow(settings);
                self.background.select_drive(self.snapshot.state.device.drive);
            }
            FromAudio::Returned(handoff) => self.take_back(handoff),
            FromAudio::Replaced(project) => self.take_back(project),
            FromAudio::Captured(project) => self.finish_capture(project),
            FromAudio::Chase(job) => self.start_chase(job),
            FromAudio::Snapshot(snapshot) => self.take_snapshot(snapshot, own_address),
            FromAudio::Lost(count) => self.report(Report::Problem(format!(
                "messages that were too many or too long to be passed on or logged: {count}"
            ))),
            FromAudio::Fault(fault) => self.report(Report::Problem(fault.to_string())),
        }
    }

    /// Starts the loads whose turn has come, and takes in the work that has ended.
    fn follow_background(&mut self, own_address: OwnAddress<'_>) -> bool {
        let mut had_news = false;
        loop {
            while let Some((id, load)) = self.queue.next_load() {
                self.background.load(id, load);
            }
            match self.background.next_completion() {
                Some(Completion::Work(id, deliveries, done)) => {
                    self.finish_work(id, deliveries);
                    drop(done);
                }
                Some(Completion::Folder(view)) => self.take_folder(view),
                Some(Completion::Rescanned) => self.finish_rescan(own_address),
                Some(Completion::Report(report)) => self.report(report),
                None => return had_news,
            }
            had_news = true;
        }
    }

    fn take_back(&mut self, replaced: impl Send + 'static) {
        self.handoffs_out -= 1;
        self.background.dispose(replaced);
    }

    fn take_snapshot(&mut self, snapshot: Box<Snapshot>, own_address: OwnAddress<'_>) {
        let old = std::mem::replace(&mut self.snapshot, snapshot);
        let _ = self.spares.push(old);
        self.background.select_drive(self.snapshot.state.device.drive);
        for (time, origin, query) in std::mem::take(&mut self.questions) {
            if !self.answer_after_rescan(time, origin, query) {
                self.answer(time, origin, query, own_address);
            }
        }
        self.answer_osc();
        self.send_dumps();
        for look in self.inspectors.drain(..) {
            look(&self.snapshot);
        }
    }
}
