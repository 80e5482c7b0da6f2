//! [`Bytes`] with AVX2. The AVX-512 kernel uses it too.

use std::arch::asm;
use std::arch::x86_64::*;
use std::mem::transmute;

use super::{Bytes, Span, span};
use crate::kernels::Kernel;
use crate::kernels::simd::{Instructions, SPAN};

/// *The `Avx2` contract:* there is a value only where the processor has AVX2. No method asks for anything else.
#[derive(Clone, Copy)]
pub struct Avx2(());

impl Avx2 {
    pub fn of(kernel: &Kernel) -> Option<Self> {
        matches!(kernel.instructions(), Instructions::Avx2).then_some(Self(()))
    }

    #[inline(always)]
    fn load(self, bytes: &Span) -> __m256i {
        // SAFETY: the `Avx2` contract, and a span fills a vector.
        unsafe { _mm256_loadu_si256(bytes.as_ptr().cast()) }
    }

    /// The top bit of each byte. The compiler is kept from knowing where it came from, or it would take a mask that lives
    /// across a branch for 32 values, and move them one by one.
    #[inline(always)]
    fn mask(self, bytes: __m256i) -> u32 {
        // SAFETY: the `Avx2` contract, and the assembly is a comment.
        unsafe {
            let mut mask = _mm256_movemask_epi8(bytes) as u32;
            asm!("/* {0:e} */", inout(reg) mask, options(pure, nomem, nostack, preserves_flags));
            mask
        }
    }

    /// All ones in the first `len` bytes, which are at most a span.
    #[inline(always)]
    fn first(self, len: usize) -> __m256i {
        static EDGE: [[u8; SPAN]; 3] = [[0xff; SPAN], [0; SPAN], [0; SPAN]];
        self.load(span(EDGE.as_flattened(), SPAN.wrapping_sub(len) % (2 * SPAN)))
    }

    /// The two numbers of eight digits in each half, in its lowest 64 bits.
    #[inline(always)]
    fn eights(self, digits: __m256i) -> __m256i {
        // SAFETY: the `Avx2` contract.
        unsafe {
            let twos = _mm256_maddubs_epi16(digits, _mm256_set1_epi16(1 << 8 | 10));
            let fours = _mm256_madd_epi16(twos, _mm256_set1_epi32(1 << 16 | 100));
            _mm256_madd_epi16(_mm256_packus_epi32(fours, fours), _mm256_set1_epi32(1 << 16 | 10_000))
        }
    }
}

/// The number of 16 digits whose first eight are the low half of `eights`.
#[inline(always)]
fn sixteen(eights: i64) -> u64 {
    u64::from(eights as u32) * 100_000_000 + (eights as u64 >> 32)
}

impl Bytes for Avx2 {
    #[inline(always)]
    fn prefetch<T>(self, place: *const T) {
        // SAFETY: a prefetch may name any address.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(place.cast()) }
    }

    #[inline(always)]
    fn any<const N: usize>(self, bytes: &Span, set: [u8; N]) -> u32 {
        // SAFETY: the `Avx2` contract.
        unsafe {
            let mut any = _mm256_setzero_si256();
            for byte in set {
                any = _mm256_or_si256(any, _mm256_cmpeq_epi8(self.load(bytes), _mm256_set1_epi8(byte as i8)));
            }
            self.mask(any)
        }
    }

    #[inline(always)]
    fn letters(self, bytes: &Span) -> u32 {
        // SAFETY: the `Avx2` contract.
        unsafe {
            let lower = _mm256_or_si256(self.load(bytes), _mm256_set1_epi8(0x20));
            // That moves `z` to the greatest signed byte.
            let moved = _mm256_add_epi8(lower, _mm256_set1_epi8(i8::MAX - b'z' as i8));
            self.mask(_mm256_or_si256(lower, _mm256_cmpgt_epi8(moved, _mm256_set1_epi8(i8::MAX - 26))))
        }
    }

