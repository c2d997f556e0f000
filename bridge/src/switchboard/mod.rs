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

use haasbox_unit::{Origin, Outcome, Parcel, Query, Snapshot, Time};
pub(crate) use outgoing::{Destination, Message};
pub use shows::OpenShow;

use self::incoming::Pending;
use crate::Report;
use crate::runtime::link::{Job, Marking, Note, SwitchboardEnd};
use haasbox_protocol::{Facts, midi, osc, timax};

/// Something for the switchboard's owner to pass on.
pub(crate) enum Output {
    Message(Message),
    Report(Report),
}

/// Gives the address at which a sender reaches this unit.
pub(crate) type OwnAddress<'a> = &'a dyn Fn(SocketAddr) -> Option<Ipv4Addr>;
type Inspector = Box<dyn FnOnce(&Snapshot) + Send>;

pub(crate) struct Switchboard {
    pub(crate) facts: Facts,
    link: SwitchboardEnd,
    /// Jobs that have not yet found room in the ring.
    backlog: VecDeque<Job>,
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
    parcels_out: usize,
    subscribers: timax::Subscribers,
    outputs: VecDeque<Output>,
}

impl Switchboard {
    pub(crate) fn new(link: SwitchboardEnd) -> Self {
        Self {
            facts: Facts::default(),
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
            parcels_out: 0,
            subscribers: timax::Subscribers::default(),
            outputs: VecDeque::new(),
        }
    }

    /// Hands the unit something large, behind the commands so far.
    pub(crate) fn deliver(&mut self, parcel: Parcel) {
        self.lend(Job::Parcel(parcel));
    }

    /// Queues a job that owns memory, which comes back to be freed.
    fn lend(&mut self, job: Job) {
        self.parcels_out += 1;
        self.queue(job);
    }

    /// Queues housekeeping, which is neither logged nor answered.
    pub(crate) fn submit_quietly(&mut self, command: haasbox_unit::Command) {
        self.queue(Job::Quiet(command));
    }

    pub(crate) fn probe(&mut self, side: haasbox_unit::Side, channel: haasbox_unit::Channel) {
        self.queue(Job::Probe(side, channel));
    }

    /// Shows `look` the state as it is after the commands so far.
    pub(crate) fn inspect(&mut self, look: impl FnOnce(&Snapshot) + Send + 'static) {
        self.pending.push_back(Pending::Inspection(Box::new(look)));
        self.queue(Job::Snapshot);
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
        self.parcels_out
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
                Ok(Note::Outcome(time, outcome)) => self.conclude(time, outcome),
                Ok(Note::HostMidi(time, bytes, outcome)) => self.heard_host(time, &bytes, outcome),
                Ok(Note::Event(time, event)) => self.pass_on(time, event),
                Ok(Note::Settings(settings)) => self.snapshot.state.device.follow(settings),
                Ok(Note::Returned(parcel)) => self.take_back(parcel),
                Ok(Note::Replaced(project)) => self.take_back(project),
                Ok(Note::Marked(marking)) => {
                    let Marking { bookmark, show, reply } = *marking;
                    self.take_back(reply.send((bookmark, show)));
                }
                Ok(Note::Chase(rehearsal)) => self.rehearse(rehearsal),
                Ok(Note::Snapshot(snapshot)) => self.take_snapshot(snapshot, own_address),
                Ok(Note::Lost(count)) => self.report(Report::Problem(format!(
                    "messages that were too many or too long to be passed on or logged: {count}"
                ))),
                Ok(Note::Fault(fault)) => self.report(Report::Problem(fault.to_string())),
                Err(_) => break,
            }
        }
        let parcels_out = self.parcels_out;
        self.follow_files();
        self.flush();
        news > 0 || self.parcels_out > parcels_out
    }

    fn take_back<T>(&mut self, lent: T) {
        self.parcels_out -= 1;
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

    fn queue(&mut self, job: Job) {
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
