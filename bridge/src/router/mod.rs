//! Turns what arrives into work for the unit, and what the unit tells into what leaves.
//!
//! The router opens no port and touches no file, so the live unit and a render share every line of
//! it. Each message is logged once, when the unit has said what became of it.

mod acknowledge;
mod answers;
mod bulk;
mod files;
mod incoming;
mod outgoing;
mod queue;
mod shows;

use std::collections::VecDeque;
use std::net::{Ipv4Addr, SocketAddr};

use haasbox_protocol::{Diagnostics, MidiStream, Printable, midi};
use haasbox_unit::value::{Provenance, Values};
use haasbox_unit::{Channel, Command, Handoff, Outcome, Side, Snapshot};
use rtrb::{Consumer, Producer};

use self::answers::Answers;
pub(crate) use self::incoming::Incoming;
use self::incoming::Pending;
use self::queue::CommandQueue;
use crate::background::{Background, Completion};
use crate::document::SharedDocument;
use crate::link::{FromAudio, RouterEnd, SnapshotBuffers, ToAudio};
use crate::message::{Message, Peer};
use crate::report::Report;
use crate::task::Deadline;
use crate::urgency::Urgency;

/// Something for the router's owner to pass on.
pub(crate) enum Output {
    Message(Message),
    Report(Report),
}

/// Gives the address at which a sender reaches this unit.
pub(crate) type OwnAddress<'a> = &'a dyn Fn(SocketAddr) -> Option<Ipv4Addr>;
type Inspector = Box<dyn FnOnce(&Snapshot, &Provenance) + Send>;

pub(crate) struct Router {
    pub(crate) diagnostics: Diagnostics,
    pub(crate) background: Background,
    queue: CommandQueue<Pending>,
    from_audio: Consumer<FromAudio>,
    spares: Producer<SnapshotBuffers>,
    /// What has become of the parts of the message that is next to be concluded.
    parts: Option<Outcome>,
    /// Who sent the message that was last concluded.
    last_sender: Peer,
    midi_streams: [MidiStream; 2],
    assembly: midi::bulk::Assembly,
    /// The latest state that the unit has sent.
    snapshot: Box<Snapshot>,
    provenance: Box<Provenance>,
    answers: Answers,
    /// Callers who want to see the next snapshot.
    inspectors: Vec<Inspector>,
    files: files::Files,
    shows: shows::Shows,
    awaiting_shows: acknowledge::AwaitingShows,
    /// Whether a command has set the date, which then no longer follows the computer's.
    pub(crate) has_own_date: bool,
    /// Handoffs and projects that the unit has yet to send back.
    handoffs_out: usize,
    outputs: VecDeque<Output>,
}

impl Router {
    /// A router whose slow work has threads.
    pub(crate) fn live(link: RouterEnd, document: SharedDocument) -> Self {
        let background = Background::threaded(&link.disk, document);
        Self::new(link, background, false)
    }

    /// A router that does its slow work itself, so that the same input gives the same output.
    pub(crate) fn offline(link: RouterEnd) -> Self {
        let background = Background::inline(&link.disk, SharedDocument::default());
        Self::new(link, background, true)
    }

