//! The system's own MIDI service: ALSA, CoreMIDI or Windows Multimedia.

use std::sync::Once;
use std::thread;
use std::time::Duration;

use midir::MidiInput;

use crate::port::error::PortError;
use crate::port::slot::Port;
use crate::task::Waiter;

/// Proof that the system has a MIDI service, so that its absence is one problem and not four.
pub(crate) struct Service;

impl Service {
    pub(crate) fn open() -> Result<Self, PortError> {
        if cfg!(target_os = "macos") {
            static RUN_LOOP: Once = Once::new();
            RUN_LOOP.call_once(start_run_loop);
        }
        // ALSA prints an error of its own on every attempt, and there is one each second.
        let alsa_is_absent =
            cfg!(target_os = "linux") && !std::path::Path::new("/dev/snd/seq").exists();
        if alsa_is_absent || MidiInput::new("Haasbox").is_err() {
            return Err(PortError::NoMidiService);
        }
        Ok(Self)
    }

    /// This service does not depend on the audio.
    pub(crate) fn audio_has_restarted() {}
}

/// CoreMIDI sees devices come and go only while the thread that made the process's first client
/// runs a run loop. That holds for a host's clients too, so this thread lasts as long as the process.
fn start_run_loop() {
    let (first_client, is_made) = Waiter::new();
    let run = move || {
        let _client = MidiInput::new("Haasbox");
        drop(is_made);
        loop {
            #[cfg(target_os = "macos")]
            core_foundation::runloop::CFRunLoop::run_current();
            // The run loop returns at once if the host made the first client, and runs its own.
            thread::sleep(Duration::from_secs(1));
        }
    };
    if thread::Builder::new().name("haasbox midi run loop".into()).spawn(run).is_ok() {
        first_client.wait();
    }
}

impl Port for Service {
    fn description(&self) -> String {
        "the MIDI service is there".into()
    }
}
