//! The paths under which release 0.1 had items that have moved or been renamed since.

#[doc(hidden)]
pub use crate::UiSnapshot as Outlook;

#[doc(hidden)]
pub mod protocol {
    pub use haasbox_protocol::{Counts, Invalid, Wire};
    pub use haasbox_protocol::{Diagnostics as Facts, DiskStatus as DiskFacts};
    pub use haasbox_protocol::{midi, psn, timax, words};

    pub mod audiobox {}
    pub mod msc {}

    pub mod osc {
        pub fn explain(datagram: &[u8]) -> Result<Vec<String>, String> {
            let rate = haasbox_unit::SampleRate::HZ_48000;
            let lines = haasbox_protocol::service::OSC.explain(datagram, rate);
            lines.map_err(|error| error.to_string())
        }
    }
}

#[doc(hidden)]
pub mod script {
    pub use haasbox_protocol::script::{Line, Payload, ScriptError};
    pub use haasbox_show::script::read;
}

#[doc(hidden)]
pub mod disk {
    pub use haasbox_media::{audio, directory, sofa, text};
    pub use haasbox_show as show;
    pub use haasbox_show::demo;
}

#[doc(hidden)]
impl crate::Offline {
    pub fn wear(&mut self, head: haasbox_unit::headphones::Head) {
        self.set_hrtf(head);
    }
}
