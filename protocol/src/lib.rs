//! Pure codecs, a folder for each dialect. Each turns messages into the unit's commands and back.

pub mod audiobox;
mod diagnostics;
mod invalid;
pub mod midi;
pub mod msc;
pub mod osc;
pub mod psn;
pub mod script;
pub mod timax;
mod wire;
pub mod words;

pub use diagnostics::{Counts, Diagnostics};
pub use haasbox_unit::playback::DiskStatus;
pub use invalid::Invalid;
pub use wire::Wire;
