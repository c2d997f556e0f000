//! Notices that a MIDI device has been away, however soon it was back.
//!
//! A device that is plugged in again has its old name, but not its old connections, and no system
//! tells of that through midir.

use std::io;
use std::thread::{self, JoinHandle};
use std::time::Duration;

use crossbeam_channel::{RecvTimeoutError, Sender, bounded};

/// USB waits at least 100 ms before it speaks to a device that has been plugged in.
const LOOK: Duration = Duration::from_millis(50);

/// A thread of its own, since the MIDI thread may be busy for longer than a device is away.
pub(super) struct Watch {
    stop: Option<Sender<()>>,
    thread: Option<JoinHandle<()>>,
}

impl Watch {
    pub(super) fn start(is_listed: impl Fn() -> bool + Send + 'static) -> io::Result<Self> {
        let (stop, stopped) = bounded(0);
        let is_wanted = move || stopped.recv_timeout(LOOK) == Err(RecvTimeoutError::Timeout);
        let thread = thread::Builder::new().name("haasbox midi watch".into());
        let thread = thread.spawn(move || while is_wanted() && is_listed() {})?;
        Ok(Self { stop: Some(stop), thread: Some(thread) })
    }

    pub(super) fn has_stayed(&self) -> bool {
        self.thread.as_ref().is_some_and(|thread| !thread.is_finished())
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        self.stop = None;
        let _ = self.thread.take().map(JoinHandle::join);
    }
}
