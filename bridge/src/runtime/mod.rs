//! The unit at work, live or offline.
//!
//! Both ways join an [`engine::Engine`], which holds the unit, to a router, which speaks the
//! protocols, by the same two rings. Live, the audio thread runs the one and the bridge thread the
//! other. Offline, the caller runs both in turn.

mod audio;
mod bridge;
pub(crate) mod calendar;
mod engine;
mod offline;
mod presence;
mod project;
mod shows;
mod ui_snapshot;
mod worker;

pub use audio::{Audio, Block};
pub use bridge::Bridge;
pub use haasbox_media::Pace;
pub use offline::Offline;
pub use ui_snapshot::UiSnapshot;
