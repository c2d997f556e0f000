//! An engine's settings, which mean the same at every sample rate.

use std::f64::consts::PI;

use super::LINES;
use crate::eq::Hertz;
use crate::{CHANNELS, Decibels, SampleRate, Time};

/// Everything that shapes an engine's sound. A value beyond its range is heard as the nearest
/// within it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Network {
    /// The delay before the lines.
    pub pre_delay: Time,
    /// The feedback around it, up to 0 dB.
    pub pre_feedback: Decibels,
    /// The lines.
    pub lines: [DelayLine; LINES],
    /// What varies their lengths.
    pub modulator: Modulator,
    /// The gain from each line to each output, up to 0 dB. Each has a fixed polarity, so that
    /// equal gains give outputs that are unlike one another.
    pub outputs: [[Decibels; CHANNELS]; LINES],
}

impl Network {
    /// The longest of any delay: 16,383 blocks of eight frames at 48 kHz.
    pub const LONGEST: Time = Time::from_units(16_383 * 8, 48_000);

    /// Every gain off, every delay zero and every filter flat.
    pub const OFF: Self = Self {
        pre_delay: Time::ZERO,
        pre_feedback: Decibels::OFF,
        lines: [DelayLine {
            input: Decibels::OFF,
            delay: Time::ZERO,
            low_pass: 0.0,
            high_pass: 0.0,
            feedback: Decibels::OFF,
            post_delay: Time::ZERO,
        }; LINES],
        modulator: Modulator {
            on: false,
            length: 0,
            table: [ModulatorEntry { blocks: 0, offset: 0 }; Modulator::ENTRIES],
        },
        outputs: [[Decibels::OFF; CHANNELS]; LINES],
    };
}

/// One of the lines.
///
/// Its filters' coefficients are those for 48 kHz, from −1 to 1. The sign does not matter, zero
/// is no filtering, and a larger one takes more away.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DelayLine {
    /// The gain into it, up to [`DelayLine::LOUDEST_INPUT`].
    pub input: Decibels,
    /// Its length.
    pub delay: Time,
    /// The low-pass filter's pole.
    pub low_pass: f64,
    /// One less the high-pass filter's pole.
    pub high_pass: f64,
    /// The gain from it back into all the lines, up to 0 dB.
    pub feedback: Decibels,
    /// The delay between it and the outputs.
    pub post_delay: Time,
}

impl DelayLine {
    /// The highest gain into a line.
    pub const LOUDEST_INPUT: Decibels = Decibels(10.0);

    /// The [`DelayLine::low_pass`] that takes `loss` away at `frequency`, on each pass.
    pub fn low_pass_for(loss: Decibels, frequency: Hertz) -> f64 {
        let half_angle = PI * f64::from(frequency.0) / f64::from(SampleRate::HZ_48000.hertz());
        let excess = 10f64.powf(f64::from(loss.0) / 10.0) - 1.0;
        pole_for(excess / (2.0 * half_angle.sin()).powi(2))
    }
}

/// A low-pass filter with the pole `p` divides power by `1 + 4 q sin²(ω / 2)`, where
/// `q = p / (1 − p)²`. This is `p` from `q`.
pub(super) fn pole_for(quotient: f64) -> f64 {
    2.0 * quotient / (2.0 * quotient + 1.0 + (4.0 * quotient + 1.0).sqrt())
}

/// A table of offsets to the lines' lengths. Each line goes round it from a place of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Modulator {
    /// Whether it runs.
    pub on: bool,
    /// How many entries it goes round.
    pub length: u16,
    /// The entries.
    pub table: [ModulatorEntry; Self::ENTRIES],
}

impl Modulator {
    /// The size of the table.
    pub const ENTRIES: usize = 1024;

    /// The entries in use.
    pub(super) fn running(&self) -> &[ModulatorEntry] {
        &self.table[..if self.on { usize::from(self.length).min(Self::ENTRIES) } else { 0 }]
    }
}

/// One step of a modulator's table. Both figures count frames at 48 kHz.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ModulatorEntry {
    /// How long the step lasts, in blocks of eight frames. Zero lasts as long as one.
    pub blocks: u16,
    /// What it adds to a line's length.
    pub offset: i16,
}

impl ModulatorEntry {
    /// The longest step.
    pub const MOST_BLOCKS: u16 = 511;
    /// The largest offset, either way.
    pub const DEEPEST: i16 = 255;
}
