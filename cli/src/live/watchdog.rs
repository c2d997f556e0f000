//! Notices that the audio has stopped, and opens its device again as soon as that is back.
//!
//! Meanwhile the bridge thread runs the unit, so the show keeps its time.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use anyhow::Result;
use crossbeam_channel::{Receiver, RecvTimeoutError, Sender, bounded};
use haasbox_bridge::Report;

use super::{Backend, Driver, Stream};

const CHECK_INTERVAL: Duration = Duration::from_millis(250);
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

/// Owns the audio stream, so dropping it stops the audio.
pub(super) struct StreamWatchdog {
    stop: Option<Sender<()>>,
    thread: Option<JoinHandle<()>>,
}

impl StreamWatchdog {
    pub(super) fn start(backend: Backend, stream: Stream) -> Result<Self> {
        let (stop, stopped) = bounded(0);
        let thread = thread::Builder::new().name("haasbox device".into());
        let output = Watched::new(Output { backend, stream: Some(stream) });
        let thread = thread.spawn(move || watch(output, &stopped))?;
        Ok(Self { stop: Some(stop), thread: Some(thread) })
    }
}

impl Drop for StreamWatchdog {
    fn drop(&mut self) {
        self.stop = None;
        if let Some(thread) = self.thread.take() {
            let _ = thread.join();
        }
    }
}

/// A stream that can be opened again when it has stopped.
pub(super) trait Reopenable {
    /// The problem to report when it has stopped.
    const STOPPED: &str;
    fn heartbeat(&self) -> &Heartbeat;
    /// Tries to open it again, and returns whether it could.
    fn open(&mut self) -> bool;
    fn close(&mut self);
    /// The notice that it is running again.
    fn recovery_notice(&self) -> String;
}

/// A stream that was running when the watch began.
pub(super) struct Watched<S> {
    stream: S,
    is_open: bool,
    is_lost: bool,
    /// Checks since the last heartbeat, or since it was closed.
    missed: u32,
}

impl<S: Reopenable> Watched<S> {
    pub(super) fn new(stream: S) -> Self {
        Self { stream, is_open: true, is_lost: false, missed: 0 }
    }

    fn check(&mut self) -> Option<Report> {
        let has_pulse = self.stream.heartbeat().take() && self.is_open;
        self.missed = if has_pulse { 0 } else { self.missed + 1 };
        match (self.is_open, self.missed) {
            (true, 0) => std::mem::take(&mut self.is_lost)
                .then(|| Report::Notice(self.stream.recovery_notice())),
            (true, CHECKS_TO_GIVE_UP) => {
                self.stream.close();
                (self.is_open, self.missed) = (false, 0);
                let problem = format!("{}. Trying again every second", S::STOPPED);
                (!std::mem::replace(&mut self.is_lost, true)).then_some(Report::Problem(problem))
            }
            (false, CHECKS_TO_RETRY) => {
                (self.is_open, self.missed) = (self.stream.open(), 0);
                None
            }
            _ => None,
        }
    }
}

/// The stream that runs the unit.
struct Output {
    backend: Backend,
    stream: Option<Stream>,
}

impl Reopenable for Output {
    const STOPPED: &str = "the audio has stopped; commands still work";

    fn heartbeat(&self) -> &Heartbeat {
        &self.backend.heartbeat
    }

    fn open(&mut self) -> bool {
        self.stream = self.backend.open().ok();
        self.stream.is_some()
    }

    fn close(&mut self) {
        self.stream = None;
        if matches!(self.backend.driver, Driver::Jack) {
            self.backend.bridge.jack_has_gone();
        }
    }

    fn recovery_notice(&self) -> String {
        let how = |open: &Stream| format!(", at {} Hz on {}", open.rate.hertz(), open.description);
        format!("the audio is running again{}", self.stream.as_ref().map(how).unwrap_or_default())
    }
}

fn watch(mut output: Watched<Output>, stopped: &Receiver<()>) {
    while stopped.recv_timeout(CHECK_INTERVAL) == Err(RecvTimeoutError::Timeout) {
        let news = output.check();
        let Output { backend, stream } = &mut output.stream;
        let input = stream.as_mut().and_then(|stream| stream.input.as_mut()?.check());
        for report in news.into_iter().chain(input) {
            backend.bridge.report(report);
        }
    }
}
