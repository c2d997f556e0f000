//! All that a window shows of a live unit.

use haasbox_unit::Snapshot;

use crate::Settings;
use crate::port::PortStatus;
use crate::protocol::Facts;

/// The unit and its ports at one instant. It is large, so the same one is passed to
/// [`Bridge::refresh`](super::Bridge::refresh) again and again.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Outlook {
    /// The unit.
    pub snapshot: Snapshot,
    /// Its load, its counts and its disk.
    pub facts: Facts,
    /// Its ports, once it has been told to listen.
    pub ports: Vec<PortStatus>,
    /// The settings by which they were opened.
    pub settings: Option<Settings>,
    /// The latest problem, and how many there have been.
    pub problem: Option<(String, u64)>,
}
