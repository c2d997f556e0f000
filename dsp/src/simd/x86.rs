//! Lanes for AVX2 with FMA, and for AVX-512.
//!
//! Both types are private, and named only by the two `run` functions. That is the proof, in every
//! method below, that the processor has the instruction.

use std::arch::x86_64::*;
use std::ops::{Add, Mul, Sub};

use super::{Kernel, LANES, Lanes};

pub(super) fn has_avx2() -> bool {
    is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")
}

pub(super) fn has_avx512() -> bool {
    has_avx2() && is_x86_feature_detected!("avx512f")
}

#[target_feature(enable = "avx2,fma")]
pub(super) fn run_avx2<K: Kernel>(kernel: K) -> K::Output {
    kernel.run::<Avx2>()
}

#[target_feature(enable = "avx2,fma,avx512f")]
pub(super) fn run_avx512<K: Kernel>(kernel: K) -> K::Output {
    kernel.run::<Avx512>()
}

#[derive(Clone, Copy)]
struct Avx2(__m256, __m256);

#[derive(Clone, Copy)]
struct Avx512(__m512);

/// Defines a method that applies one intrinsic to each register of its operands.
macro_rules! lanewise {
    ($name:ident($($operand:ident),*) = $intrinsic:ident on both halves) => {
        #[inline(always)]
        fn $name(self, $($operand: Self),*) -> Self {
            // SAFETY: the processor has the instruction; see the module's note.
            unsafe { Self($intrinsic(self.0, $($operand.0),*), $intrinsic(self.1, $($operand.1),*)) }
        }
    };
    ($name:ident($($operand:ident),*) = $intrinsic:ident) => {
        #[inline(always)]
        fn $name(self, $($operand: Self),*) -> Self {
            // SAFETY: the processor has the instruction; see the module's note.
            unsafe { Self($intrinsic(self.0, $($operand.0),*)) }
        }
    };
}

macro_rules! operator {
    ($operator:ident, $name:ident, $avx2:ident, $avx512:ident) => {
        impl $operator for Avx2 {
            type Output = Self;
            lanewise!($name(other) = $avx2 on both halves);
        }

        impl $operator for Avx512 {
            type Output = Self;
            lanewise!($name(other) = $avx512);
        }
    };
}

operator!(Add, add, _mm256_add_ps, _mm512_add_ps);
operator!(Sub, sub, _mm256_sub_ps, _mm512_sub_ps);
operator!(Mul, mul, _mm256_mul_ps, _mm512_mul_ps);

impl Lanes for Avx2 {
    const REGISTERS: usize = 8;

    #[inline(always)]
    fn splat(value: f32) -> Self {
        // SAFETY: the processor has the instruction.
        unsafe { Self(_mm256_set1_ps(value), _mm256_set1_ps(value)) }
    }

    #[inline(always)]
    fn load(from: &[f32; LANES]) -> Self {
        // SAFETY: the processor has the instruction, and each half reads eight of the sixteen.
        unsafe { Self(_mm256_loadu_ps(from.as_ptr()), _mm256_loadu_ps(from[8..].as_ptr())) }
    }

    #[inline(always)]
    fn store(self, to: &mut [f32; LANES]) {
        // SAFETY: the processor has the instruction, and each half writes eight of the sixteen.
        unsafe {
            _mm256_storeu_ps(to.as_mut_ptr(), self.0);
            _mm256_storeu_ps(to[8..].as_mut_ptr(), self.1);
        }
    }

    lanewise!(mul_add(factor, addend) = _mm256_fmadd_ps on both halves);
    lanewise!(max(other) = _mm256_max_ps on both halves);
    lanewise!(min(other) = _mm256_min_ps on both halves);
}

impl Lanes for Avx512 {
    const REGISTERS: usize = 32;

    #[inline(always)]
    fn splat(value: f32) -> Self {
        // SAFETY: the processor has the instruction.
        unsafe { Self(_mm512_set1_ps(value)) }
    }

    #[inline(always)]
    fn load(from: &[f32; LANES]) -> Self {
        // SAFETY: the processor has the instruction, which reads sixteen floats at any alignment.
        unsafe { Self(_mm512_loadu_ps(from.as_ptr())) }
    }

    #[inline(always)]
    fn store(self, to: &mut [f32; LANES]) {
        // SAFETY: the processor has the instruction, which writes sixteen floats at any alignment.
        unsafe { _mm512_storeu_ps(to.as_mut_ptr(), self.0) }
    }

    lanewise!(mul_add(factor, addend) = _mm512_fmadd_ps);
    lanewise!(max(other) = _mm512_max_ps);
    lanewise!(min(other) = _mm512_min_ps);
}
