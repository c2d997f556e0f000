//! Carries out EQ commands.

use super::{Band, EqCommand, StripEq};
use crate::{Control, Refusal, Strips};

impl Control {
    pub(crate) fn equalise(&mut self, command: &EqCommand) -> Result<(), Refusal> {
        match *command {
            EqCommand::Set { strips, slot, band, switch_in } => {
                band.check()?;
                self.change_eq(strips, |eq| {
                    eq.bands[slot.index()] = band;
                    if switch_in {
                        eq.active.set(slot, true);
                    }
                });
            }
            EqCommand::Clear { strips, slots } => self.change_eq(strips, |eq| {
                for slot in slots.iter() {
                    eq.bands[slot.index()] = Band::FLAT;
                }
                eq.active.set(slots, false);
            }),
            EqCommand::ActiveBands { strips, slots } => {
                self.change_eq(strips, |eq| eq.active = slots);
            }
        }
        Ok(())
    }

    pub(crate) fn change_eq(&mut self, strips: Strips, change: impl Fn(&mut StripEq)) {
        for (side, channel) in strips.iter() {
            change(self.state.eq.strip_mut(side, channel));
        }
        self.changes.eq.set(strips, true);
    }
}
