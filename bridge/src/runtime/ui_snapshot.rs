//! All that a window shows of a live unit.

use haasbox_unit::Snapshot;

use crate::background::OpenShow;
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
    /// Its load, its counts and its disk.
    pub facts: Diagnostics,
    /// Its ports, once it has been told to listen.
    pub ports: Vec<PortStatus>,
    /// The settings by which they were opened.
    pub settings: Option<Settings>,
    /// The latest problem, and how many there have been.
    pub problem: Option<(String, u64)>,
    /// The last show to be opened, though the unit may have closed it since.
    pub(super) last_show: Option<OpenShow>,
}

impl UiSnapshot {
    /// The show that is open, if one is.
    pub fn show(&self) -> Option<&OpenShow> {
        self.last_show.as_ref().filter(|_| self.snapshot.state.show.number != 0)
    }
}
