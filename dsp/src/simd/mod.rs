//! One source for each kernel, compiled for each instruction set and chosen at run time.
//!
//! A kernel is written over [`Lanes`]. The types behind that trait are private and reached only
//! through [`InstructionSet::run`], so their instructions run only on a processor that has them.
#![allow(unsafe_code, reason = "processor intrinsics")]

mod denormals;
mod lane_array;
mod portable;
#[cfg(target_arch = "x86_64")]
mod x86;

use std::ops::{Add, Mul, Sub};

pub use denormals::without_denormals;
pub(crate) use lane_array::LaneArray;

/// Samples in one vector, on every instruction set.
pub(crate) const LANES: usize = 16;

/// Sixteen samples, in one register or in several.
pub(crate) trait Lanes:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self>
{
    /// How many such vectors the processor's registers hold.
    const REGISTERS: usize;

    /// How many of a run's `vectors` to sum in one pass: a power of two, in at most half of the
    /// registers. More would spill.
    #[inline(always)]
    fn sums_for(vectors: usize) -> usize {
        vectors.next_power_of_two().min(Self::REGISTERS / 2)
    }

    fn splat(value: f32) -> Self;
    fn load(from: &[f32; LANES]) -> Self;
    fn store(self, to: &mut [f32; LANES]);
    /// `self × factor + addend`, fused where the processor can.
    fn mul_add(self, factor: Self, addend: Self) -> Self;
    fn max(self, other: Self) -> Self;
    fn min(self, other: Self) -> Self;
    fn abs(self) -> Self;
    /// Puts zero in place of whatever is not a number or lies beyond `±limit`.
    fn within(self, limit: Self) -> Self;
    /// Lane `j` of vector `i` becomes lane `i` of vector `j`.
    fn transpose(rows: [Self; LANES]) -> [Self; LANES];
}

/// Work to be compiled once per instruction set.
///
/// `run`, and all that it calls with `L`, must be `#[inline(always)]`: code that is not inlined,
/// closures included, is compiled without the wider instructions and runs many times slower.
pub(crate) trait Kernel {
    type Output;

    fn run<L: Lanes>(self) -> Self::Output;
}

/// Asks for the cache line of `samples[index]`, which may be out of range. A processor can follow
/// a few streams through memory by itself, but not a hundred.
#[inline(always)]
pub(crate) fn prefetch<T>(samples: &[T], index: usize) {
    prefetch_address(samples.as_ptr().wrapping_add(index).cast());
}

/// Asks for the cache lines of `value`.
#[inline(always)]
pub(crate) fn prefetch_whole<T>(value: &T) {
    for offset in (0..size_of::<T>()).step_by(size_of::<LaneArray>()) {
        prefetch_address(std::ptr::from_ref(value).wrapping_byte_add(offset).cast());
    }
}

#[cfg(target_arch = "x86_64")]
use x86::prefetch_address;

#[cfg(not(target_arch = "x86_64"))]
fn prefetch_address(_: *const i8) {}

/// A set of vector instructions that this processor is known to have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InstructionSet(Set);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Set {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

impl InstructionSet {
    /// Every set that this processor can run, slowest first.
    pub fn available() -> impl Iterator<Item = Self> {
        let sets = [
            (Set::Portable, true),
            #[cfg(target_arch = "x86_64")]
            (Set::Avx2, x86::has_avx2()),
            #[cfg(target_arch = "x86_64")]
            (Set::Avx512, x86::has_avx512()),
        ];
        sets.into_iter().filter_map(|(set, present)| present.then_some(Self(set)))
    }

    /// The fastest set that this processor can run.
    pub fn best() -> Self {
        Self::available().last().unwrap_or(Self(Set::Portable))
    }

    #[inline]
    pub(crate) fn run<K: Kernel>(self, kernel: K) -> K::Output {
        match self.0 {
            Set::Portable => kernel.run::<portable::Portable>(),
            // SAFETY: `available` makes this value only after detecting AVX2 and FMA.
            #[cfg(target_arch = "x86_64")]
            Set::Avx2 => unsafe { x86::run_avx2(kernel) },
            // SAFETY: `available` makes this value only after detecting AVX-512.
            #[cfg(target_arch = "x86_64")]
            Set::Avx512 => unsafe { x86::run_avx512(kernel) },
        }
    }
}

impl std::fmt::Display for InstructionSet {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(match self.0 {
            Set::Portable => "portable",
            #[cfg(target_arch = "x86_64")]
            Set::Avx2 => "AVX2+FMA",
            #[cfg(target_arch = "x86_64")]
            Set::Avx512 => "AVX-512",
        })
    }
}
