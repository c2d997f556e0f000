//! Turns what a unit is doing into the actions of a new cue.

use haasbox_unit::value::{Layer, Property, Provenance, Values};
use haasbox_unit::{Command, State, Time};

use super::EditableShow;
use crate::{CueKey, Script};

/// What a cue of the whole mix states outright.
const MIX: &[Property] = &[
    Property::SourceLevel,
    Property::InputLevel,
    Property::InputDelay,
    Property::InputMute,
    Property::OutputLevel,
    Property::OutputMute,
    Property::CrosspointLevel,
    Property::CrosspointDelay,
    Property::GroupLevel,
    Property::GroupMute,
    Property::Position,
    Property::Panned,
    Property::Width,
    Property::ReverbSend,
    Property::ReverbReturn,
];

/// How much a new cue takes from the unit. Neither takes anything of the venue's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CaptureScope {
    /// What has been changed other than by a cue.
    Changes,
    /// Every level, mute, input delay, crosspoint and position, and whatever else differs from the
    /// set-up. The cue then reaches this mix from any other.
    WholeMix,
}

impl CaptureScope {
    /// The levels, mutes, input delays, crosspoints and positions.
    pub fn mix() -> Values {
        Values::of(MIX)
    }
}

impl EditableShow {
    /// The commands for a new cue at `key`, which make the changes that `live` has: the manual
    /// ones, and those of automation and trackers, which are known by having left the set-up's values.
    pub fn capture_changes(
        &self,
        key: CueKey,
        live: &State,
        provenance: &Provenance,
        fade: Time,
    ) -> Vec<Command> {
        let (mix, top) = (Values::in_layers(&[Layer::Cue]), self.state_after(Script::Setup));
        let differences = top.diff(live, &(mix.clone() - &provenance.cued), Time::ZERO);
        let changed = (top.values_named_by(&differences) | &provenance.to_be_stored()) & &mix;

        // A preset also sets what a cue may have changed since, which must be heard as it is.
        let before = self.state_after(Script::Cue(key));
        let values = before.values_named_by(&before.diff(live, &changed, fade)) | &changed;
        before.diff(live, &values, fade)
    }

    /// The commands for a new cue that reaches the mix of `live` from any other.
    pub fn capture_whole_mix(&self, live: &State, fade: Time) -> Vec<Command> {
        let (top, stated) = (self.state_after(Script::Setup), CaptureScope::mix());
        let others = Values::in_layers(&[Layer::Cue]) - &stated;
        [top.diff(live, &others, fade), live.restate(&stated, fade)].concat()
    }
}
