//! Sums many blocks at steady gains, with the sums in registers all the way.

use crate::simd::{Kernel, LANES, Lanes};
use crate::{Block, Gain, InstructionSet, Run};

/// Adds each block, times its gain, to `into`.
#[inline]
pub fn mix<'a>(
    instructions: InstructionSet,
    run: Run,
    terms: impl Iterator<Item = (&'a Block, Gain)> + Clone,
    into: &mut Block,
) {
    instructions.run(Mix { terms, vectors: run.frames().div_ceil(LANES), into });
}

struct Mix<'a, Terms> {
    terms: Terms,
    vectors: usize,
    into: &'a mut Block,
}

impl<'a, Terms: Iterator<Item = (&'a Block, Gain)> + Clone> Kernel for Mix<'_, Terms> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self) {
        match L::sums_for(self.vectors) {
            1 | 2 => self.in_passes::<L, 2>(),
            4 => self.in_passes::<L, 4>(),
            _ => self.in_passes::<L, 8>(),
        }
    }
}

impl<'a, Terms: Iterator<Item = (&'a Block, Gain)> + Clone> Mix<'_, Terms> {
    #[inline(always)]
    fn in_passes<L: Lanes, const N: usize>(self) {
        let passes = self.into.as_chunks_mut().0.as_chunks_mut::<N>().0;
        for (pass, into) in passes.iter_mut().enumerate().take(self.vectors.div_ceil(N)) {
            let mut sums = [L::splat(0.0); N];
            for (block, gain) in self.terms.clone() {
                for (sum, x) in sums.iter_mut().zip(&block.as_chunks().0[pass * N..][..N]) {
                    *sum = L::load(x).mul_add(L::splat(gain.0), *sum);
                }
            }
            for (sum, into) in sums.into_iter().zip(into) {
                (L::load(into) + sum).store(into);
            }
        }
    }
}
