//! Turns what arrives into jobs for the engine, and the engine's news into what leaves.
//!
//! It opens no port, so the live unit and a render share every line of it.
//! Each message is logged once, in order, when the engine has said what became of it.

mod bulk;
mod files;
mod incoming;
mod outgoing;
mod shows;
mod stage;

use std::collections::VecDeque;
use std::net::{Ipv4Addr, SocketAddr};

use haasbox_unit::{Handoff, Origin, Outcome, Query, Snapshot, Time};
pub(crate) use outgoing::{Destination, Message};
pub use shows::OpenShow;

use self::incoming::Pending;
use crate::Report;
use crate::link::{FromAudio, Marking, RouterEnd, ToAudio};
use haasbox_protocol::{Diagnostics, midi, osc, timax};

/// Something for the router's owner to pass on.
pub(crate) enum Output {
    Message(Message),
    Report(Report),
}

/// Gives the address at which a sender reaches this unit.
pub(crate) type OwnAddress<'a> = &'a dyn Fn(SocketAddr) -> Option<Ipv4Addr>;
type Inspector = Box<dyn FnOnce(&Snapshot) + Send>;

pub(crate) struct Router {
    pub(crate) facts: Diagnostics,
    link: RouterEnd,
    /// Jobs that have not yet found room in the ring.
    backlog: VecDeque<ToAudio>,
    /// Messages whose outcome is still to come.
    pending: VecDeque<Pending>,
    /// What has become of the parts of the message that is next to be concluded.
    parts: Option<Outcome>,
    parsers: [midi::Parser; 2],
    assembly: midi::bulk::Assembly,
    /// The latest state that the engine has sent.
    snapshot: Box<Snapshot>,
    /// Questions for the next snapshot to answer.
    questions: Vec<(Time, Origin, Query)>,
    osc_questions: Vec<(Time, SocketAddr, osc::Question)>,
    dump_requests: Vec<(Time, bulk::DumpRequest)>,
    /// Those who want to see it.
    inspectors: Vec<Inspector>,
    files: files::Files,
    shows: shows::Shows,
    /// Whether a command has set the date, which then no longer follows the computer's.
    pub(crate) has_own_date: bool,
    handoffs_out: usize,
    subscribers: timax::Subscribers,
    outputs: VecDeque<Output>,
}

impl Router {
    pub(crate) fn new(link: RouterEnd) -> Self {
        Self {
            facts: Diagnostics::default(),
            link,
            backlog: VecDeque::new(),
            pending: VecDeque::new(),
            parts: None,
            parsers: Default::default(),
            assembly: Default::default(),
            snapshot: Box::default(),
            questions: Vec::new(),
            osc_questions: Vec::new(),
            dump_requests: Vec::new(),
            inspectors: Vec::new(),
            files: files::Files::default(),
            shows: shows::Shows::default(),
            has_own_date: false,
            handoffs_out: 0,
            subscribers: timax::Subscribers::default(),
            outputs: VecDeque::new(),
        }
    }

    /// Hands the unit something large, behind the commands so far.
    pub(crate) fn deliver(&mut self, handoff: Handoff) {
        self.lend(ToAudio::Handoff(handoff));
    }

    /// Queues a job that owns memory, which comes back to be freed.
    fn lend(&mut self, job: ToAudio) {
        self.handoffs_out += 1;
        self.queue(job);
    }

    /// Queues housekeeping, which is neither logged nor answered.
    pub(crate) fn submit_quietly(&mut self, command: haasbox_unit::Command) {
        self.queue(ToAudio::Quiet(command));
    }

    pub(crate) fn probe(&mut self, side: haasbox_unit::Side, channel: haasbox_unit::Channel) {
        self.queue(ToAudio::Probe(side, channel));
    }

    /// Shows `look` the state as it is after the commands so far.
    pub(crate) fn inspect(&mut self, look: impl FnOnce(&Snapshot) + Send + 'static) {
        self.pending.push_back(Pending::Inspection(Box::new(look)));
        self.queue(ToAudio::Snapshot);
    }

    pub(crate) fn report(&mut self, report: Report) {
        self.outputs.push_back(Output::Report(report));
    }

    pub(crate) fn next_output(&mut self) -> Option<Output> {
        self.outputs.pop_front()
    }

    /// Whether the ring is full, so that no more should be received for now.
    pub(crate) fn is_backed_up(&self) -> bool {
        !self.backlog.is_empty()
    }

    /// Whether the engine owes an answer, or room in the ring.
    pub(crate) fn is_waiting(&self) -> bool {
        self.handoffs_out
            + self.backlog.len()
            + self.pending.len()
            + self.questions.len()
            + self.osc_questions.len()
            + self.dump_requests.len()
            + self.inspectors.len()
            > 0
    }

    /// Acts on the engine's news. Returns whether there was any.
    pub(crate) fn collect(&mut self, own_address: OwnAddress<'_>) -> bool {
        let news = self.link.notes.slots();
        for _ in 0..news {
            match self.link.notes.pop() {
                Ok(FromAudio::Outcome(time, outcome)) => self.conclude(time, outcome),
                Ok(FromAudio::HostMidi(time, bytes, outcome)) => {
                    self.heard_host(time, &bytes, outcome)
                }
                Ok(FromAudio::Event(time, event)) => self.pass_on(time, event),
                Ok(FromAudio::Settings(settings)) => self.snapshot.state.device.follow(settings),
                Ok(FromAudio::Returned(handoff)) => self.take_back(handoff),
                Ok(FromAudio::Replaced(project)) => self.take_back(project),
                Ok(FromAudio::Marked(marking)) => {
                    let Marking { bookmark, show, reply } = *marking;
                    self.take_back(reply.send((bookmark, show)));
                }
                Ok(FromAudio::Chase(rehearsal)) => self.rehearse(rehearsal),
                Ok(FromAudio::Snapshot(snapshot)) => self.take_snapshot(snapshot, own_address),
                Ok(FromAudio::Lost(count)) => self.report(Report::Problem(format!(
                    "messages that were too many or too long to be passed on or logged: {count}"
                ))),
                Ok(FromAudio::Fault(fault)) => self.report(Report::Problem(fault.to_string())),
                Err(_) => break,
            }
        }
        let handoffs_out = self.handoffs_out;
        self.follow_files();
        self.flush();
        news > 0 || self.handoffs_out > handoffs_out
    }

    fn take_back<T>(&mut self, lent: T) {
        self.handoffs_out -= 1;
        drop(lent);
    }

    fn take_snapshot(&mut self, snapshot: Box<Snapshot>, own_address: OwnAddress<'_>) {
        let old = std::mem::replace(&mut self.snapshot, snapshot);
        let _ = self.link.spares.push(old);
        for (time, origin, query) in std::mem::take(&mut self.questions) {
            self.answer(time, origin, query, own_address);
        }
        self.answer_osc();
        self.send_dumps();
        self.inspectors.drain(..).for_each(|look| look(&self.snapshot));
    }

    fn queue(&mut self, job: ToAudio) {
        self.backlog.push_back(job);
        self.flush();
    }

    fn flush(&mut self) {
        while !self.link.jobs.is_full()
            && let Some(job) = self.backlog.pop_front()
        {
            let _ = self.link.jobs.push(job);
        }
    }
}
