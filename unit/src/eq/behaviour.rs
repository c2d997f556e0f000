//! What each EQ command affects.

#![deny(clippy::wildcard_enum_match_arm)]

use super::{BandSet, EqCommand};
use crate::State;
use crate::value::{Behaviour, Effect, Property as P};

/// By [`Side`](crate::Side).
pub(crate) const BAND_PROPERTIES: &[P; 2] = &[P::InputEqBand, P::OutputEqBand];
pub(crate) const ACTIVE_PROPERTIES: &[P; 2] = &[P::InputEqActive, P::OutputEqActive];

impl Behaviour for EqCommand {
    fn effect(&self, state: &State) -> Effect {
        let on_bands = |strips, bands: BandSet, switches: BandSet| {
            let effect = Effect::none().sets_strips(BAND_PROPERTIES, bands, strips);
            effect.sets_strips(ACTIVE_PROPERTIES, switches, strips)
        };
        match *self {
            Self::Set { strips, slot, switch_in: true, .. } => {
                on_bands(strips, slot.into(), slot.into())
            }
            Self::Set { strips, slot, switch_in: false, .. } => {
                on_bands(strips, slot.into(), BandSet::NONE)
            }
            Self::Clear { strips, slots } => on_bands(strips, slots, slots),
            // This is also the only way to work one switch, so it names only those that it moves.
            Self::ActiveBands { strips, slots } => {
                let moved = strips.iter().fold(BandSet::NONE, |moved, (side, channel)| {
                    moved
                        | BandSet::from_bits(
                            state.eq.strip(side, channel).active.bits() ^ slots.bits(),
                        )
                });
                on_bands(strips, BandSet::NONE, moved).adjusts(on_bands(
                    strips,
                    BandSet::NONE,
                    BandSet::ALL,
                ))
            }
        }
    }
}
