//! A band of EQ: four parameters and five coefficients.

use std::ops::RangeInclusive;

use haasbox_unit::eq::{Band, Biquad, Coefficients, Design, FilterKind, Hertz, Octaves};
use haasbox_unit::{Decibels, SampleRate};

use super::encoding::Encoding;
use super::fields::{Fields, Read};

/// The shapes, in the order of the field `ftype`.
pub(super) const KINDS: [FilterKind; 7] = [
    FilterKind::Bell,
    FilterKind::LowShelf,
    FilterKind::HighShelf,
    FilterKind::LowPass,
    FilterKind::HighPass,
    FilterKind::Notch,
    FilterKind::BandPass,
];
/// In tenths of a decibel.
const GAINS: RangeInclusive<i32> = -400..=400;
/// In hundredths of a hertz.
const FREQUENCIES: RangeInclusive<i32> = 2000..=2_000_000;
/// In thousandths of an octave.
const WIDTHS: RangeInclusive<i32> = 300..=3000;
/// The coefficient that is 1.
const ONE: f64 = 0x1000_0000 as f64;

/// The order of the coefficients.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Order {
    /// A2, A1, A0, B1, B0: a channel's. A2 is the undelayed term.
    NumeratorFirst,
    /// B0, B1, A0, A1, A2: a reverb prefilter's.
    Reversed,
}

impl Order {
    /// Rearranges coefficients from a channel's order into this one, or back.
    fn arrange(self, mut coefficients: [i32; 5]) -> [i32; 5] {
        if self == Self::Reversed {
            coefficients.reverse();
        }
        coefficients
    }
}

/// Either half may be left out: the parameters by a frequency of zero, or the coefficients by
/// all being zero.
pub(super) fn read(fields: &mut Fields, order: Order) -> Read<Band> {
    let kind = fields.choice("ftype", KINDS)?;
    let gain = fields.int("gain", GAINS)?;
    let [frequency, width] = [fields.value()?, fields.value()?].map(|value| value.unsigned.into());
    let fixed = order.arrange(fields.array(|fields| Ok(fields.value()?.signed()))?);

    let [a2, a1, a0, b1, b0] = fixed.map(|coefficient| f64::from(coefficient) / ONE);
    let biquad = Biquad { feedforward: [a2, a1, a0], feedback: [b1, b0] };
    let coefficients = (fixed != [0; 5]).then_some(Coefficients { biquad, rate: fields.rate });
    if frequency == 0 && coefficients.is_some() {
        return Ok(Band { design: None, coefficients });
    }
    let design = Design {
        kind,
        frequency: Hertz(fields.check("freq", frequency, FREQUENCIES)? as f32 / 100.0),
        gain: Decibels(gain as f32 / 10.0),
        width: Octaves(fields.check("bw", width, widths(kind))? as f32 / 1000.0),
    };
    Ok(Band { design: Some(design), coefficients })
}

/// The hardware needs the coefficients, so they are always sent. Parameters beyond its ranges
/// are left out.
pub(super) fn write(
    encoding: Encoding,
    band: &Band,
    order: Order,
    rate: SampleRate,
) -> Option<Encoding> {
    band.check().ok()?;
    let biquad = band.biquad(rate);
    let fits = biquad.feedforward.iter().all(|coefficient| (-8.0..8.0).contains(coefficient));
    let in_range = band.design.filter(|design| {
        let [_, gain, frequency, width] = parameters(Some(*design));
        GAINS.contains(&gain)
            && FREQUENCIES.contains(&frequency)
            && widths(design.kind).contains(&width)
    });
    encoding
        .with_each(parameters(in_range))?
        .with_each(coefficients(&biquad, order))
        .filter(|_| fits)
}

/// `ftype`, `gain`, `freq` and `bw`, which are zero for a band without parameters.
pub(super) fn parameters(design: Option<Design>) -> [i32; 4] {
    design.map_or([0; 4], |Design { kind, frequency, gain, width }| {
        let ftype = KINDS.iter().position(|&other| other == kind).unwrap_or(0);
        let scaled = |value: f32, by: f64| (f64::from(value) * by).round() as i32;
        [ftype as i32, scaled(gain.0, 10.0), scaled(frequency.0, 100.0), scaled(width.0, 1000.0)]
    })
}

pub(super) fn coefficients(biquad: &Biquad, order: Order) -> [i32; 5] {
    let Biquad { feedforward: [a2, a1, a0], feedback: [b1, b0] } = *biquad;
    order.arrange([a2, a1, a0, b1, b0].map(|coefficient| (coefficient * ONE).round() as i32))
}

/// A sender may well leave at zero a width that means nothing.
fn widths(kind: FilterKind) -> RangeInclusive<i32> {
    if kind.has_width() { WIDTHS } else { 0..=*WIDTHS.end() }
}
