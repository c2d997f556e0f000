//! Tables that turn a MIDI amplitude into a gain, and give a fade its shape.

use std::f64::consts::FRAC_PI_2;

use crate::Gain;

/// A gain for each of 128 steps, with straight lines between them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GainTable(pub [Gain; GainTable::STEPS]);

impl GainTable {
    /// How many entries a table has.
    pub const STEPS: usize = 128;
    const TOP: f32 = (Self::STEPS - 1) as f32;

    /// (n/127)², the default for inputs and outputs.
    pub const SQUARE: Self = Self::tabulate(Law::Square);
    /// sin(π/2 · n/127), which crossfades at constant power: the default for crosspoints.
    pub const SINE: Self = Self::tabulate(Law::Sine);
    /// 96 dB in equal steps, and then off.
    pub const EQUAL_DB: Self = Self::tabulate(Law::EqualDb);

    const fn tabulate(law: Law) -> Self {
        let mut gains = [Gain::OFF; Self::STEPS];
        let mut step = 1;
        while step < Self::STEPS {
            gains[step] = Gain(law.gain(step as f64 / Self::TOP as f64) as f32);
            step += 1;
        }
        Self(gains)
    }

    /// The entry for a step; beyond the end, the last.
    pub fn step(&self, step: u8) -> Gain {
        self.0[usize::from(step).min(Self::STEPS - 1)]
    }

    /// The gain at a position from 0 to 127.
    #[inline]
    pub(super) fn at(&self, position: f32) -> f32 {
        let below = usize::from(position as u8).min(Self::STEPS - 2);
        let (low, high) = (self.0[below].0, self.0[below + 1].0);
        low + (high - low) * (position - below as f32)
    }

    /// A position at which the table gives `gain`, or the nearer end if it never does.
    pub(super) fn position_of(&self, gain: f32) -> f32 {
        let above = self.0.partition_point(|entry| entry.0 < gain);
        match (above.checked_sub(1).map(|below| self.0[below].0), self.0.get(above)) {
            (None, _) => 0.0,
            (_, None) => Self::TOP,
            (Some(low), Some(high)) => above as f32 - (high.0 - gain) / (high.0 - low),
        }
    }
}

#[derive(Clone, Copy)]
enum Law {
    Square,
    Sine,
    EqualDb,
}

impl Law {
    /// The gain at `x`, from 0 to 1. `sin` and `exp` are not `const`, so their series are summed
    /// here.
    const fn gain(self, x: f64) -> f64 {
        let (mut sum, mut n) = (1.0, 60.0);
        match self {
            Self::Square => x * x,
            Self::Sine => {
                let angle = x * FRAC_PI_2;
                while n > 0.0 {
                    sum = 1.0 - sum * angle * angle / (n * (n + 1.0));
                    n -= 2.0;
                }
                sum * angle
            }
            Self::EqualDb => {
                let nepers = (1.0 - x) * 96.0 / 20.0 * std::f64::consts::LN_10;
                while n > 0.0 {
                    sum = 1.0 + sum * nepers / n;
                    n -= 1.0;
                }
                1.0 / sum
            }
        }
    }
}
