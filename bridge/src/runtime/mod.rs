//! The unit at work, live or offline.
//!
//! Both ways join an [`engine::Engine`], which holds the unit, to a switchboard, which speaks the
//! protocols, by the same two rings. Live, the audio thread runs the one and the bridge thread the
//! other. Offline, the caller runs both in turn.

mod audio;
mod bridge;
pub(crate) mod calendar;
mod engine;
pub(crate) mod link;
mod offline;
mod outlook;
mod presence;
mod project;
mod shows;
mod worker;

pub use audio::{Audio, Block};
pub use bridge::Bridge;
pub use offline::Offline;
pub use outlook::Outlook;

/// How fast the audio is being asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pace {
    /// As it is heard: the audio thread waits for nothing.
    RealTime,
    /// As fast as it can be made, as in a bounce: nothing is dropped for lack of time.
    Offline,
}
