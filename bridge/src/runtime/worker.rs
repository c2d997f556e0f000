//! The bridge thread: it carries messages between the ports and the router, and stands in for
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
use super::presence::Attendance;
use super::{Pace, UiSnapshot};
use crate::port::Ports;
use crate::router::{Output, Router};
use crate::{Report, Settings};
use haasbox_unit::fault::catch_panic;

/// Messages that can wait to be decoded. Beyond that, the ports' own threads wait.
const INBOX: usize = 16_384;
/// A full inbox moves on with every block, so a wait this long means that the port is closing.
const PORT_PATIENCE: Duration = Duration::from_secs(2);
/// Messages decoded between two looks at the engine's news.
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
    Errand(Box<dyn FnOnce(&mut Worker) + Send>),
    Stop,
}

/// The way to the bridge thread.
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

    /// For a port's thread, which must not wait for ever: the bridge thread may be closing it.
    fn offer(&self, input: Input) {
        let _ = self.sender.send_timeout(input, PORT_PATIENCE);
        self.thread.unpark();
    }
}

pub(crate) struct Worker {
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

impl Worker {
    pub(super) fn spawn(
        shared: Arc<Shared>,
        router: Router,
    ) -> (JoinHandle<()>, Inbox, Receiver<Report>) {
        let (sender, inputs) = bounded(INBOX);
        let (reports, now) = (unbounded(), Instant::now());
        let reader = reports.1.clone();
        let run = move || {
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
        let thread = thread::Builder::new().name("haasbox bridge".into()).spawn(run);
        let thread = thread.expect("the system should be able to start a thread");
        let inbox = Inbox { sender, thread: thread.thread().clone() };
        (thread, inbox, reader)
    }

    pub(super) fn listen(&mut self, settings: Settings, inbox: Inbox) {
        self.router.set_backups(settings.backup_folder.clone());
        settings.show_folder.iter().for_each(|folder| self.router.offer_folder(folder));
        if self.ports.as_ref().is_none_or(|ports| *ports.settings() != settings) {
            self.ports = None;
            let deliver = move |origin, bytes| inbox.offer(Input::Bytes(origin, bytes));
            self.ports = Some(Ports::new(settings, deliver));
            self.tend_ports();
        }
    }

    pub(super) fn close_midi(&mut self) {
        self.ports.iter_mut().for_each(Ports::close_midi);
    }

    /// Fills in all but the snapshot.
    pub(super) fn describe(&self, outlook: &mut UiSnapshot) {
        outlook.facts.clone_from(&self.router.facts);
        outlook.ports = self.ports.as_ref().map(Ports::status).unwrap_or_default();
        outlook.settings = self.ports.as_ref().map(|ports| ports.settings().clone());
        outlook.problem.clone_from(&self.problem);
        outlook.last_show = self.router.last_show();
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
                Ok(Input::Errand(errand)) => errand(self),
                Ok(Input::Stop) => return ControlFlow::Break(()),
                Err(_) => break,
            }
        }
        let nap = self.stand_in();
        self.tend_ports();
        let had_news = self.exchange();
        if !had_news && (self.inputs.is_empty() || self.router.is_backed_up()) {
            thread::park_timeout(nap);
        }
        ControlFlow::Continue(())
    }

    /// Sees the last messages through, so that a recording of them is complete.
    fn finish(mut self) {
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

    /// Runs the engine if the audio thread is not doing so. Returns how soon to look again.
    fn stand_in(&mut self) -> Duration {
        let now = Instant::now();
        let presence = &self.shared.presence;
        if self.shared.is_pace_guessed.load(Relaxed)
            && self.shared.pace() == Pace::Offline
            && now.saturating_duration_since(presence.last_seen()) > GUESS_LIFE
            // A block that is waiting for the disk has the engine.
            && self.shared.try_engine().is_some()
        {
            self.shared.set_pace(Pace::RealTime);
        }
        // A bounce keeps its own time, however long the host takes over a block.
        let is_bounce = self.shared.pace() == Pace::Offline;
        if is_bounce {
            self.kept_until = now;
        }
        let keeps_time = match presence.attendance(now) {
            Attendance::Present => return NAP,
            Attendance::Late => false,
            Attendance::Gone => !is_bounce,
        };
        if !keeps_time && !self.router.is_waiting() {
            return NAP;
        }
        let Some(mut engine) = self.shared.try_engine() else { return NAP };
        if keeps_time {
            let since = self.kept_until.max(presence.last_seen());
            let missed = Time::from_seconds(now.saturating_duration_since(since).as_secs_f64());
            self.kept_until = since + Duration::from_secs_f64(engine.skip(missed).seconds());
        }
        engine.serve(Some(now + SHORT_NAP));
        if keeps_time && engine.control().next_due().is_some() { SHORT_NAP } else { NAP }
    }

    fn tend_ports(&mut self) {
        if let Some(ports) = &mut self.ports {
            ports.tend(&mut |report| self.router.report(report));
        }
    }

    /// Takes the engine's news and passes on what follows from it. Returns whether there was any.
    fn exchange(&mut self) -> bool {
        self.router.facts.load = f32::from_bits(self.shared.load.load(Relaxed));
        let ports = &self.ports;
        let had_news = self.router.collect(&|asker| ports.as_ref()?.address_seen_by(asker));
        while let Some(output) = self.router.next_output() {
            let report = match output {
                Output::Report(report) => report,
                Output::Message(message) => {
                    let sent = self.ports.as_mut().map(|ports| ports.send(&message));
                    match sent {
                        Some(Err(problem)) => Report::Problem(problem),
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
