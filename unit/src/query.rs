//! Questions about the unit. They change nothing: the unit hands each back as an
//! [`Event::Asked`](crate::Event::Asked), in order, to be answered from a snapshot.

use crate::value::{Behaviour, Effect};
use crate::{Channel, Engine, Side, State};

/// What somebody wants to know.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Query {
    /// The unit's name, address, size and show.
    Identity,
    /// Source, input, output and group levels.
    Levels,
    /// Crosspoint levels for the eight outputs that begin with this one.
    CrosspointLevels(Channel),
    /// Crosspoint delays for the eight outputs that begin with this one.
    CrosspointDelays(Channel),
    /// Input and output delays.
    Delays,
    /// Mutes and solos of channels and groups.
    Mutes,
    /// The groups' members, and the channels' polarity.
    Groups,
    /// EQ for the eight channels that begin with this one.
    Eq(Side, Channel),
    /// The meters.
    Meters,
    /// What each playback channel is doing.
    Playback,
    /// The audio files and shows on the disk.
    Directory,
    /// The disk, and the settings that are kept on it.
    Disk,
    /// Modules, modes and enables.
    Modules,
    /// Counts, clocks and load.
    Status,
    /// The inputs that trackers may move.
    Tracking,
    /// The reverbs' delays, filters and line gains.
    Reverb,
    /// The reverbs' prefilters.
    ReverbEq,
    /// The reverbs' sends and returns.
    ReverbLevels,
    /// One engine's modulator table.
    ReverbModulation(Engine),
    /// The reverbs' line-to-output gains.
    ReverbOutputs,
    /// Every answer that has changed since the sender last asked this.
    Updates {
        /// Whether to send the answers that have not changed too.
        everything: bool,
    },
    /// Forget that the sender asked for updates.
    EndUpdates,
}

impl Behaviour for Query {
    fn effect(&self, _state: &State) -> Effect {
        Effect::none()
    }
}
