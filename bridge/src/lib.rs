//! Between the unit and the world: the codecs of its protocols, its ports, and its files.
//!
//! [`Bridge`] and [`Audio`] are the live unit; [`Offline`] is the same unit for a render.

mod background;
mod link;
mod message;
mod port;
mod released;
mod report;
mod router;
mod runtime;
mod saved;
mod settings;
mod task;
mod urgency;

pub use background::OpenShow;
pub use port::{Health, PortStatus};
pub use released::*;
pub use report::{Heard, Report, Verdict};
pub use runtime::{Audio, Block, Bridge, Offline, Pace, UiSnapshot};
pub use saved::LoadError;
pub use settings::{AllowedDestination, Settings, SettingsError, SettingsFile, TIMAX_PORT};
