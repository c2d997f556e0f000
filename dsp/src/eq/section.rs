//! One band on sixteen channels: a trapezoidal state-variable filter in each lane.
//!
//! Its two states only ever take small steps at low frequencies, where a biquad takes the
//! difference of large numbers. So single precision here is as good as double precision there.

use super::Biquad;
use super::prototype::Prototype;
use crate::simd::{LANES, LaneArray, Lanes};

/// A state this small (−240 dB) has rung out.
const RUNG_OUT: f32 = 1e-12;
/// A state this large has overflowed, or is about to.
const OVERFLOWED: f32 = 1e12;

/// A biquad in the form that a [`Section`] runs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Filter {
    /// Three coefficients that step the states, then three that mix the output.
    coefficients: [f32; 6],
    centre: f32,
    damping: f32,
}

impl Filter {
    /// The filter that returns its input, bit for bit.
    pub(super) const FLAT: Self =
        Self { coefficients: [0.0, 0.0, 0.0, 1.0, 0.0, 0.0], centre: 0.0, damping: 0.0 };

    /// Converts `biquad`, which must be stable.
    pub(super) fn new(biquad: &Biquad) -> Self {
        if biquad.feedforward == biquad.denominator() {
            return Self::FLAT;
        }
        let Prototype { centre, damping, low, band, high } = Prototype::of(biquad);
        let scale = 1.0 / (1.0 + centre * (centre + damping));
        let (cross, rise) = (centre * scale, centre * centre * scale);
        let (band, low) = (damping * (band - high), low - high);
        let direct = band * cross + low * rise;
        let steps = [-2.0 * cross * (centre + damping), 2.0 * cross, 2.0 * rise];
        let mix = [high + direct, band * scale + low * cross, low - direct];
        let coefficients = [steps[0], steps[1], steps[2], mix[0], mix[1], mix[2]];
        Self {
            coefficients: coefficients.map(|value| value as f32),
            centre: centre as f32,
            damping: damping as f32,
        }
    }

    /// Whether the states of `other` are a better start for this filter than silence is.
    pub(super) fn resembles(&self, other: &Self) -> bool {
        let close = |a: f32, b: f32| a < 2.0 * b && b < 2.0 * a;
        close(self.centre, other.centre) && close(self.damping, other.damping)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Section {
    coefficients: [LaneArray; 6],
    states: [LaneArray; 2],
}

impl Section {
    pub(super) fn flat() -> Self {
        let coefficients = Filter::FLAT.coefficients.map(|value| LaneArray([value; LANES]));
        Self { coefficients, states: [LaneArray::ZERO; 2] }
    }

    pub(super) fn set(&mut self, lane: usize, filter: &Filter, states: [f32; 2]) {
        let rows = self.coefficients.iter_mut().chain(&mut self.states);
        for (row, value) in rows.zip(filter.coefficients.into_iter().chain(states)) {
            row[lane] = value;
        }
    }

    pub(super) fn states(&self, lane: usize) -> [f32; 2] {
        [self.states[0][lane], self.states[1][lane]]
    }

    pub(super) fn is_ringing(&self) -> bool {
        self.states != [LaneArray::ZERO; 2]
    }

    pub(super) fn clear(&mut self) {
        self.states = [LaneArray::ZERO; 2];
    }

    #[inline(always)]
    pub(super) fn load<L: Lanes>(&self) -> LoadedSection<L> {
        let [a, b, c, d, e, f] = &self.coefficients;
        LoadedSection {
            steps: [L::load(a), L::load(b), L::load(c)],
            mix: [L::load(d), L::load(e), L::load(f)],
            band: L::load(&self.states[0]),
            low: L::load(&self.states[1]),
        }
    }

    /// Keeps the states for the next run, unless they have rung out or overflowed.
    #[inline(always)]
    pub(super) fn store<L: Lanes>(&mut self, loaded: &LoadedSection<L>) {
        for (row, state) in self.states.iter_mut().zip([loaded.band, loaded.low]) {
            (state.within(L::splat(OVERFLOWED)) - state.within(L::splat(RUNG_OUT))).store(row);
        }
    }
}

/// A section in registers.
#[derive(Clone, Copy)]
pub(super) struct LoadedSection<L> {
    steps: [L; 3],
    mix: [L; 3],
    band: L,
    low: L,
}

impl<L: Lanes> LoadedSection<L> {
    #[inline(always)]
    pub(super) fn tick(&mut self, input: L) -> L {
        let Self { steps: [fall, cross, rise], mix, band, low } = *self;
        let error = input - low;
        // The output is computed first, so that old and new states are never held together: AVX2
        // would run out of registers.
        let output = mix[0].mul_add(input, mix[1].mul_add(band, mix[2] * low));
        // Each step is summed before it is added, or its smaller half would be rounded away.
        self.band = band + cross.mul_add(error, fall * band);
        self.low = low + rise.mul_add(error, cross * band);
        output
    }
}

/// Filters `frames` by `N` sections in one pass, so that each works while the others wait for
/// their last results.
#[inline(always)]
pub(super) fn cascade<L: Lanes, const N: usize>(
    sections: &mut [&mut Section; N],
    frames: &mut [LaneArray],
) {
    let mut loaded = [sections[0].load::<L>(); N];
    for (loaded, section) in loaded.iter_mut().zip(&*sections) {
        *loaded = section.load();
    }
    for frame in frames {
        let mut sample = L::load(frame);
        for section in &mut loaded {
            sample = section.tick(sample);
        }
        sample.store(frame);
    }
    for (section, loaded) in sections.iter_mut().zip(&loaded) {
        section.store(loaded);
    }
}
