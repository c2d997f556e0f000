//! The control thread: it carries messages between the ports and the router, and stands in for
//! the audio thread while that is away.
//!
//! It waits for nothing, and gives each kind of work only a short slice of its turn, so a stop is
//! seen within a millisecond or two whatever else has arrived.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::thread::{self, JoinHandle, Thread};
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender, bounded, unbounded};
use haasbox_unit::clock::ClockCommand;
use haasbox_unit::{Command, Time};

use super::bridge::Shared;
use super::calendar::Calendar;
use super::intake::{Intake, Item};
use super::watchdog::AudioStatus;
use super::{Pace, UiSnapshot};
use crate::message::Peer;
use crate::port::Ports;
use crate::report::Report;
use crate::router::{Incoming, Output, Router};
use crate::settings::Settings;
use crate::task::{Deadline, Done};
use haasbox_unit::fault::catch_panic;

/// Packets that can wait for the thread. Beyond that, the ports' own threads wait.
const INBOX: usize = 16_384;
/// How long each kind of work may go on in one turn.
const SLICE: Duration = Duration::from_micros(250);
/// No more answers are made while this many datagrams are waiting to be sent.
const SEND_BACKLOG: usize = 512;
/// A flood that goes on is reported each time that this many messages have been dropped.
const DROPS_PER_REPORT: u64 = 65_536;
/// Reports kept for a reader who has fallen behind.
const REPORTS: usize = 32_768;
/// How long the thread sleeps when nothing wakes it.
const NAP: Duration = Duration::from_millis(10);
/// How long, when it keeps the unit's time and something is due: a quarter frame lasts 8 ms.
const SHORT_NAP: Duration = Duration::from_millis(1);
/// A bounce that was only guessed at is taken to have ended when no block has come for this long.
const GUESS_LIFE: Duration = Duration::from_secs(2);
/// The user is told when a host that should give blocks has given none for this long.
const BLOCK_PATIENCE: Duration = Duration::from_secs(2);

type Call = Box<dyn FnOnce(&mut ControlThread) + Send>;

pub(crate) enum Input {
    Packet(Peer, Vec<u8>),
    /// A command from the owner, who waits until it has been queued for the unit.
    Command(Box<Command>, Done),
    Call(Call),
}

/// The way to the control thread.
#[derive(Clone)]
pub(crate) struct Inbox {
    sender: Sender<Input>,
    thread: Thread,
}

impl Inbox {
    pub(crate) fn send(&self, input: Input) {
        // This fails only once the thread has stopped, when nothing is expected of it.
        let _ = self.sender.send(input);
        self.thread.unpark();
    }
}

pub(crate) struct ControlThread {
    pub(super) router: Router,
    shared: Arc<Shared>,
    // Before `ports`, to be dropped first: that frees a port's thread that waits on a full inbox.
    inputs: Receiver<Input>,
    intake: Intake<Call>,
    /// Messages for which the intake had no room, and which have not yet been reported.
    dropped: u64,
    ports: Option<Ports>,
    reports: (Sender<Report>, Receiver<Report>),
    /// The latest problem, and how many there have been.
    problem: Option<(String, u64)>,
    started: Instant,
    /// The instant up to which this thread has kept the unit's time.
    kept_until: Instant,
    /// When the host switched the unit on, if it is a host that runs it.
    pub(super) expects_blocks_since: Option<Instant>,
    is_quitting: bool,
}

impl ControlThread {
    pub(super) fn spawn(
        shared: Arc<Shared>,
        router: Router,
    ) -> (JoinHandle<()>, Inbox, Receiver<Report>) {
        let (sender, inputs) = bounded(INBOX);
        let (reports, now) = (unbounded(), Instant::now());
        let reader = reports.1.clone();
        let run = move || {
            router.background.wake(thread::current());
            Self {
                router,
                shared,
                inputs,
                intake: Intake::new(),
                dropped: 0,
                is_quitting: false,
                ports: None,
                reports,
                problem: None,
                started: now,
                kept_until: now,
                expects_blocks_since: None,
            }
            .run();
        };
        let thread = thread::Builder::new().name("haasbox control".into()).spawn(run);
        let thread = thread.expect("the system should be able to start a thread");
        let inbox = Inbox { sender, thread: thread.thread().clone() };
        (thread, inbox, reader)
    }

