//! The unit at work, live or offline.
//!
//! Both ways join a [`runner::UnitRunner`], which holds the unit, to a router, which speaks the
//! protocols, by the same rings. Live, the audio thread runs the one and the control thread the
//! other. Offline, the caller runs both in turn.

mod audio;
mod bridge;
mod calendar;
mod control_thread;
mod document;
mod early_stops;
mod intake;
mod offline;
mod project;
mod runner;

mod ui_snapshot;
mod watchdog;

pub use audio::{Audio, Block};
pub use bridge::Bridge;
pub use haasbox_media::Pace;
pub use offline::Offline;
pub use ui_snapshot::UiSnapshot;
