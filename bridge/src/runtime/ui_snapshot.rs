//! All that a window shows of a live unit.

use haasbox_unit::Snapshot;
use haasbox_unit::value::Provenance;

use crate::document::OpenShow;
use crate::port::PortStatus;
use crate::settings::Settings;
use haasbox_protocol::Diagnostics;

/// The unit and its ports at one instant. It is large, so the same one is passed to
/// [`Bridge::refresh`](super::Bridge::refresh) again and again.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct UiSnapshot {
    /// The unit.
    pub snapshot: Snapshot,
    /// Where its values have come from.
    pub provenance: Provenance,
    /// Its load, its counts and its disk.
    pub facts: Diagnostics,
    /// Its ports, once it has been told to listen.
    pub ports: Vec<PortStatus>,
    /// The settings by which they were opened.
    pub settings: Option<Settings>,
    /// The latest problem, and how many there have been.
    pub problem: Option<(String, u64)>,
    /// Whether the host has the unit switched on, and yet is not running it.
    pub lacks_blocks: bool,
    /// The show that was open when the snapshot was asked for, if it was asked for with one.
    pub(super) last_show: Option<OpenShow>,
}

impl UiSnapshot {
    /// The show that is open, if one is.
    pub fn show(&self) -> Option<&OpenShow> {
        self.last_show.as_ref().filter(|_| self.snapshot.state.show.number != 0)
    }
}
