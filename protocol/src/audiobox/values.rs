//! The values that many AudioBox commands share, in both directions.

use haasbox_unit::mixer::GainTable;
use haasbox_unit::{
    Channel, Channels, Decibels, Delay, Fade, FadeCurve, Level, Side, Strips, Time,
};

use crate::Invalid;
use crate::midi_message::fields::{COLOUR_FRAME, Fields, duration_bytes};

/// Delays are counted at this rate, whatever the host's is.
pub(super) const SAMPLES_PER_SECOND: u32 = 48_000;
/// A downloaded gain table's entry for unity.
pub(super) const FULL_ON: u32 = 32_767;
/// The crosspoints' level in the quieter patterns of SET MATRIX.
pub(super) const MATRIX_PAD: Decibels = Decibels(-10.0);
/// MUTE OUTPUT CHANNEL's number for every output.
pub(super) const ALL_OUTPUTS: u8 = 0x7F;

pub(super) fn channel(f: &mut Fields<'_>, side: Side) -> Result<Channel, Invalid> {
    f.index(match side {
        Side::Input => "the input",
        Side::Output => "the output",
    })
}

pub(super) fn input(f: &mut Fields<'_>) -> Result<Channel, Invalid> {
    channel(f, Side::Input)
}

pub(super) fn output(f: &mut Fields<'_>) -> Result<Channel, Invalid> {
    channel(f, Side::Output)
}

/// An input or an output in one byte: bit 5 is the side, and bit 6 adds 32 to the channel.
pub(super) fn strip(f: &mut Fields<'_>) -> Result<Strips, Invalid> {
    let byte = f.byte()?;
    let side = Side::BOTH[usize::from(byte >> 5 & 1)];
    Ok(Strips::on(side, Channels::from_bits(1 << (byte & 0x1F | byte >> 1 & 0x20))))
}

pub(super) fn strip_byte(strips: Strips) -> Option<u8> {
    let (side, channel) = only(strips.iter())?;
    let (side, channel) = (side.index() as u8, channel.index() as u8);
    Some(channel & 0x1F | side << 5 | (channel & 0x20) << 1)
}

/// The one member, if there is just one.
pub(super) fn only<T>(mut members: impl Iterator<Item = T>) -> Option<T> {
    members.next().filter(|_| members.next().is_none())
}

pub(super) fn amplitude(f: &mut Fields<'_>) -> Result<Level, Invalid> {
    f.byte().map(Level::Step)
}

/// The step of `table` that is nearest to `level`. There is none for a boost.
pub(super) fn amplitude_byte(level: Level, table: &GainTable) -> Option<u8> {
    match level {
        Level::Step(step) => Some(step),
        Level::Decibels(level) if level <= Decibels::UNITY => {
            let distance = |step| (table.step(step).0 - level.gain().0).abs();
            (0..=127).min_by(|&a, &b| distance(a).total_cmp(&distance(b)))
        }
        Level::Decibels(_) => None,
    }
}

/// A time whose colour-frame bit chooses the curve.
pub(super) fn fade(f: &mut Fields<'_>) -> Result<Fade, Invalid> {
    let bytes: [u8; 5] = f.bytes()?;
    let curve =
        if bytes[1] & COLOUR_FRAME == 0 { FadeCurve::Table } else { FadeCurve::Exponential };
    Ok(Fade { time: f.timecode(bytes)?.time(), curve })
}

pub(super) fn fade_bytes(fade: Fade) -> Option<[u8; 5]> {
    let mut bytes = duration_bytes(fade.time)?;
    if fade.curve == FadeCurve::Exponential {
        bytes[1] |= COLOUR_FRAME;
    }
    Some(bytes)
}

pub(super) fn delay_in_samples(f: &mut Fields<'_>) -> Result<Delay, Invalid> {
    let samples = f.unsigned::<3>()?;
    let longest = Delay::MAX.time().units(SAMPLES_PER_SECOND) as i64;
    Delay::new(Time::from_units(samples.into(), SAMPLES_PER_SECOND)).ok_or(f.out_of_range(
        "the delay in samples",
        samples,
        0,
        longest,
    ))
}
