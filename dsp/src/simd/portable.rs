//! Lanes for any processor: `wide` picks SSE2 or NEON at build time.

use wide::f32x16;

use super::{LANES, Lanes};

pub(super) type Portable = f32x16;

impl Lanes for f32x16 {
    const REGISTERS: usize = if cfg!(target_arch = "aarch64") { 8 } else { 4 };

    #[inline(always)]
    fn splat(value: f32) -> Self {
        f32x16::splat(value)
    }

    #[inline(always)]
    fn load(from: &[f32; LANES]) -> Self {
        f32x16::new(*from)
    }

    #[inline(always)]
    fn store(self, to: &mut [f32; LANES]) {
        *to = self.to_array();
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, addend: Self) -> Self {
        f32x16::mul_add(self, factor, addend)
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        self.fast_max(other)
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        self.fast_min(other)
    }
}
