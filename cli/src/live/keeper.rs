//! Notices that the audio has stopped, and opens its device again as soon as that is back.
//!
//! Meanwhile the bridge thread runs the unit, so the show keeps its time.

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
const RETRY: Duration = Duration::from_secs(1);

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

    /// A broken device may go on asking for blocks, and refuse each one.
    pub(super) fn fail(&self) {
        self.has_failed.store(true, Relaxed);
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
        let thread = thread.spawn(move || keep(&mount, stream, &stopped))?;
        Ok(Self { stop: Some(stop), thread: Some(thread) })
    }
}

impl Drop for Keeper {
    fn drop(&mut self) {
        self.stop = None;
        let _ = self.thread.take().map(JoinHandle::join);
    }
}

fn keep(mount: &Mount, stream: Stream, stopped: &Receiver<()>) {
    let (mut stream, mut missed, mut is_lost) = (Some(stream), 0, false);
    let pause = |stream: &Option<Stream>| if stream.is_some() { LOOK } else { RETRY };
    while stopped.recv_timeout(pause(&stream)) == Err(RecvTimeoutError::Timeout) {
        let has_pulse = mount.pulse.take();
        missed = if has_pulse { 0 } else { missed + 1 };
        match &stream {
            None => (stream, missed) = (mount.open().ok(), 0),
            Some(Stream { rate, description, .. }) if has_pulse && is_lost => {
                is_lost = false;
                let hertz = rate.hertz();
                let notice = format!("the audio is running again, at {hertz} Hz on {description}");
                mount.bridge.report(Report::Notice(notice));
            }
            Some(_) if missed == PATIENCE => {
                if !std::mem::replace(&mut is_lost, true) {
                    let problem =
                        "the audio has stopped; commands still work. Trying again every second";
                    mount.bridge.report(Report::Problem(problem.into()));
                }
                stream = None;
                if matches!(mount.driver, Driver::Jack) {
                    mount.bridge.jack_has_gone();
                }
            }
            Some(_) => {}
        }
    }
}
