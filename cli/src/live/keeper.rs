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

use super::{Driver, Mount, Stream};

const LOOK: Duration = Duration::from_millis(250);
/// Looks without a pulse after which a stream is given up. They are counted, and not timed, so
/// that a computer that has been asleep gets as long as any.
const PATIENCE: u32 = 8;
/// Looks between two attempts to open it again.
const RETRY: u32 = 4;

/// What a stream's audio thread lets the keeper know.
#[derive(Default)]
pub(super) struct Pulse {
    has_beaten: AtomicBool,
    has_failed: AtomicBool,
}

impl Pulse {
    pub(super) fn beat(&self) {
        self.has_beaten.store(true, Relaxed);
    }

    /// The error callback for a stream. A broken device may go on asking for blocks, and refuse
    /// each one.
    pub(super) fn on_error(self: &Arc<Self>) -> impl FnMut(cpal::Error) + use<> {
        let pulse = self.clone();
        move |error| _ = pulse.has_failed.fetch_or(error.kind() != cpal::ErrorKind::Xrun, Relaxed)
    }

    /// Whether there has been audio, and no failure, since this was last asked.
    fn take(&self) -> bool {
        self.has_beaten.swap(false, Relaxed) & !self.has_failed.swap(false, Relaxed)
    }
}

/// Dropping it stops the audio.
pub(super) struct Keeper {
    stop: Option<Sender<()>>,
    thread: Option<JoinHandle<()>>,
}

impl Keeper {
    pub(super) fn start(mount: Mount, stream: Stream) -> Result<Self> {
        let (stop, stopped) = bounded(0);
        let thread = thread::Builder::new().name("haasbox device".into());
        let output = Watched::new(Output { mount, stream: Some(stream) });
        let thread = thread.spawn(move || keep(output, &stopped))?;
        Ok(Self { stop: Some(stop), thread: Some(thread) })
    }
}

impl Drop for Keeper {
    fn drop(&mut self) {
        self.stop = None;
        let _ = self.thread.take().map(JoinHandle::join);
    }
}

/// A stream that can be opened again when it has stopped.
pub(super) trait Source {
    /// The problem to report then.
    const STOPPED: &str;
    fn pulse(&self) -> &Pulse;
    /// Returns whether it could.
    fn open(&mut self) -> bool;
    fn close(&mut self);
    /// The notice that it is running again.
    fn back(&self) -> String;
}

/// A source that was running when the watch began.
pub(super) struct Watched<S> {
    source: S,
    is_open: bool,
    is_lost: bool,
    /// Looks since the last pulse, or since it was closed.
    missed: u32,
}

impl<S: Source> Watched<S> {
    pub(super) fn new(source: S) -> Self {
        Self { source, is_open: true, is_lost: false, missed: 0 }
    }

    fn look(&mut self) -> Option<Report> {
        let has_pulse = self.source.pulse().take() && self.is_open;
        self.missed = if has_pulse { 0 } else { self.missed + 1 };
        match (self.is_open, self.missed) {
            (true, 0) => {
                std::mem::take(&mut self.is_lost).then(|| Report::Notice(self.source.back()))
            }
            (true, PATIENCE) => {
                self.source.close();
                (self.is_open, self.missed) = (false, 0);
                let problem = format!("{}. Trying again every second", S::STOPPED);
                (!std::mem::replace(&mut self.is_lost, true)).then_some(Report::Problem(problem))
            }
            (false, RETRY) => {
                (self.is_open, self.missed) = (self.source.open(), 0);
                None
            }
            _ => None,
        }
    }
}

/// The stream that runs the unit.
struct Output {
    mount: Mount,
    stream: Option<Stream>,
}

impl Source for Output {
    const STOPPED: &str = "the audio has stopped; commands still work";

    fn pulse(&self) -> &Pulse {
        &self.mount.pulse
    }

    fn open(&mut self) -> bool {
        self.stream = self.mount.open().ok();
        self.stream.is_some()
    }

    fn close(&mut self) {
        self.stream = None;
        if matches!(self.mount.driver, Driver::Jack) {
            self.mount.bridge.jack_has_gone();
        }
    }

    fn back(&self) -> String {
        let how = |it: &Stream| format!(", at {} Hz on {}", it.rate.hertz(), it.description);
        format!("the audio is running again{}", self.stream.as_ref().map(how).unwrap_or_default())
    }
}

fn keep(mut output: Watched<Output>, stopped: &Receiver<()>) {
    while stopped.recv_timeout(LOOK) == Err(RecvTimeoutError::Timeout) {
        let news = output.look();
        let Output { mount, stream } = &mut output.source;
        let input = stream.as_mut().and_then(|stream| stream.input.as_mut()?.look());
        news.into_iter().chain(input).for_each(|report| mount.bridge.report(report));
    }
}
