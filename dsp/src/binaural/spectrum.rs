//! The spectrum of two blocks of sound, and the transforms to and from it.

use std::sync::Arc;

use realfft::num_complex::Complex32;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

use crate::simd::{LANES, Lanes};
use crate::{BLOCK_FRAMES, Block};

/// The samples that one transform takes.
pub(super) type Window = [f32; 2 * BLOCK_FRAMES];

/// The first bin and the last have no imaginary parts, so the last bin is stored in place of the
/// first one's imaginary part.
#[derive(Clone, Copy)]
pub(super) struct Spectrum {
    real: Block,
    imaginary: Block,
}

impl Spectrum {
    pub(super) const ZERO: Self = Self { real: Block::SILENT, imaginary: Block::SILENT };

    #[inline(always)]
    pub(super) fn add_product<L: Lanes>(&mut self, a: &Self, b: &Self) {
        let first = self.real[0] + a.real[0] * b.real[0];
        let last = self.imaginary[0] + a.imaginary[0] * b.imaginary[0];
        for vector in 0..BLOCK_FRAMES / LANES {
            let [real, imaginary] = self.load::<L>(vector);
            let ([a_real, a_imaginary], [b_real, b_imaginary]) =
                (a.load::<L>(vector), b.load::<L>(vector));
            let real = a_real.mul_add(b_real, real) - a_imaginary * b_imaginary;
            let imaginary = a_real.mul_add(b_imaginary, a_imaginary.mul_add(b_real, imaginary));
            real.store(&mut self.real.as_chunks_mut().0[vector]);
            imaginary.store(&mut self.imaginary.as_chunks_mut().0[vector]);
        }
        (self.real[0], self.imaginary[0]) = (first, last);
    }

    #[inline(always)]
    fn load<L: Lanes>(&self, vector: usize) -> [L; 2] {
        [L::load(&self.real.as_chunks().0[vector]), L::load(&self.imaginary.as_chunks().0[vector])]
    }
}

/// A pair of transforms. Forward and then inverse multiplies by the length of a [`Window`].
pub(super) struct Transform {
    forward: Arc<dyn RealToComplex<f32>>,
    inverse: Arc<dyn ComplexToReal<f32>>,
    bins: [Complex32; BLOCK_FRAMES + 1],
    scratch: Vec<Complex32>,
}

impl Transform {
    pub(super) fn new() -> Self {
        let mut planner = RealFftPlanner::new();
        let forward = planner.plan_fft_forward(2 * BLOCK_FRAMES);
        let inverse = planner.plan_fft_inverse(2 * BLOCK_FRAMES);
        let scratch = forward.get_scratch_len().max(inverse.get_scratch_len());
        let bins = [Complex32::ZERO; BLOCK_FRAMES + 1];
        Self { forward, inverse, bins, scratch: vec![Complex32::ZERO; scratch] }
    }

    pub(super) fn forward(&mut self, mut window: Window, into: &mut Spectrum) {
        // This fails only for buffers of the wrong length.
        let _ = self.forward.process_with_scratch(&mut window, &mut self.bins, &mut self.scratch);
        for bin in 0..BLOCK_FRAMES {
            (into.real[bin], into.imaginary[bin]) = (self.bins[bin].re, self.bins[bin].im);
        }
        into.imaginary[0] = self.bins[BLOCK_FRAMES].re;
    }

    /// Writes the window's second half, which is the part that a circular convolution gets right.
    pub(super) fn inverse(&mut self, spectrum: &Spectrum, into: &mut Block) {
        for bin in 0..BLOCK_FRAMES {
            self.bins[bin] = Complex32::new(spectrum.real[bin], spectrum.imaginary[bin]);
        }
        self.bins[BLOCK_FRAMES] = std::mem::take(&mut self.bins[0].im).into();
        let mut window: Window = [0.0; _];
        let _ = self.inverse.process_with_scratch(&mut self.bins, &mut window, &mut self.scratch);
        into.copy_from_slice(&window[BLOCK_FRAMES..]);
    }
}