    #[inline(always)]
    fn within(self, bytes: &Span, low: u8, high: u8) -> u32 {
        // SAFETY: the `Avx2` contract.
        unsafe {
            let above = _mm256_sub_epi8(self.load(bytes), _mm256_set1_epi8(low as i8));
            let capped = _mm256_min_epu8(above, _mm256_set1_epi8((high - low) as i8));
            self.mask(_mm256_cmpeq_epi8(above, capped))
        }
    }

    #[inline(always)]
    fn differing(self, a: &Span, b: &Span) -> u32 {
        // SAFETY: the `Avx2` contract.
        unsafe { !self.mask(_mm256_cmpeq_epi8(self.load(a), self.load(b))) }
    }

    #[inline(always)]
    fn decimal(self, whole: &Span, fraction: &Span, from: usize, point: usize, to: usize) -> u64 {
        // SAFETY: the `Avx2` contract.
        unsafe {
            let joined = _mm256_blendv_epi8(self.load(fraction), self.load(whole), self.first(point));
            let kept = _mm256_andnot_si256(self.first(from), _mm256_and_si256(self.first(to), _mm256_set1_epi8(15)));
            let eights = self.eights(_mm256_and_si256(joined, kept));
            let top = (_mm256_extract_epi32::<1>(eights) as u64).wrapping_mul(10u64.pow(16));
            top.wrapping_add(sixteen(_mm256_extract_epi64::<2>(eights)))
        }
    }

    #[inline(always)]
    fn gather_digits(self, bytes: &Span, places: &Span) -> u64 {
        // SAFETY: the `Avx2` contract.
        unsafe {
            let halves =
                _mm256_shuffle_epi8(_mm256_and_si256(self.load(bytes), _mm256_set1_epi8(15)), self.load(places));
            let digits = _mm256_or_si256(halves, _mm256_permute2x128_si256::<1>(halves, halves));
            sixteen(_mm256_extract_epi64::<0>(self.eights(digits)))
        }
    }

    #[inline(always)]
    fn scatter_digits(self, digits: &[u8; 16], places: &Span, around: &Span) -> Span {
        // SAFETY: the `Avx2` contract, and vectors are plain bytes.
        unsafe {
            let digits = _mm256_broadcastsi128_si256(transmute::<[u8; 16], __m128i>(*digits));
            transmute(_mm256_or_si256(_mm256_shuffle_epi8(digits, self.load(places)), self.load(around)))
        }
    }

    #[inline(always)]
    fn digits(self, numbers: &[u32; 4]) -> Span {
        // SAFETY: the `Avx2` contract, and vectors are plain bytes.
        unsafe {
            // Each step halves the groups. The products are divisions by 10,000, by 100 and by 10.
            let eights = _mm256_cvtepu32_epi64(transmute::<[u32; 4], __m128i>(*numbers));
            let high = _mm256_srli_epi64::<40>(_mm256_mul_epu32(eights, _mm256_set1_epi64x(109_951_163)));
            let low = _mm256_sub_epi32(eights, _mm256_mul_epu32(high, _mm256_set1_epi64x(10_000)));
            let fours = _mm256_or_si256(high, _mm256_slli_epi64::<32>(low));
            let high = _mm256_srli_epi16::<3>(_mm256_mulhi_epu16(fours, _mm256_set1_epi16(5243)));
            let low = _mm256_sub_epi16(fours, _mm256_mullo_epi16(high, _mm256_set1_epi16(100)));
            let twos = _mm256_or_si256(high, _mm256_slli_epi32::<16>(low));
            let high = _mm256_mulhi_epu16(twos, _mm256_set1_epi16(6554));
            let low = _mm256_sub_epi16(twos, _mm256_mullo_epi16(high, _mm256_set1_epi16(10)));
            let ones = _mm256_or_si256(high, _mm256_slli_epi16::<8>(low));
            transmute(_mm256_or_si256(ones, _mm256_set1_epi8(b'0' as i8)))
        }
    }
}
