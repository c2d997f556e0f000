//! The musical controls, and the low-level values that each of them writes.

use std::f32::consts::TAU;
use std::ops::RangeInclusive;

use haasbox_dsp::reverb::LINES;

use super::apply::require;
use super::{DelayLine, Modulator, ModulatorEntry, Network, Reverb};
use crate::eq::Hertz;
use crate::{Decibels, Gain, Refusal, SampleRate, Time};

/// The speed of sound, in metres a second.
const SPEED_OF_SOUND: f32 = 343.0;
/// The spread from the shortest line to the longest, in octaves. Short lines make the echoes dense
/// early, and long ones make the modes dense. With less spread, a large space starts with a
/// clatter.
const OCTAVES_OF_LENGTH: f32 = 2.8;
/// How much more of the input the shortest line takes than the longest, so that the first
/// reflections fall away as a room's do. With more tilt, the short lines colour the tail.
const TILT: Decibels = Decibels(4.5);

/// The frequency for which damping is stated, and how many times faster full damping makes the
/// decay there.
const TREBLE: (Hertz, f32) = (Hertz(8000.0), 5.0);
/// The frequency for which decay time is stated, and how many times faster damping may make the
/// decay there.
const MIDDLE: (Hertz, f32) = (Hertz(1000.0), 1.07);

/// Full modulation, in frames at 48 kHz: a chorus of about five cents on each pass.
const DEEPEST_MODULATION: f32 = 28.0;
/// With this many entries and blocks the modulator's cycle takes four seconds, in steps that are
/// too short to be heard as such.
const MODULATOR_ENTRIES: u16 = 256;
const MODULATOR_BLOCKS: u16 = 96;

/// A reverb as a sound designer describes it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Character {
    /// How long the middle and the bass take to fall by 60 dB.
    pub decay: Time,
    /// How far the sound goes between echoes, in metres.
    pub size: f32,
    /// The damping, from 0, where the treble lasts as long as the rest, to 1, where 8 kHz lasts a
    /// fifth as long.
    pub damping: f32,
    /// The modulation, from 0, for a still tail, to 1, for a gentle chorus.
    pub modulation: f32,
}

/// A new value for one part of a [`Character`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Knob {
    /// Writes the lines' feedback gains and low-pass filters, to suit their present lengths, and
    /// those of their input gains that are not off, to keep the level.
    Decay(Time),
    /// Writes the lines' lengths and post delays, and then what [`Knob::Decay`] does.
    Size(f32),
    /// Writes the lines' low-pass filters, to suit their present feedback gains.
    Damping(f32),
    /// Writes the modulator.
    Modulation(f32),
}

impl Knob {
    /// The decay times that can be set.
    pub const DECAYS: RangeInclusive<Time> = Time::from_millis(100)..=Time::from_millis(30_000);
    /// The sizes, in metres.
    pub const SIZES: RangeInclusive<f32> = 2.0..=60.0;

    pub(super) fn check(self) -> Result<(), Refusal> {
        match self {
            Self::Decay(time) => {
                require(Self::DECAYS.contains(&time), "a reverb's decay runs from 0.1 to 30 s")
            }
            Self::Size(metres) => {
                require(Self::SIZES.contains(&metres), "a reverb's size runs from 2 to 60 m")
            }
            Self::Damping(amount) | Self::Modulation(amount) => {
                require((0.0..=1.0).contains(&amount), "damping and modulation run from 0 to 100%")
            }
        }
    }
}

impl Reverb {
    /// Whether the lines are as the musical controls write them, and not as a controller has.
    pub fn follows_character(&self) -> bool {
        let mut lines = self.network.lines;
        self.character.write_size(&mut lines);
        lines == self.network.lines
    }

    /// Whether no preset, control or line has been set.
    pub(super) fn is_blank(&self) -> bool {
        self.network.lines == Network::OFF.lines
    }

    pub(super) fn turn(&mut self, knob: Knob) {
        let is_blank = self.is_blank();
        let (character, network) = (&mut self.character, &mut self.network);
        character.set(knob);
        match knob {
            Knob::Decay(_) => character.write_decay(&mut network.lines),
            Knob::Size(_) => character.write_size(&mut network.lines),
            Knob::Damping(_) => character.write_damping(&mut network.lines),
            Knob::Modulation(_) => character.write_modulation(&mut network.modulator),
        }
        // A blank reverb is built whole, or a control would do nothing until a preset was loaded.
        if is_blank {
            self.build();
        }
    }
}

