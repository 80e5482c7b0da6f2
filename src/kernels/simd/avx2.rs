//! [`Simd`] with AVX2 and the bit instructions that came with it. The AVX-512 kernel uses these too.

use std::arch::x86_64::*;

use super::{OVERLAPPING, PLACES_IN_PERIOD, SPAN, Simd};

pub type Vector = __m256i;

pub fn runs_here() -> bool {
    is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("lzcnt")
        && is_x86_feature_detected!("popcnt")
}

#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
pub fn compiled<R>(loops: impl FnOnce() -> R) -> R {
    loops()
}

/// The bytes at these `places` among the 16 at `from`.
#[inline(always)]
unsafe fn shuffled(from: *const u8, places: &[u8; SPAN]) -> __m256i {
    // SAFETY: the `Simd` contract.
    unsafe {
        let bytes = _mm256_broadcastsi128_si256(_mm_loadu_si128(from.cast()));
        _mm256_shuffle_epi8(bytes, _mm256_loadu_si256(places.as_ptr().cast()))
    }
}

impl Simd for __m256i {
    #[inline(always)]
    unsafe fn differing(a: *const u8, b: *const u8) -> u32 {
        // SAFETY: the `Simd` contract.
        unsafe {
            !_mm256_movemask_epi8(_mm256_cmpeq_epi8(_mm256_loadu_si256(a.cast()), _mm256_loadu_si256(b.cast()))) as u32
        }
    }

    #[inline(always)]
    unsafe fn repeat(from: *const u8, period: usize) -> [u8; SPAN] {
        // SAFETY: the `Simd` contract.
        unsafe { std::mem::transmute(shuffled(from, &PLACES_IN_PERIOD[period])) }
    }

    #[inline(always)]
    unsafe fn overlapping(from: *const u8, skip: usize) -> Self {
        // SAFETY: the `Simd` contract.
        unsafe { shuffled(from, &OVERLAPPING[skip]) }
    }

    #[inline(always)]
    unsafe fn gather(mut number: impl FnMut(usize) -> u32) -> Self {
        // SAFETY: the `Simd` contract.
        unsafe {
            macro_rules! half {
                ($first:literal) => {{
                    let half = _mm_cvtsi32_si128(number($first) as i32);
                    let half = _mm_insert_epi32::<1>(half, number($first + 1) as i32);
                    let half = _mm_insert_epi32::<2>(half, number($first + 2) as i32);
                    _mm_insert_epi32::<3>(half, number($first + 3) as i32)
                }};
            }
            _mm256_setr_m128i(half!(0), half!(4))
        }
    }

    #[inline(always)]
    unsafe fn load(from: *const u32) -> Self {
        // SAFETY: the `Simd` contract.
        unsafe { _mm256_loadu_si256(from.cast()) }
    }

    #[inline(always)]
    unsafe fn store(self, to: *mut u32) {
        // SAFETY: the `Simd` contract.
        unsafe { _mm256_storeu_si256(to.cast(), self) }
    }

    #[inline(always)]
    unsafe fn splat(number: u32) -> Self {
        // SAFETY: the `Simd` contract.
        unsafe { _mm256_set1_epi32(number as i32) }
    }

    #[inline(always)]
    unsafe fn add(self, other: Self) -> Self {
        // SAFETY: the `Simd` contract.
        unsafe { _mm256_add_epi32(self, other) }
    }

    #[inline(always)]
    unsafe fn sub(self, other: Self) -> Self {
        // SAFETY: the `Simd` contract.
        unsafe { _mm256_sub_epi32(self, other) }
    }

    #[inline(always)]
    unsafe fn mul(self, other: Self) -> Self {
        // SAFETY: the `Simd` contract.
        unsafe { _mm256_mullo_epi32(self, other) }
    }

    #[inline(always)]
    unsafe fn least(self, other: Self) -> Self {
        // SAFETY: the `Simd` contract.
        unsafe { _mm256_min_epu32(self, other) }
    }

    #[inline(always)]
    unsafe fn shift_left(self, bits: u32) -> Self {
        // SAFETY: the `Simd` contract.
        unsafe { _mm256_sllv_epi32(self, Self::splat(bits)) }
    }

    #[inline(always)]
    unsafe fn shift_right(self, bits: u32) -> Self {
        // SAFETY: the `Simd` contract.
        unsafe { _mm256_srlv_epi32(self, Self::splat(bits)) }
    }

    #[inline(always)]
    unsafe fn zero_above(self, limit: Self) -> (Self, u8) {
        // SAFETY: the `Simd` contract.
        unsafe {
            let kept = _mm256_and_si256(self, _mm256_cmpeq_epi32(self, _mm256_min_epu32(self, limit)));
            let zeros = _mm256_cmpeq_epi32(kept, _mm256_setzero_si256());
            (kept, !_mm256_movemask_ps(_mm256_castsi256_ps(zeros)) as u8)
        }
    }
}
