//! A vector of samples, stored in memory.

use std::ops::{Deref, DerefMut};

use super::{LANES, Lanes};

/// One value for each lane, in one cache line.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(C, align(64))]
pub(crate) struct LaneArray(pub [f32; LANES]);

impl LaneArray {
    pub(crate) const ZERO: Self = Self([0.0; LANES]);
    /// Each lane's own number.
    pub(crate) const INDICES: Self =
        Self([0., 1., 2., 3., 4., 5., 6., 7., 8., 9., 10., 11., 12., 13., 14., 15.]);

    /// One in the first `count` lanes, and zero in the rest.
    #[inline(always)]
    pub(crate) fn first<L: Lanes>(count: usize) -> L {
        (L::splat(count as f32) - L::load(&Self::INDICES)).max(L::splat(0.0)).min(L::splat(1.0))
    }
}

impl Deref for LaneArray {
    type Target = [f32; LANES];

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl DerefMut for LaneArray {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}
