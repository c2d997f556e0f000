//! What can be done to the EQ.

use super::{BANDS, Band};
use crate::{Index, Set, Strips};

/// One of a channel's bands.
pub type Slot = Index<BANDS>;
/// Some of a channel's bands.
pub type BandSet = Set<BANDS>;

/// A change to the EQ of some inputs and outputs.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs, reason = "fields are named for what they hold")]
pub enum EqCommand {
    /// Sets a band. A TiMax also switches it in; an AudioBox leaves that to
    /// [`EqCommand::ActiveBands`].
    Set { strips: Strips, slot: Slot, band: Band, switch_in: bool },
    /// Makes some bands flat, and switches them out.
    Clear { strips: Strips, slots: BandSet },
    /// Switches these bands in and the rest out, without forgetting any.
    ActiveBands { strips: Strips, slots: BandSet },
}
