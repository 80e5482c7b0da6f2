//! The numeric primitives, compiled for AVX2.

use std::arch::x86_64::*;

use super::lanes::{SideBySide, by_word, methods};
use super::rows::WEIGHT_BITS;
use super::{Lanes, Primitives, Serial, Sweep, running_sum};

pub const PRIMITIVES: Primitives = Primitives { running_sum, sweep, serial };

#[target_feature(enable = "avx2")]
unsafe fn running_sum(differences: &[u8], len: usize, lanes: Lanes, out: &mut [u8]) {
    // SAFETY: the contracts are the same.
    unsafe { running_sum::running_sum::<__m128i>(differences, len, lanes, out) }
}

#[target_feature(enable = "avx2")]
fn sweep(sweep: Sweep) {
    sweep.run();
}

#[target_feature(enable = "avx2")]
unsafe fn serial(serial: Serial) {
    // SAFETY: the contracts are the same.
    unsafe { serial.run_in_lanes::<__m256i>() }
}

impl SideBySide for __m256i {
    const PARTS: usize = 2;

    methods! {
        fn load(from: *const u8) -> Self {
            _mm256_loadu_si256(from.cast())
        }

        fn store(self, to: *mut u8) {
            _mm256_storeu_si256(to.cast(), self)
        }

        fn gather(from: impl Fn(usize) -> *const u8) -> Self {
            _mm256_loadu2_m128i(from(1).cast(), from(0).cast())
        }

        fn store_part(self, part: usize, to: *mut u8) {
            let bytes = if part == 0 { _mm256_castsi256_si128(self) } else { _mm256_extracti128_si256::<1>(self) };
            _mm_storeu_si128(to.cast(), bytes)
        }

        fn add<WORD>(self, other: Self) -> Self {
            by_word!(WORD, _mm256_add_epi8(self, other), _mm256_add_epi16(self, other), _mm256_add_epi32(self, other))
        }

        fn subtract<WORD>(self, other: Self) -> Self {
            by_word!(WORD, _mm256_sub_epi8(self, other), _mm256_sub_epi16(self, other), _mm256_sub_epi32(self, other))
        }

        fn least<WORD>(self, other: Self) -> Self {
            by_word!(WORD, _mm256_min_epi8(self, other), _mm256_min_epi16(self, other), _mm256_min_epi32(self, other))
        }

        fn greatest<WORD>(self, other: Self) -> Self {
            by_word!(WORD, _mm256_max_epi8(self, other), _mm256_max_epi16(self, other), _mm256_max_epi32(self, other))
        }

        fn and(self, other: Self) -> Self {
            _mm256_and_si256(self, other)
        }

        fn zip<WORD>(self, other: Self) -> [Self; 2] {
            by_word!(
                WORD,
                [_mm256_unpacklo_epi8(self, other), _mm256_unpackhi_epi8(self, other)],
                [_mm256_unpacklo_epi16(self, other), _mm256_unpackhi_epi16(self, other)],
                [_mm256_unpacklo_epi32(self, other), _mm256_unpackhi_epi32(self, other)]
            )
        }

        fn after<WORD>(self, before: *const u8) -> Self {
            let before = _mm256_castsi128_si256(_mm_loadu_si128(before.cast()));
            let before = _mm256_inserti128_si256::<1>(before, _mm256_castsi256_si128(self));
            by_word!(
                WORD,
                _mm256_alignr_epi8::<15>(self, before),
                _mm256_alignr_epi8::<14>(self, before),
                _mm256_alignr_epi8::<12>(self, before)
            )
        }

        fn weighted<WORD>(slopes: [Self; 3], weights: [i8; 3]) -> Self {
            // Narrow words are summed in lanes of twice their size, the even ones apart from the odd ones.
            const BITS: i32 = WEIGHT_BITS as i32;
            const HALF: i32 = 1 << (BITS - 1);
            let half = if WORD == 1 { _mm256_set1_epi16(HALF as i16) } else { _mm256_set1_epi32(HALF) };
            let (mut even, mut odd) = (half, half);
            for index in [1, 2, 0] {
                let (slope, weight) = (slopes[index], i32::from(weights[index]));
                if WORD == 1 {
                    let weight = _mm256_set1_epi16(weight as i16);
                    let low = _mm256_srai_epi16::<8>(_mm256_slli_epi16::<8>(slope));
                    even = _mm256_add_epi16(even, _mm256_mullo_epi16(low, weight));
                    odd = _mm256_add_epi16(odd, _mm256_mullo_epi16(_mm256_srai_epi16::<8>(slope), weight));
                } else if WORD == 2 {
                    even = _mm256_add_epi32(even, _mm256_madd_epi16(slope, _mm256_set1_epi32(weight & 0xffff)));
                    odd = _mm256_add_epi32(odd, _mm256_madd_epi16(slope, _mm256_set1_epi32(weight << 16)));
                } else {
                    even = _mm256_add_epi32(even, _mm256_mullo_epi32(slope, _mm256_set1_epi32(weight)));
                }
            }
            by_word!(
                WORD,
                _mm256_blendv_epi8(
                    _mm256_slli_epi16::<{ 8 - BITS }>(odd),
                    _mm256_srai_epi16::<BITS>(even),
                    _mm256_set1_epi16(0xff)
                ),
                _mm256_blend_epi16::<0x55>(_mm256_slli_epi32::<{ 16 - BITS }>(odd), _mm256_srai_epi32::<BITS>(even)),
                _mm256_srai_epi32::<BITS>(even)
            )
        }

        fn multiply_pairs(self, other: Self) -> Self {
            _mm256_madd_epi16(self, other)
        }

        fn shift_right(self, bits: u32) -> Self {
            _mm256_sra_epi32(self, _mm_cvtsi32_si128(bits as i32))
        }

        fn narrow(halves: [Self; 2]) -> Self {
            _mm256_packs_epi32(halves[0], halves[1])
        }
    }
}
