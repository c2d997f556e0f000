//! Five reverbs to start from.

use haasbox_dsp::ramp::GainRamp;

use super::{Character, Network, Reverb};
use crate::eq::{Band, Design, FilterKind, Hertz, Octaves};
use crate::{CHANNELS, Decibels, Gain, Time};

/// Sixteen lines at this level add up to the power of one.
const LINE_TO_OUTPUT: Decibels = Decibels(-12.0);

/// A kind of space.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Preset {
    /// Short and close.
    Room,
    /// Dense and even, with no sense of walls.
    Chamber,
    /// A concert hall.
    Hall,
    /// Long, late and dark.
    Church,
    /// Immediate and bright.
    Plate,
}

impl Preset {
    /// All of them.
    pub const ALL: [Self; 5] = [Self::Room, Self::Chamber, Self::Hall, Self::Church, Self::Plate];
    /// The mix level of each: with send and return at 0 dB, the tail is this far below the sound.
    pub const LEVEL: Decibels = Decibels(-12.0);

    /// Its name, in lower case.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Room => "room",
            Self::Chamber => "chamber",
            Self::Hall => "hall",
            Self::Church => "church",
            Self::Plate => "plate",
        }
    }

    /// Where it puts the musical controls.
    pub const fn character(self) -> Character {
        let (millis, size, damping, modulation) = match self {
            Self::Room => (600, 5.0, 0.35, 0.2),
            Self::Chamber => (1300, 9.0, 0.25, 0.45),
            Self::Hall => (2200, 15.0, 0.35, 0.5),
            Self::Church => (4500, 21.0, 0.6, 0.6),
            Self::Plate => (1800, 8.0, 0.1, 0.7),
        };
        Character { decay: Time::from_millis(millis), size, damping, modulation }
    }

    /// Its pre-delay.
    pub const fn pre_delay(self) -> Time {
        Time::from_millis(match self {
            Self::Room | Self::Plate => 0,
            Self::Chamber => 8,
            Self::Hall => 15,
            Self::Church => 25,
        })
    }

    /// The corners of its prefilter, which keeps rumble and sibilance out of the tail.
    const fn corners(self) -> [Hertz; 2] {
        match self {
            Self::Room => [Hertz(80.0), Hertz(9000.0)],
            Self::Chamber => [Hertz(80.0), Hertz(10_000.0)],
            Self::Hall => [Hertz(50.0), Hertz(8000.0)],
            Self::Church => [Hertz(40.0), Hertz(6500.0)],
            Self::Plate => [Hertz(120.0), Hertz(14_000.0)],
        }
    }
}

impl Reverb {
    pub(super) fn load(&mut self, preset: Preset) {
        (self.preset, self.character) = (Some(preset), preset.character());
        self.mix_level = Preset::LEVEL;
        self.prefilter.fill(Band::FLAT);
        let filters = [FilterKind::HighPass, FilterKind::LowPass].into_iter().zip(preset.corners());
        for (band, (kind, frequency)) in self.prefilter.iter_mut().zip(filters) {
            *band = Design { kind, frequency, gain: Decibels::UNITY, width: Octaves(1.0) }.into();
        }
        self.network = Network { pre_delay: preset.pre_delay(), ..Network::OFF };
        self.build();
    }

    /// Makes blank lines into a whole reverb of the present character. Routing that somebody has
    /// set is kept.
    pub(super) fn build(&mut self) {
        let network = &mut self.network;
        for line in &mut network.lines {
            line.input = Decibels::UNITY;
        }
        self.character.write_size(&mut network.lines);
        self.character.write_modulation(&mut network.modulator);
        if network.outputs == Network::OFF.outputs {
            network.outputs = [[LINE_TO_OUTPUT; CHANNELS]; _];
        }
        if self.has_no_return() {
            self.returns.fill(GainRamp::steady(Gain::UNITY));
        }
    }

    pub(super) fn has_no_return(&self) -> bool {
        self.returns.iter().all(|level| level.target() == Gain::OFF)
    }
}
