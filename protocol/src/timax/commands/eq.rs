//! Input and output EQ, of whose bands a TiMax has the first eight.

use haasbox_unit::eq::{BandSet, EqCommand, Slot};
use haasbox_unit::{SampleRate, Side, Strips};

use crate::timax::band::{self, Order};
use crate::timax::encoding::{Encoding, only_side, only_strip};
use crate::timax::fields::{Fields, Read};
use crate::timax::table::EqOp as Op;

const BANDS: usize = 8;

pub(super) fn read(op: Op, fields: &mut Fields) -> Read<EqCommand> {
    Ok(match op {
        Op::ClearChannels => EqCommand::Clear {
            strips: Strips::on(fields.choice("io", Side::BOTH)?, fields.span(["start", "end"])?),
            slots: BandSet::ALL,
        },
        Op::ClearBands => EqCommand::Clear {
            strips: fields.strip()?,
            slots: fields.list::<_, BANDS>(slot)?.into_iter().collect(),
        },
        Op::Set => EqCommand::Set {
            strips: fields.strip()?,
            slot: slot(fields)?,
            band: band::read(fields, Order::NumeratorFirst)?,
            switch_in: true,
        },
    })
}

fn slot(fields: &mut Fields) -> Read<Slot> {
    let band = fields.index::<BANDS>("band")?;
    fields.check_index("band", band.index() as i64)
}

pub(super) fn write(command: &EqCommand, rate: SampleRate) -> Option<Encoding> {
    match *command {
        EqCommand::Clear { strips, slots: BandSet::ALL } => {
            let side = only_side(strips)?;
            Encoding::new(Op::ClearChannels).with(side.index())?.with_span(strips.side(side))
        }
        EqCommand::Clear { strips, slots } => {
            Encoding::on_strip(Op::ClearBands, only_strip(strips)?).with_each(slots.iter())
        }
        EqCommand::Set { strips, slot, ref band, switch_in: true } => {
            let encoding = Encoding::on_strip(Op::Set, only_strip(strips)?).with(slot)?;
            band::write(encoding, band, Order::NumeratorFirst, rate)
        }
        _ => None,
    }
}
