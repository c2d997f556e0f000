//! Notices that a stream has stopped, and opens its device again as soon as that is back.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use anyhow::Result;
use haasbox_bridge::{Health, Report};

/// How often [`Watched::check`] is to be called.
pub(super) const CHECK_INTERVAL: Duration = Duration::from_millis(250);
/// Checks without a heartbeat after which a stream is given up. They are counted, and not timed, so
/// that a computer that has been asleep gets as long as any.
const CHECKS_TO_GIVE_UP: u32 = 8;
/// Checks between two attempts to open it again.
const CHECKS_TO_RETRY: u32 = 4;

/// What a stream's audio thread lets the watchdog know.
#[derive(Default)]
pub(super) struct Heartbeat {
    has_beaten: AtomicBool,
    has_failed: AtomicBool,
}

impl Heartbeat {
    pub(super) fn beat(&self) {
        self.has_beaten.store(true, Relaxed);
    }

    /// The error callback for a stream. A broken device may go on asking for blocks, and refuse
    /// each one.
    pub(super) fn on_error(self: &Arc<Self>) -> impl FnMut(cpal::Error) + use<> {
        let heartbeat = self.clone();
        move |error| {
            _ = heartbeat.has_failed.fetch_or(error.kind() != cpal::ErrorKind::Xrun, Relaxed)
        }
    }

    /// Whether there has been audio, and no failure, since this was last asked.
    fn take(&self) -> bool {
        self.has_beaten.swap(false, Relaxed) & !self.has_failed.swap(false, Relaxed)
    }
}

/// A stream that can be opened again when it has stopped.
pub(super) trait Reopenable {
    /// What the user calls it, as in "the audio".
    const NAME: &str;
    /// What still works without it.
    const MEANWHILE: &str;
    fn heartbeat(&self) -> &Heartbeat;
    /// Opens it, and says how it runs, as in "at 48000 Hz on a timer".
    fn open(&mut self) -> Result<String>;
    fn close(&mut self);
    /// The device or the server that it needs.
    fn needs(&self) -> String;
}

/// A stream that is kept open.
pub(super) struct Watched<S> {
    pub(super) stream: S,
    /// How it runs, while it is open.
    description: Option<String>,
    /// What was last reported of it, until it has a heartbeat again.
    problem: Option<String>,
    /// Checks since the last heartbeat, or since it was closed.
    missed: u32,
}

impl<S: Reopenable> Watched<S> {
    /// The stream is closed until [`Watched::open`].
    pub(super) fn new(stream: S) -> Self {
        Self { stream, description: None, problem: None, missed: 0 }
    }

    pub(super) fn is_open(&self) -> bool {
        self.description.is_some()
    }

    /// Whether it had a heartbeat at the last check.
    pub(super) fn is_running(&self) -> bool {
        self.is_open() && self.missed == 0
    }

    pub(super) fn open(&mut self) -> Result<()> {
        self.missed = 0;
        self.description = Some(self.stream.open()?);
        Ok(())
    }

    pub(super) fn close(&mut self) {
        self.stream.close();
        (self.description, self.missed) = (None, 0);
    }

    /// Notes why it could not be opened. Gives the report of that, unless it is the same as the last.
    pub(super) fn wait(&mut self, error: &anyhow::Error) -> Option<Report> {
        self.complain(format!("{error:#}. Trying again every second"))
    }

    fn complain(&mut self, problem: String) -> Option<Report> {
        let is_new = self.problem.replace(problem.clone()).as_ref() != Some(&problem);
        is_new.then_some(Report::Problem(problem))
    }

    pub(super) fn health(&self) -> Health {
        match (&self.problem, &self.description) {
            (Some(problem), _) => Health::Failed(problem.clone()),
            (None, Some(description)) => Health::Open(description.clone()),
            (None, None) => Health::Off,
        }
    }

    /// Closes the stream if it has stopped, or tries to open it. Gives any news of it.
    pub(super) fn check(&mut self) -> Option<Report> {
        let has_pulse = self.stream.heartbeat().take() && self.is_open();
        self.missed = if has_pulse { 0 } else { self.missed + 1 };
        let (name, meanwhile) = (S::NAME, S::MEANWHILE);
        match (&self.description, self.missed) {
            (Some(how), 0) => self
                .problem
                .take()
                .map(|_| Report::Notice(format!("{name} is running again, {how}"))),
            (Some(_), CHECKS_TO_GIVE_UP) => {
                self.close();
                let needed = self.stream.needs();
                self.complain(format!(
                    "{name} has stopped; {meanwhile}. Waiting for {needed}, and trying again every \
                     second"
                ))
            }
            (None, CHECKS_TO_RETRY) => self.open().err().and_then(|error| self.wait(&error)),
            _ => None,
        }
    }
}