impl Character {
    /// Sets one control, without writing the lines.
    pub(crate) fn set(&mut self, knob: Knob) {
        match knob {
            Knob::Decay(time) => self.decay = time,
            Knob::Size(metres) => self.size = metres,
            Knob::Damping(amount) => self.damping = amount,
            Knob::Modulation(amount) => self.modulation = amount,
        }
    }

    pub(crate) fn knobs(&self) -> [Knob; 4] {
        let Self { decay, size, damping, modulation } = *self;
        [Knob::Decay(decay), Knob::Size(size), Knob::Damping(damping), Knob::Modulation(modulation)]
    }

    /// Writes the lines' lengths. Each is a different prime number of frames, so that no two lines
    /// share a resonance.
    pub(super) fn write_size(&self, lines: &mut [DelayLine; LINES]) {
        let rate = SampleRate::HZ_48000;
        let middle = self.size / SPEED_OF_SOUND * rate.hertz() as f32;
        let mut frames = 0;
        for (index, line) in lines.iter_mut().enumerate() {
            let octaves = place(index) * OCTAVES_OF_LENGTH;
            frames = prime_from(((middle * octaves.exp2()) as u32).max(frames + 1));
            line.delay = rate.time(frames.into());
            // The post delays are scattered, so that echoes which took the same lines in another
            // order do not coincide.
            let share = (index * 7 % LINES) as f32 / LINES as f32;
            line.post_delay = rate.time((share * middle / 4.0) as u64);
        }
        self.write_decay(lines);
    }

    /// Writes the feedback gains. Every line loses the same in a second, so that no mode outlasts
    /// the others.
    fn write_decay(&self, lines: &mut [DelayLine; LINES]) {
        for line in lines.iter_mut() {
            // A line of no length would otherwise lose nothing, and ring for ever.
            let length = line.delay.max(Time::from_millis(1));
            line.feedback = Decibels((-60.0 * length.seconds() / self.decay.seconds()) as f32);
        }
        self.write_damping(lines);
        write_inputs(lines);
    }

    fn write_damping(&self, lines: &mut [DelayLine; LINES]) {
        for line in lines {
            let loss = line.feedback.0.abs().min(60.0);
            let pole = |(frequency, faster): (Hertz, f32), amount: f32| {
                DelayLine::low_pass_for(Decibels(loss * (faster - 1.0) * amount), frequency)
            };
            line.low_pass = pole(TREBLE, self.damping).min(pole(MIDDLE, 1.0));
        }
    }

    /// Fills the modulator with two slow waves, which have odd numbers of cycles so that no two
    /// lines move together.
    pub(super) fn write_modulation(&self, modulator: &mut Modulator) {
        (modulator.on, modulator.length) = (self.modulation > 0.0, MODULATOR_ENTRIES);
        for (entry, index) in modulator.table.iter_mut().zip(0..MODULATOR_ENTRIES) {
            let turn = TAU * f32::from(index) / f32::from(MODULATOR_ENTRIES);
            let wave = 0.65 * (3.0 * turn).sin() + 0.35 * (5.0 * turn).cos();
            let offset = (wave * self.modulation * DEEPEST_MODULATION).round() as i16;
            *entry = ModulatorEntry { blocks: MODULATOR_BLOCKS, offset };
        }
    }
}

/// Writes the input gains. What goes in equals what is lost on each pass, so a steady sound keeps
/// its level whatever the decay and the size.
fn write_inputs(lines: &mut [DelayLine; LINES]) {
    let kept: f32 = lines.iter().map(|line| line.feedback.gain().0.powi(2)).sum();
    let middle = Gain((1.0 - kept / LINES as f32).sqrt()).decibels();
    for (index, line) in lines.iter_mut().enumerate().filter(|(_, line)| !line.input.is_off()) {
        line.input = Decibels(middle.0 - TILT.0 * place(index));
    }
}

/// A line's place in the set, from −½ for the first line to ½ for the last.
fn place(line: usize) -> f32 {
    line as f32 / (LINES - 1) as f32 - 0.5
}

/// The least odd prime that is no less than `least`, which is at least 3.
fn prime_from(least: u32) -> u32 {
    let mut number = least | 1;
    while (3..=number.isqrt()).step_by(2).any(|factor| number.is_multiple_of(factor)) {
        number += 2;
    }
    number
}
