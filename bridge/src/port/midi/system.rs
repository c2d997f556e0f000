//! The system's own MIDI service: ALSA, CoreMIDI or Windows Multimedia.

use midir::MidiInput;

use crate::port::error::PortError;
use crate::port::slot::Port;

/// Proof that the system has a MIDI service, so that its absence is one problem and not four.
pub(crate) struct Service;

impl Service {
    pub(crate) fn open() -> Result<Self, PortError> {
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

impl Port for Service {
    fn description(&self) -> String {
        "the MIDI service is there".into()
    }
}
