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

#[inline(always)]
pub(super) fn prefetch_address(address: *const i8) {
    // SAFETY: every x86-64 has the instruction, which is only a hint and faults at no address.
    unsafe { _mm_prefetch::<_MM_HINT_T0>(address) }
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

/// Defines a function that transposes each 128 bits of four registers as a square of its own.
macro_rules! transpose_fours {
    ($name:ident($register:ty) = $low:ident, $high:ident, $shuffle:ident) => {
        #[inline(always)]
        fn $name([a, b, c, d]: [$register; 4]) -> [$register; 4] {
            // SAFETY: called only by the lanes that are made of such registers.
            unsafe {
                let (ab_low, ab_high) = ($low(a, b), $high(a, b));
                let (cd_low, cd_high) = ($low(c, d), $high(c, d));
                [
                    $shuffle::<0x44>(ab_low, cd_low),
                    $shuffle::<0xEE>(ab_low, cd_low),
                    $shuffle::<0x44>(ab_high, cd_high),
                    $shuffle::<0xEE>(ab_high, cd_high),
                ]
            }
        }
    };
}

transpose_fours!(
    transpose_fours_256(__m256) = _mm256_unpacklo_ps,
    _mm256_unpackhi_ps,
    _mm256_shuffle_ps
);
transpose_fours!(
    transpose_fours_512(__m512) = _mm512_unpacklo_ps,
    _mm512_unpackhi_ps,
    _mm512_shuffle_ps
);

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

    #[inline(always)]
    fn abs(self) -> Self {
        let sign = Self::splat(-0.0).0;
        // SAFETY: the processor has the instruction.
        unsafe { Self(_mm256_andnot_ps(sign, self.0), _mm256_andnot_ps(sign, self.1)) }
    }

    #[inline(always)]
    fn within(self, limit: Self) -> Self {
        let size = self.abs();
        // SAFETY: the processor has the instructions.
        unsafe {
            Self(
                _mm256_and_ps(self.0, _mm256_cmp_ps::<_CMP_LE_OQ>(size.0, limit.0)),
                _mm256_and_ps(self.1, _mm256_cmp_ps::<_CMP_LE_OQ>(size.1, limit.1)),
            )
        }
    }

    #[inline(always)]
    fn transpose(rows: [Self; LANES]) -> [Self; LANES] {
        let mut columns = rows;
        let mut fours = [[rows[0].0; 4]; 8];
        for (fours, [a, b, c, d]) in fours.chunks_exact_mut(2).zip(rows.as_chunks().0) {
            fours[0] = transpose_fours_256([a.0, b.0, c.0, d.0]);
            fours[1] = transpose_fours_256([a.1, b.1, c.1, d.1]);
        }
        for half in 0..2 {
            for column in 0..4 {
                let (a, b) = (fours[half][column], fours[half + 2][column]);
                let (c, d) = (fours[half + 4][column], fours[half + 6][column]);
                // SAFETY: the processor has the instruction.
                unsafe {
                    columns[8 * half + column] = Self(
                        _mm256_permute2f128_ps::<0x20>(a, b),
                        _mm256_permute2f128_ps::<0x20>(c, d),
                    );
                    columns[8 * half + column + 4] = Self(
                        _mm256_permute2f128_ps::<0x31>(a, b),
                        _mm256_permute2f128_ps::<0x31>(c, d),
                    );
                }
            }
        }
        columns
    }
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
    lanewise!(abs() = _mm512_abs_ps);

    #[inline(always)]
    fn within(self, limit: Self) -> Self {
        // SAFETY: the processor has the instructions.
        unsafe {
            let inside = _mm512_cmp_ps_mask::<_CMP_LE_OQ>(self.abs().0, limit.0);
            Self(_mm512_maskz_mov_ps(inside, self.0))
        }
    }

    #[inline(always)]
    fn transpose(rows: [Self; LANES]) -> [Self; LANES] {
        let mut columns = rows;
        let mut fours = [[rows[0].0; 4]; 4];
        for (fours, [a, b, c, d]) in fours.iter_mut().zip(rows.as_chunks().0) {
            *fours = transpose_fours_512([a.0, b.0, c.0, d.0]);
        }
        let [a, b, c, d] = fours;
        for column in 0..4 {
            // SAFETY: the processor has the instruction.
            unsafe {
                let ab_even = _mm512_shuffle_f32x4::<0x88>(a[column], b[column]);
                let ab_odd = _mm512_shuffle_f32x4::<0xDD>(a[column], b[column]);
                let cd_even = _mm512_shuffle_f32x4::<0x88>(c[column], d[column]);
                let cd_odd = _mm512_shuffle_f32x4::<0xDD>(c[column], d[column]);
                columns[column] = Self(_mm512_shuffle_f32x4::<0x88>(ab_even, cd_even));
                columns[column + 4] = Self(_mm512_shuffle_f32x4::<0x88>(ab_odd, cd_odd));
                columns[column + 8] = Self(_mm512_shuffle_f32x4::<0xDD>(ab_even, cd_even));
                columns[column + 12] = Self(_mm512_shuffle_f32x4::<0xDD>(ab_odd, cd_odd));
            }
        }
        columns
    }
}