    pub(super) fn open_network(&mut self, settings: Settings, inbox: Inbox, done: Done) {
        let ports = self.ports.get_or_insert_with(|| {
            let deliver = move |peer, bytes| inbox.send(Input::Packet(peer, bytes));
            Ports::new(Arc::new(deliver), &self.router.background.reporter())
        });
        ports.open_network(settings, done);
    }

    pub(super) fn open_midi(&mut self, done: Done) {
        if let Some(ports) = &self.ports {
            ports.open_midi(done);
        }
    }

    pub(super) fn close_midi(&mut self, done: Done) {
        if let Some(ports) = &self.ports {
            ports.close_midi(done);
        }
    }

    /// Fills in all but the snapshot.
    pub(super) fn describe(&mut self, view: &mut UiSnapshot) {
        let diagnostics = std::mem::replace(&mut view.facts, self.router.diagnostics.clone());
        // The view may be the last to hold a directory that has been replaced.
        if Arc::strong_count(&diagnostics.directory) == 1 {
            self.router.background.dispose(diagnostics);
        }
        view.ports = self.ports.as_ref().map(Ports::status).unwrap_or_default();
        view.settings = self.ports.as_ref().map(|ports| ports.settings().clone());
        view.problem.clone_from(&self.problem);
        // A bounce may take as long as it likes over a block.
        view.lacks_blocks = self.shared.pace() == Pace::RealTime
            && self.expects_blocks_since.is_some_and(|since| {
                since.max(self.shared.watchdog.last_seen()).elapsed() > BLOCK_PATIENCE
            });
    }

    pub(super) fn quit(&mut self) {
        self.is_quitting = true;
    }

    fn run(mut self) {
        let mut calendar = Calendar::new();
        while !self.is_quitting {
            if let Err(fault) = catch_panic(|| self.turn(&mut calendar)) {
                self.publish(Report::Problem(fault.to_string()));
                thread::sleep(NAP);
            }
        }
        // The last messages are seen through, so that a recording of them is complete.
        self.exchange(Deadline::NONE);
        self.stand_in();
        self.exchange(Deadline::NONE);
    }

    /// Does a little of all that there is to do, or else sleeps.
    fn turn(&mut self, calendar: &mut Calendar) {
        if let Some(date) = calendar.due().filter(|_| !self.router.has_own_date) {
            self.router.submit_quietly(ClockCommand::SetDate(date).into());
        }
        self.take_in(Deadline::after(SLICE));
        let has_unseen = self.intake.look_ahead(&mut self.router, Deadline::after(SLICE));
        self.route(Deadline::after(SLICE));
        let nap = self.stand_in();
        let had_news = self.exchange(Deadline::after(SLICE));
        let is_busy = had_news
            || !self.inputs.is_empty() && !self.intake.is_overfull()
            || !self.intake.is_empty() && (has_unseen || !self.router.is_backed_up())
            || self.can_answer();
        if !is_busy && !self.is_quitting {
            thread::park_timeout(if self.router.owes_answers() { SHORT_NAP } else { nap });
        }
    }

    /// Moves what has arrived into the intake.
    fn take_in(&mut self, deadline: Deadline) {
        while !self.intake.is_overfull()
            && let Ok(input) = self.inputs.try_recv()
        {
            match input {
                Input::Packet(peer, packet) => self.take_packet(peer, packet),
                Input::Command(command, done) => {
                    self.intake.push_packet(std::iter::once(Incoming::command(command)));
                    self.intake.push_call(Box::new(|_| drop(done)));
                }
                Input::Call(call) => self.intake.push_call(call),
            }
            if deadline.has_passed() {
                break;
            }
        }
    }

    fn take_packet(&mut self, peer: Peer, packet: Vec<u8>) {
        let has_room = !self.intake.is_full() || !matches!(peer, Peer::Network(..));
        if !self.ports.as_ref().is_some_and(|ports| ports.admits(peer)) {
            match has_room {
                true => self.intake.push_packet(std::iter::once(Incoming::barred(peer, packet))),
                false => self.dropped += 1,
            }
            return;
        }
        let now = Time::from_seconds(self.started.elapsed().as_secs_f64());
        let messages = self.router.split(peer, &packet, now);
        match has_room {
            true => self.intake.push_packet(messages),
            false => self.dropped += self.intake.push_stops(messages, &mut self.router),
        }
    }

