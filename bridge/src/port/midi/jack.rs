//! A JACK server as the MIDI service.
//!
//! Once its server has gone, libjack frees every client in the process as soon as a new one is
//! opened, whether or not they are still in use. So ours are closed when it goes, and none is opened
//! until the audio has restarted, by when the host has let go of its own.

#![allow(unsafe_code, reason = "the boundary with libjack; midir does not tell of a lost server")]

use std::ffi::c_void;
use std::ptr::{self, NonNull};
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::SeqCst};

use jack_sys::{JackNoStartServer, jack_client_t};

use crate::port::error::PortError;
use crate::port::slot::Port;

// For the whole process, as libjack's own bookkeeping is.
static IS_LOST: AtomicBool = AtomicBool::new(false);
static LOSSES: AtomicU32 = AtomicU32::new(0);

/// A client that does nothing but hear of the server's end. The `jack` crate would do, but it
/// takes over libjack's error handlers from the host, and they would outlive the plugin.
pub(crate) struct Service {
    client: NonNull<jack_client_t>,
    earlier_losses: u32,
}

impl Service {
    pub(crate) fn open() -> Result<Self, PortError> {
        if IS_LOST.load(SeqCst) {
            return Err(PortError::JackHasGone);
        }
        let (name, earlier_losses) = (c"Haasbox MIDI".as_ptr(), LOSSES.load(SeqCst));
        // SAFETY: the name is a C string, and the status may be left out.
        let client =
            unsafe { jack_sys::jack_client_open(name, JackNoStartServer, ptr::null_mut()) };
        let client = NonNull::new(client).ok_or(PortError::NoMidiService)?;
        // SAFETY: the client is open and not active, and the callback touches only statics.
        unsafe { jack_sys::jack_on_shutdown(client.as_ptr(), Some(note_loss), ptr::null_mut()) };
        Ok(Self { client, earlier_losses })
    }

    /// Says that nothing in the process holds a client of a lost server any more.
    pub(crate) fn audio_has_restarted() {
        IS_LOST.store(false, SeqCst);
    }
}

extern "C" fn note_loss(_: *mut c_void) {
    IS_LOST.store(true, SeqCst);
    LOSSES.fetch_add(1, SeqCst);
}

impl Port for Service {
    fn description(&self) -> String {
        "the JACK server is there".into()
    }

    fn is_alive(&self) -> bool {
        LOSSES.load(SeqCst) == self.earlier_losses
    }
}

impl Drop for Service {
    fn drop(&mut self) {
        // SAFETY: it was opened above, and is closed once.
        unsafe { jack_sys::jack_client_close(self.client.as_ptr()) };
    }
}
