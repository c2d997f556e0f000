//! Makes closing a window wait for its thread.
//!
//! Under X11 a window has a thread of its own, and baseview 0.4.2 returns from closing it while that
//! still runs. The host is then free to destroy the plugin, or its own window, under the editor.

use std::cell::Cell;
use std::error::Error;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::Duration;

use nice_plug::editor::dpi::Size;
use nice_plug::editor::{HostCallbacks, HostMethods};

use super::GestureQueue;

/// The wait is limited, because the window's thread may itself be waiting for the host.
const TIMEOUT: Duration = Duration::from_secs(5);

thread_local!(static HELD: Cell<Option<Sender<()>>> = const { Cell::new(None) });

/// Closing the window waits until this guard has been dropped.
pub(super) struct ThreadGuard(Option<Sender<()>>);

impl ThreadGuard {
    /// Makes a guard, and wraps the host's callbacks so that they wait for it: they are what a
    /// window drops last as it closes. They then end any of `gestures` that are still under way.
    pub(super) fn new(
        host: Option<HostMethods>,
        gestures: Arc<GestureQueue>,
    ) -> (Self, Option<HostMethods>) {
        // On other systems the window is on the host's own thread.
        if !cfg!(target_os = "linux") {
            return (Self(None), host);
        }
        let (sender, receiver) = mpsc::channel();
        let wait = |host: HostMethods| HostMethods {
            callbacks: Box::new(WaitOnDrop { host: host.callbacks, receiver, gestures }),
            ..host
        };
        (Self(Some(sender)), host.map(wait))
    }

    /// Hands the guard to the calling thread, which drops it as it ends.
    pub(super) fn hold_until_thread_ends(&mut self) {
        HELD.set(self.0.take());
    }
}

struct WaitOnDrop {
    host: Box<dyn HostCallbacks>,
    receiver: Receiver<()>,
    gestures: Arc<GestureQueue>,
}

impl HostCallbacks for WaitOnDrop {
    fn request_resize(&mut self, size: Size, scale: f64) -> Result<(), Box<dyn Error>> {
        self.host.request_resize(size, scale)
    }

    fn destroyed(&mut self) {
        self.host.destroyed();
    }
}

impl Drop for WaitOnDrop {
    fn drop(&mut self) {
        let _ = self.receiver.recv_timeout(TIMEOUT);
        self.gestures.close();
    }
}
