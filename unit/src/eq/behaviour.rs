//! What each EQ command affects.

#![deny(clippy::wildcard_enum_match_arm)]

use super::{BandSet, EqCommand};
use crate::State;
use crate::value::{Behaviour, Effect, Property as P};

/// By [`Side`](crate::Side).
pub(crate) const BAND_PROPERTIES: &[P; 2] = &[P::InputEqBand, P::OutputEqBand];
pub(crate) const ACTIVE_PROPERTIES: &[P; 2] = &[P::InputEqActive, P::OutputEqActive];

impl Behaviour for EqCommand {
    fn effect(&self, _state: &State) -> Effect {
        let (strips, bands, switches) = match *self {
            Self::Set { strips, slot, switch_in: true, .. } => (strips, slot.into(), slot.into()),
            Self::Set { strips, slot, switch_in: false, .. } => {
                (strips, slot.into(), BandSet::NONE)
            }
            Self::Clear { strips, slots } => (strips, slots, slots),
            Self::ActiveBands { strips, .. } => (strips, BandSet::NONE, BandSet::ALL),
        };
        let effect = Effect::none().sets_strips(BAND_PROPERTIES, bands, strips);
        effect.sets_strips(ACTIVE_PROPERTIES, switches, strips)
    }
}
