//! Between the unit and the world: the codecs of its protocols, its ports, and its files.
//!
//! [`Bridge`] and [`Audio`] are the live unit; [`Offline`] is the same unit for a render.

pub mod disk;
mod fault;
mod port;
pub mod protocol;
mod report;
mod runtime;
mod saved;
pub mod script;
mod settings;
mod switchboard;

pub use port::{Health, PortStatus};
pub use report::{Heard, Report, Verdict};
pub use runtime::{Audio, Block, Bridge, Offline, Outlook, Pace};
pub use saved::LoadError;
pub use settings::{AllowedDestination, Settings, SettingsError, SettingsFile, TIMAX_PORT};
pub use switchboard::OpenShow;
