//! The thread that owns the streams: it keeps them open, and changes them when the user chooses.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};

use anyhow::Result;
use crossbeam_channel::{Receiver, RecvTimeoutError, Sender, unbounded};
use haasbox_bridge::AudioSettings;
use haasbox_editor::{SoundDevices, SoundStatus};
use haasbox_unit::Side;

use super::output::Unit;
use super::streams::Streams;
use super::watchdog::CHECK_INTERVAL;
use super::{IfAbsent, catalogue};

enum Request {
    Choose(AudioSettings),
    Stop,
}

/// Dropping it stops the audio.
pub(super) struct StreamKeeper {
    pub(super) chooser: Arc<Chooser>,
    thread: Option<JoinHandle<()>>,
}

/// The window's handle on the thread.
pub(super) struct Chooser {
    requests: Sender<Request>,
    settings: Mutex<AudioSettings>,
    status: Mutex<SoundStatus>,
}

impl StreamKeeper {
    /// Takes over `streams`, which were opened with `settings`.
    pub(super) fn start(unit: Unit, streams: Streams, settings: AudioSettings) -> Result<Self> {
        let (requests, inbox) = unbounded();
        let (settings, status) = (Mutex::new(settings), Mutex::new(streams.status()));
        let chooser = Arc::new(Chooser { requests, settings, status });
        let shared = chooser.clone();
        let thread = thread::Builder::new().name("haasbox device".into());
        let thread = thread.spawn(move || keep(&unit, streams, &inbox, &shared.status))?;
        Ok(Self { chooser, thread: Some(thread) })
    }
}

impl Drop for StreamKeeper {
    fn drop(&mut self) {
        let _ = self.chooser.requests.send(Request::Stop);
        if let Some(thread) = self.thread.take() {
            let _ = thread.join();
        }
    }
}

fn keep(unit: &Unit, mut streams: Streams, inbox: &Receiver<Request>, status: &Mutex<SoundStatus>) {
    loop {
        let reports = match inbox.recv_timeout(CHECK_INTERVAL) {
            Err(RecvTimeoutError::Timeout) => streams.check().collect(),
            Ok(Request::Choose(settings)) => {
                // The old streams close here, before the new ones ask for the same device.
                streams = Streams::new(unit.clone(), &settings);
                *lock(status) = streams.status();
                streams.open(IfAbsent::Wait).unwrap_or_default()
            }
            Ok(Request::Stop) | Err(RecvTimeoutError::Disconnected) => return,
        };
        *lock(status) = streams.status();
        for report in reports {
            unit.bridge.report(report);
        }
    }
}

impl SoundDevices for Chooser {
    fn names(&self, side: Side) -> Vec<String> {
        catalogue::list(side).into_iter().map(|listed| listed.name).collect()
    }

    fn settings(&self) -> AudioSettings {
        lock(&self.settings).clone()
    }

    fn choose(&self, settings: AudioSettings) {
        if std::mem::replace(&mut *lock(&self.settings), settings.clone()) != settings {
            let _ = self.requests.send(Request::Choose(settings));
        }
    }

    fn status(&self) -> SoundStatus {
        lock(&self.status).clone()
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
