//! SET EQ COEFFICIENTS, in both directions.

use std::ops::RangeInclusive;

use haasbox_unit::eq::{Band, Biquad, Coefficients, Design, EqCommand, FilterKind, Hertz, Octaves};
use haasbox_unit::{Command, Decibels, SampleRate};

use super::values::strip;
use crate::Invalid;
use crate::midi_message::fields::{Fields, exact_septets, septets};

/// The binary point is at bit 23.
const ONE: f64 = (1 << 23) as f64;
/// A coefficient runs from EFFFFFFH to 0FFFFFFH, which is from −2 to 2.
const COEFFICIENTS: RangeInclusive<i32> = -0x100_0001..=0xFF_FFFF;
/// The shapes of filter types 1 and up. Type 0 is "none".
const KINDS: [FilterKind; 7] = [
    FilterKind::LowShelf,
    FilterKind::Bell,
    FilterKind::HighShelf,
    FilterKind::LowPass,
    FilterKind::HighPass,
    FilterKind::Notch,
    FilterKind::BandPass,
];

pub(super) fn read(f: &mut Fields<'_>) -> Result<Command, Invalid> {
    let (strips, slot) = (strip(f)?, f.index("the band")?);
    let mut coefficient = || {
        let value = f.signed::<4>()?;
        Ok(f64::from(f.check("a coefficient", value, COEFFICIENTS)?) / ONE)
    };
    // a2, a1, a0, b1, b0: from the highest power of z down, which is the undelayed term first.
    let feedforward = [coefficient()?, coefficient()?, coefficient()?];
    let biquad = Biquad { feedforward, feedback: [coefficient()?, coefficient()?] };
    let design = if f.peek().is_empty() { None } else { design(f)? };
    let coefficients = Some(Coefficients { biquad, rate: SampleRate::HZ_48000 });
    Ok(EqCommand::Set { strips, slot, band: Band { design, coefficients }, switch_in: false }
        .into())
}

/// The hardware only stores the parameters, so none of them is out of range.
fn design(f: &mut Fields<'_>) -> Result<Option<Design>, Invalid> {
    let kind = f.byte()?.checked_sub(1).and_then(|kind| KINDS.get(usize::from(kind)));
    let frequency = Hertz(f.unsigned::<3>()? as f32 / 100.0);
    let width = Octaves::from_fraction(f.unsigned::<2>()? as f32 / 1000.0);
    let gain = Decibels(f.signed::<2>()? as f32 / 10.0);
    Ok(kind.map(|&kind| Design { kind, frequency, gain, width }))
}

/// The coefficients, and the parameters if the band has any.
pub(super) fn band_bytes(band: &Band) -> Option<Vec<u8>> {
    let Biquad { feedforward, feedback } = match band.coefficients {
        Some(Coefficients { biquad, rate: SampleRate::HZ_48000 }) => biquad,
        _ => band.biquad(SampleRate::HZ_48000),
    };
    let mut bytes = Vec::new();
    for coefficient in feedforward.into_iter().chain(feedback) {
        let value =
            Some((coefficient * ONE).round() as i32).filter(|v| COEFFICIENTS.contains(v))?;
        bytes.extend(septets::<4>(value.cast_unsigned()));
    }
    let Some(design) = band.design else { return Some([bytes, vec![0; 8]].concat()) };
    bytes.push(1 + KINDS.iter().position(|&kind| kind == design.kind)? as u8);
    bytes.extend(exact_septets::<3>((design.frequency.0 * 100.0).round() as i64)?);
    bytes.extend(exact_septets::<2>((design.width.fraction() * 1000.0).round() as i64)?);
    bytes.extend(septets::<2>(((design.gain.0 * 10.0).round() as i32).cast_unsigned()));
    Some(bytes)
}
