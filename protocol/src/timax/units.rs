//! The protocol's own units, each converted both ways.

use haasbox_unit::playback::Track;
use haasbox_unit::reverb::{Modulator, ModulatorEntry};
use haasbox_unit::show::CueNumber;
use haasbox_unit::{CHANNELS, Channel, Decibels, Delay, Level, SampleRate, Side, Time};

/// The amplitude that is 0 dB. Each step is a tenth of a decibel, and 0 is off.
pub(super) const UNITY: u16 = 1000;
/// The highest amplitude, which is +10 dB.
pub(super) const LOUDEST: u16 = 1100;
/// Matrix delays count tenths of a millisecond.
const DELAY_STEPS_PER_SECOND: u32 = 10_000;
/// Reverb delays count blocks of this many samples.
const REVERB_BLOCK: u64 = 8;
/// Switches the modulator on. Below it is the table's size, in which 0 stands for all of it.
const MODULATOR_ON: u16 = 1 << 10;

/// The sample rate that a unit reports. The hardware has only two.
pub(super) fn reported_rate(rate: SampleRate) -> SampleRate {
    SampleRate::new(96_000).filter(|_| is_96k(rate)).unwrap_or(SampleRate::HZ_48000)
}

pub(super) fn is_96k(rate: SampleRate) -> bool {
    rate.hertz() >= 88_200
}

pub(super) fn decibels(amplitude: u16) -> Decibels {
    match amplitude {
        0 => Decibels::OFF,
        _ => Decibels((f32::from(amplitude) - f32::from(UNITY)) / 10.0),
    }
}

/// What is below −99.9 dB is off.
pub(super) fn amplitude(level: Decibels) -> u16 {
    ((level.0 * 10.0).round() + f32::from(UNITY)) as u16
}

/// `None` for an AudioBox step, which has no level until it meets a unit's tables.
pub(super) fn amplitude_of(level: Level) -> Option<u16> {
    if let Level::Decibels(level) = level { Some(amplitude(level)) } else { None }
}

pub(super) fn delay(steps: u16) -> Delay {
    Delay::clamped(Time::from_units(steps.into(), DELAY_STEPS_PER_SECOND))
}

pub(super) fn delay_steps(delay: Delay) -> u16 {
    delay.time().units(DELAY_STEPS_PER_SECOND) as u16
}

pub(super) fn reverb_delay(blocks: u16, rate: SampleRate) -> Time {
    rate.time(u64::from(blocks) * REVERB_BLOCK)
}

pub(super) fn reverb_blocks(time: Time, rate: SampleRate) -> u16 {
    time.units(rate.hertz() / REVERB_BLOCK as u32).try_into().unwrap_or(u16::MAX)
}

pub(super) fn playback_time(blocks: u32) -> Time {
    Time::from_ticks(u64::from(blocks) * Track::BLOCK.ticks())
}

pub(super) fn playback_blocks(time: Time) -> u32 {
    let block = Track::BLOCK.ticks();
    (time.ticks().saturating_add(block / 2) / block).try_into().unwrap_or(u32::MAX)
}

/// A line filter's coefficient, in which 40000000H is a half.
pub(super) fn fraction(fixed: i32) -> f64 {
    -f64::from(fixed) / f64::from(i32::MIN)
}

pub(super) fn fixed_fraction(fraction: f64) -> i32 {
    (-fraction * f64::from(i32::MIN)).round() as i32
}

/// Whether the modulator runs, and over how many entries.
pub(super) fn modulator(word: u16) -> (bool, u16) {
    match word {
        MODULATOR_ON => (true, Modulator::ENTRIES as u16),
        _ => (word & MODULATOR_ON != 0, word % MODULATOR_ON),
    }
}

pub(super) fn modulator_word(on: bool, length: u16) -> u16 {
    if on && length > 0 { length | MODULATOR_ON } else { length % MODULATOR_ON }
}

/// Bits 0 to 8 are the length, 9 to 16 the offset in samples, and 17 its sign.
pub(super) fn modulator_entry(word: u32) -> ModulatorEntry {
    let depth = (word >> 9 & 0xFF) as i16;
    let offset = if word >> 17 & 1 == 1 { -depth } else { depth };
    ModulatorEntry { blocks: (word & 0x1FF) as u16, offset }
}

pub(super) fn entry_word(ModulatorEntry { blocks, offset }: ModulatorEntry) -> u32 {
    u32::from(blocks) | u32::from(offset.unsigned_abs()) << 9 | u32::from(offset < 0) << 17
}

/// Inputs are 0 to 63, and outputs 64 to 127.
pub(super) fn strip(number: usize) -> Option<(Side, Channel)> {
    Some((*Side::BOTH.get(number / CHANNELS)?, Channel::new(number % CHANNELS)?))
}

pub(super) fn strip_number((side, channel): (Side, Channel)) -> u8 {
    (side.index() * CHANNELS + channel.index()) as u8
}

/// A cue number in a long integer: two bytes, then one for each sub-number. Any further part is
/// left out.
pub(super) fn cue_word(CueNumber([major, first, second, ..]): CueNumber) -> u32 {
    u32::from(major) << 16 | u32::from(first.min(255)) << 8 | u32::from(second.min(255))
}

pub(super) fn cue_number(word: u32) -> CueNumber {
    CueNumber([word >> 16, word >> 8 & 0xFF, word & 0xFF, 0, 0].map(|part| part as u16))
}
