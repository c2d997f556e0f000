//! Lanes for any processor: `wide` picks SSE2 or NEON at build time.

use wide::bytemuck::cast;
use wide::{f32x4, f32x16};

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
        f32x16::from_array(*from)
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

    #[inline(always)]
    fn abs(self) -> Self {
        f32x16::abs(self)
    }

    #[inline(always)]
    fn within(self, limit: Self) -> Self {
        self & f32x16::abs(self).simd_le(limit)
    }

    /// This works in tiles of four by four, because `wide` moves a larger square one sample at a
    /// time.
    #[inline(always)]
    fn transpose(rows: [Self; LANES]) -> [Self; LANES] {
        let from: [[[f32x4; 4]; 4]; 4] = cast(rows);
        let mut to = from;
        for (down, [a, b, c, d]) in from.iter().enumerate() {
            for (across, to) in to.iter_mut().enumerate() {
                [to[0][down], to[1][down], to[2][down], to[3][down]] =
                    f32x4::transpose([a[across], b[across], c[across], d[across]]);
            }
        }
        cast(to)
    }
}
