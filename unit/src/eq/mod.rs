//! Twelve bands of EQ on every input and output.

mod apply;
mod behaviour;
mod command;

pub(crate) use behaviour::{ACTIVE_PROPERTIES, BAND_PROPERTIES};
pub use command::{BandSet, EqCommand, Slot};
pub use haasbox_dsp::eq::{
    BANDS, Band, BandError, Biquad, Coefficients, Design, FilterKind, Hertz, Octaves,
};

use crate::{CHANNELS, Channel, Command, Side, Strips};

/// The EQ of every input and output.
#[derive(Debug, PartialEq)]
pub struct Equalisers {
    /// The inputs' EQ, then the outputs'. It is on the heap, because a host's threads may have
    /// small stacks.
    pub(crate) strips: [Vec<StripEq>; 2],
}

/// The EQ of one input or output.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StripEq {
    /// Each band as it was last set, by [`Slot`].
    pub bands: [Band; BANDS],
    /// The bands that are switched in.
    pub active: BandSet,
}

impl StripEq {
    const FLAT: Self = Self { bands: [Band::FLAT; BANDS], active: BandSet::NONE };

    /// The bands as they are heard: one that is switched out is flat.
    pub fn heard(&self) -> [Band; BANDS] {
        let mut heard = [Band::FLAT; BANDS];
        for slot in self.active.iter() {
            heard[slot.index()] = self.bands[slot.index()];
        }
        heard
    }
}

impl Default for Equalisers {
    fn default() -> Self {
        Self { strips: Side::BOTH.map(|_| vec![StripEq::FLAT; CHANNELS]) }
    }
}

impl Equalisers {
    /// The EQ of an input or an output.
    pub fn strip(&self, side: Side, channel: Channel) -> &StripEq {
        &self.strips[side.index()][channel.index()]
    }

    pub(crate) fn strip_mut(&mut self, side: Side, channel: Channel) -> &mut StripEq {
        &mut self.strips[side.index()][channel.index()]
    }

    pub(crate) fn copy_from(&mut self, other: &Self) {
        for (ours, theirs) in self.strips.iter_mut().zip(&other.strips) {
            ours.copy_from_slice(theirs);
        }
    }

    pub(crate) fn reset(&mut self) {
        for side in &mut self.strips {
            side.fill(StripEq::FLAT);
        }
    }

    pub(crate) fn describe(&self, commands: &mut Vec<Command>) {
        for (side, channel) in Strips::ALL.iter() {
            let (strips, StripEq { bands, active }) =
                (Strips::on(side, channel), *self.strip(side, channel));
            let set: BandSet =
                Slot::all().filter(|slot| bands[slot.index()] != Band::FLAT).collect();
            for slot in set.iter() {
                let band = bands[slot.index()];
                commands.push(EqCommand::Set { strips, slot, band, switch_in: true }.into());
            }
            if active != set {
                commands.push(EqCommand::ActiveBands { strips, slots: active }.into());
            }
        }
    }
}