    /// Gives the router the messages whose turn has come.
    fn route(&mut self, deadline: Deadline) {
        while !self.router.is_backed_up()
            && !self.is_quitting
            && let Some(item) = self.intake.pop()
        {
            match item {
                Item::Message(message) => self.router.receive(message),
                Item::Call(call) => call(self),
            }
            if deadline.has_passed() {
                break;
            }
        }
        if self.dropped > 0 && (self.intake.is_empty() || self.dropped >= DROPS_PER_REPORT) {
            let dropped = std::mem::take(&mut self.dropped);
            let problem = format!("messages that came too fast to be carried out: {dropped}");
            self.router.report(Report::Problem(problem));
        }
    }

    fn can_answer(&self) -> bool {
        self.router.owes_answers()
            && self.ports.as_ref().is_none_or(|ports| ports.network_backlog() < SEND_BACKLOG)
    }

    /// Runs the unit if the audio thread is not doing so. Returns how soon to look again.
    fn stand_in(&mut self) -> Duration {
        let now = Instant::now();
        let watchdog = &self.shared.watchdog;
        if self.shared.is_pace_guessed.load(Relaxed)
            && self.shared.pace() == Pace::Offline
            && now.saturating_duration_since(watchdog.last_seen()) > GUESS_LIFE
            // A block that is waiting for the disk has the runner.
            && self.shared.try_runner().is_some()
        {
            self.shared.set_pace(Pace::RealTime);
        }
        // A bounce keeps its own time, however long the host takes over a block.
        let is_bounce = self.shared.pace() == Pace::Offline;
        if is_bounce {
            self.kept_until = now;
        }
        let keeps_time = match watchdog.status(now) {
            AudioStatus::Present => return NAP,
            AudioStatus::Late => false,
            AudioStatus::Gone => !is_bounce,
        };
        if !keeps_time && !self.router.is_waiting() {
            return NAP;
        }
        let Some(mut runner) = self.shared.try_runner() else { return NAP };
        if keeps_time {
            let since = self.kept_until.max(watchdog.last_seen());
            let missed = Time::from_seconds(now.saturating_duration_since(since).as_secs_f64());
            self.kept_until = since + Duration::from_secs_f64(runner.skip(missed).seconds());
        }
        runner.serve(Some(now + SHORT_NAP));
        if keeps_time && runner.control().next_due().is_some() { SHORT_NAP } else { NAP }
    }

    /// Takes the runner's news and passes on what follows from it. Returns whether there was any.
    fn exchange(&mut self, deadline: Deadline) -> bool {
        self.router.diagnostics.load = f32::from_bits(self.shared.load.load(Relaxed));
        let had_news = self.router.collect(deadline);
        if self.can_answer() {
            let ports = &self.ports;
            let own_address = |asker| ports.as_ref()?.address_seen_by(asker);
            self.router.answer(Deadline::after(SLICE), &own_address);
        }
        while let Some(output) = self.router.next_output() {
            let report = match output {
                Output::Report(report) => report,
                Output::Message(message) => {
                    let sent = self.ports.as_ref().map(|ports| ports.send(&message));
                    match sent {
                        Some(Err(error)) => Report::Problem(error.to_string()),
                        _ => message.into(),
                    }
                }
            };
            self.publish(report);
        }
        had_news
    }

    fn publish(&mut self, report: Report) {
        if let Report::Problem(problem) = &report {
            let count = self.problem.as_ref().map_or(0, |&(_, count)| count);
            self.problem = Some((problem.clone(), count + 1));
        }
        let (writer, reader) = &self.reports;
        if self.shared.watched.load(Relaxed) {
            if reader.len() >= REPORTS {
                let _ = reader.try_recv();
            }
            let _ = writer.send(report);
        } else if let Report::Problem(problem) = report {
            // Unlike `eprintln!`, this does not panic when the host has closed standard error.
            let _ = std::io::Write::write_all(
                &mut std::io::stderr(),
                format!("Haasbox: {problem}\n").as_bytes(),
            );
        }
    }
}
