//! The control thread: it carries messages between the ports and the router, and stands in for
//! the audio thread while that is away.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::thread::{self, JoinHandle, Thread};
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender, bounded, unbounded};
use haasbox_unit::clock::ClockCommand;
use haasbox_unit::{Origin, Time};

use super::bridge::Shared;
use super::calendar::Calendar;
use super::watchdog::AudioStatus;
use super::{Pace, UiSnapshot};
use crate::port::Ports;
use crate::report::Report;
use crate::router::{Output, Router};
use crate::settings::Settings;
use crate::task::Done;
use haasbox_unit::fault::catch_panic;

/// Messages that can wait to be decoded. Beyond that, the ports' own threads wait.
const INBOX: usize = 16_384;
/// Messages decoded between two looks at the runner's news.
const BATCH: usize = 256;
/// Reports kept for a reader who has fallen behind.
const REPORTS: usize = 32_768;
/// How long the thread sleeps when nothing wakes it.
const NAP: Duration = Duration::from_millis(10);
/// How long, when it keeps the unit's time and something is due: a quarter frame lasts 8 ms.
const SHORT_NAP: Duration = Duration::from_millis(1);
/// A bounce that was only guessed at is taken to have ended when no block has come for this long.
const GUESS_LIFE: Duration = Duration::from_secs(2);

pub(crate) enum Input {
    Bytes(Origin, Vec<u8>),
    Call(Box<dyn FnOnce(&mut ControlThread) + Send>),
    Quit,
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
    ports: Option<Ports>,
    reports: (Sender<Report>, Receiver<Report>),
    /// The latest problem, and how many there have been.
    problem: Option<(String, u64)>,
    started: Instant,
    /// The instant up to which this thread has kept the unit's time.
    kept_until: Instant,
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
                ports: None,
                reports,
                problem: None,
                started: now,
                kept_until: now,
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
            let deliver = move |origin, bytes| inbox.send(Input::Bytes(origin, bytes));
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
        // The view may be the last to hold a show or a directory that has been replaced.
        let diagnostics = std::mem::replace(&mut view.facts, self.router.diagnostics.clone());
        let show = std::mem::replace(&mut view.last_show, self.router.last_show());
        if Arc::strong_count(&diagnostics.directory) == 1
            || show.as_ref().is_some_and(|show| Arc::strong_count(&show.file) == 1)
        {
            self.router.background.dispose((diagnostics, show));
        }
        view.ports = self.ports.as_ref().map(Ports::status).unwrap_or_default();
        view.settings = self.ports.as_ref().map(|ports| ports.settings().clone());
        view.problem.clone_from(&self.problem);
    }

    fn run(mut self) {
        let mut calendar = Calendar::new();
        loop {
            match catch_panic(|| self.turn(&mut calendar)) {
                Ok(ControlFlow::Continue(())) => {}
                Ok(ControlFlow::Break(())) => return self.finish(),
                Err(fault) => {
                    self.publish(Report::Problem(fault.to_string()));
                    thread::sleep(NAP);
                }
            }
        }
    }

    /// Does what there is to do, or else sleeps a little.
    fn turn(&mut self, calendar: &mut Calendar) -> ControlFlow<()> {
        if let Some(date) = calendar.due().filter(|_| !self.router.has_own_date) {
            self.router.submit_quietly(ClockCommand::SetDate(date).into());
        }
        for _ in 0..BATCH {
            if self.router.is_backed_up() {
                break;
            }
            match self.inputs.try_recv() {
                Ok(Input::Bytes(origin, bytes)) => self.receive(origin, &bytes),
                Ok(Input::Call(work)) => work(self),
                Ok(Input::Quit) => return ControlFlow::Break(()),
                Err(_) => break,
            }
        }
        let nap = self.stand_in();
        let had_news = self.exchange();
        if !had_news && (self.inputs.is_empty() || self.router.is_backed_up()) {
            thread::park_timeout(nap);
        }
        ControlFlow::Continue(())
    }

    /// Sees the last messages through, so that a recording of them is complete.
    fn finish(mut self) {
        self.exchange();
        self.stand_in();
        self.exchange();
    }

    fn receive(&mut self, origin: Origin, bytes: &[u8]) {
        if self.ports.as_ref().is_some_and(|ports| ports.admits(origin)) {
            let now = Time::from_seconds(self.started.elapsed().as_secs_f64());
            self.router.receive(origin, bytes, now);
        } else {
            self.router.turn_away(origin, bytes);
        }
    }

    /// Runs the runner if the audio thread is not doing so. Returns how soon to look again.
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
    fn exchange(&mut self) -> bool {
        self.router.diagnostics.load = f32::from_bits(self.shared.load.load(Relaxed));
        let ports = &self.ports;
        let had_news = self.router.collect(&|asker| ports.as_ref()?.address_seen_by(asker));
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
