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
    /// What no cue has set, and differs from where the cues before it leave the unit.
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
    /// The commands for a new cue at `key`, which take the unit to `live` in `fade`.
    pub fn capture(
        &self,
        key: CueKey,
        (live, provenance): (&State, &Provenance),
        scope: CaptureScope,
        fade: Time,
    ) -> Vec<Command> {
        let cue_layer = Values::in_layers(&[Layer::Cue]);
        match scope {
            CaptureScope::Changes => {
                let before = self.state_after(Script::Cue(key));
                let mut values = cue_layer - &provenance.cued;
                // A preset also sets what a cue may have changed since, which must be heard as it is.
                for command in before.diff(live, &values, fade) {
                    values |= &command.effect(&before).named_values();
                }
                before.diff(live, &values, fade)
            }
            CaptureScope::WholeMix => {
                let (top, mix) = (self.state_after(Script::Setup), CaptureScope::mix());
                [top.diff(live, &(cue_layer - &mix), fade), live.restate(&mix, fade)].concat()
            }
        }
    }
}