    fn new(link: RouterEnd, background: Background, is_inline: bool) -> Self {
        let RouterEnd { to_audio, early_stops, from_audio, spares, disk } = link;
        Self {
            diagnostics: Diagnostics::default(),
            background,
            queue: CommandQueue::new(to_audio, early_stops, is_inline),
            from_audio,
            spares,
            parts: None,
            last_sender: Peer::Local,
            midi_streams: Default::default(),
            assembly: Default::default(),
            snapshot: Box::default(),
            provenance: Box::default(),
            answers: Answers::new(),
            inspectors: Vec::new(),
            files: files::Files::new(disk),
            shows: shows::Shows::default(),
            awaiting_shows: Default::default(),
            has_own_date: false,
            handoffs_out: 0,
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

    /// Makes `values` count as having the provenance that they have in `provenance`.
    pub(crate) fn set_provenance(&mut self, values: Values, provenance: Provenance) {
        self.handoffs_out += 1;
        self.queue.push(Urgency::Change, ToAudio::Provenance((values, provenance).into()), None);
    }

    /// Queues housekeeping, which is neither logged nor answered.
    pub(crate) fn submit_quietly(&mut self, command: Command) {
        self.queue.push(Urgency::Independent, ToAudio::Quiet(command), None);
    }

    pub(crate) fn probe(&mut self, side: Side, channel: Channel) {
        self.queue.push(Urgency::Independent, ToAudio::Probe(side, channel), None);
    }

    /// Shows `look` the state as it is after the commands so far, and their slow work.
    pub(crate) fn inspect(&mut self, look: impl FnOnce(&Snapshot, &Provenance) + Send + 'static) {
        self.ask(Pending::Inspection(Box::new(look)));
    }

    /// The same, but without waiting for a load or a chase that no other command is waiting for.
    pub(crate) fn glance(&mut self, look: impl FnOnce(&Snapshot, &Provenance) + Send + 'static) {
        self.queue.push_glance(Pending::Inspection(Box::new(look)));
    }

    fn ask(&mut self, pending: Pending) {
        self.queue.push(Urgency::Question, ToAudio::Snapshot, Some(pending));
    }

    pub(crate) fn report(&mut self, report: Report) {
        // Problems quote names from outside, and their readers may print them as they are.
        self.outputs.push_back(Output::Report(match report {
            Report::Problem(problem) => Report::Problem(Printable(problem).lines()),
            Report::Notice(notice) => Report::Notice(Printable(notice).lines()),
            report => report,
        }));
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
            || self.answers.awaits_snapshot()
            || !self.inspectors.is_empty()
    }

    /// Acts on what the unit and the slow work have told, until `deadline`. Returns whether there
    /// was anything.
    pub(crate) fn collect(&mut self, deadline: Deadline) -> bool {
        let mut had_news = self.follow_background();
        for _ in 0..self.from_audio.slots() {
            let Ok(news) = self.from_audio.pop() else { break };
            self.take_news(news);
            self.follow_background();
            had_news = true;
            if deadline.has_passed() {
                break;
            }
        }
        if self.queue.lose_patience() {
            let problem = "the show is slow to open, so later commands no longer wait for it";
            self.report(Report::Problem(problem.into()));
        }
        self.report_unanswered();
        self.follow_disk();
        self.queue.flush();
        had_news
    }

    fn take_news(&mut self, news: FromAudio) {
        match news {
            FromAudio::Outcome(time, outcome) => self.conclude(time, outcome),
            FromAudio::HostMidi(time, bytes, outcome) => self.heard_host(time, &bytes, outcome),
            FromAudio::Event(time, event) => self.pass_on(time, event),
            FromAudio::Settings(settings) => {
                self.snapshot.state.device.follow(settings);
                self.background.select_drive(self.snapshot.state.device.drive);
            }
            FromAudio::Returned(handoff) => {
                if matches!(handoff, Handoff::Show(Some(_))) {
                    self.confirm_show();
                }
                self.take_back(handoff);
            }
            FromAudio::Replaced(project) => {
                self.confirm_show();
                self.take_back(project);
            }
            FromAudio::ProvenanceSet(change) => self.take_back(change),
            FromAudio::Captured(project) => self.finish_capture(project),
            FromAudio::Chase(job) => self.start_chase(job),
            FromAudio::Snapshot(snapshot) => self.take_snapshot(snapshot),
            FromAudio::Lost(count) => self.report(Report::Problem(format!(
                "messages that were too many or too long to be passed on or logged: {count}"
            ))),
            FromAudio::Fault(fault) => self.report(Report::Problem(fault.to_string())),
        }
    }

    /// Starts the loads whose turn has come, and takes in the work that has ended.
    fn follow_background(&mut self) -> bool {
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
                Some(Completion::Rescanned) => self.finish_rescan(),
                Some(Completion::Composed(blocks)) => self.finish_dump(blocks),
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

    fn take_snapshot(&mut self, (mut snapshot, mut provenance): SnapshotBuffers) {
        std::mem::swap(&mut self.snapshot, &mut snapshot);
        std::mem::swap(&mut self.provenance, &mut provenance);
        let _ = self.spares.push((snapshot, provenance));
        self.background.select_drive(self.snapshot.state.device.drive);
        self.answers.snapshot_has_come();
        for look in self.inspectors.drain(..) {
            look(&self.snapshot, &self.provenance);
        }
    }
}
