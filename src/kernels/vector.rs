//! The few operations on a vector over which a primitive can be written once for all processors.

#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
use std::arch::aarch64::*;
#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;

/// In a shuffle, this place selects zero.
pub const ZERO: u8 = 0xff;

/// What a kernel supplies.
///
/// # Safety
/// *The `Vector` contract:* the processor has the instructions of this type, and each pointer is valid for `LEN` bytes.
pub trait Vector: Copy {
    /// Its bytes, at most [`STEP`](super::STEP).
    const LEN: usize;
    /// Reads `LEN` bytes.
    unsafe fn load(from: *const u8) -> Self;
    /// Writes `LEN` bytes.
    unsafe fn store(self, to: *mut u8);
    /// The bytes of `self` at `places`, and zero for [`ZERO`].
    unsafe fn shuffle(self, places: Self) -> Self;
    /// Adds words of `WORD` bytes.
    unsafe fn add<const WORD: usize>(self, other: Self) -> Self;
}

#[cfg(target_arch = "x86_64")]
impl Vector for __m128i {
    const LEN: usize = 16;

    #[inline(always)]
    unsafe fn load(from: *const u8) -> Self {
        // SAFETY: the `Vector` contract.
        unsafe { _mm_loadu_si128(from.cast()) }
    }

    #[inline(always)]
    unsafe fn store(self, to: *mut u8) {
        // SAFETY: the `Vector` contract.
        unsafe { _mm_storeu_si128(to.cast(), self) }
    }

    #[inline(always)]
    unsafe fn shuffle(self, places: Self) -> Self {
        // SAFETY: the `Vector` contract.
        unsafe { _mm_shuffle_epi8(self, places) }
    }

    #[inline(always)]
    unsafe fn add<const WORD: usize>(self, other: Self) -> Self {
        // SAFETY: the `Vector` contract.
        unsafe {
            match WORD {
                1 => _mm_add_epi8(self, other),
                2 => _mm_add_epi16(self, other),
                4 => _mm_add_epi32(self, other),
                _ => _mm_add_epi64(self, other),
            }
        }
    }
}

#[cfg(target_arch = "x86_64")]
impl Vector for __m512i {
    const LEN: usize = 64;

    #[inline(always)]
    unsafe fn load(from: *const u8) -> Self {
        // SAFETY: the `Vector` contract.
        unsafe { _mm512_loadu_si512(from.cast()) }
    }

    #[inline(always)]
    unsafe fn store(self, to: *mut u8) {
        // SAFETY: the `Vector` contract.
        unsafe { _mm512_storeu_si512(to.cast(), self) }
    }

    #[inline(always)]
    unsafe fn shuffle(self, places: Self) -> Self {
        // SAFETY: the `Vector` contract.
        unsafe { _mm512_permutex2var_epi8(self, places, _mm512_setzero_si512()) }
    }

    #[inline(always)]
    unsafe fn add<const WORD: usize>(self, other: Self) -> Self {
        // SAFETY: the `Vector` contract.
        unsafe {
            match WORD {
                1 => _mm512_add_epi8(self, other),
                2 => _mm512_add_epi16(self, other),
                4 => _mm512_add_epi32(self, other),
                _ => _mm512_add_epi64(self, other),
            }
        }
    }
}

#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
impl Vector for uint8x16_t {
    const LEN: usize = 16;

    #[inline(always)]
    unsafe fn load(from: *const u8) -> Self {
        // SAFETY: the `Vector` contract.
        unsafe { vld1q_u8(from) }
    }

    #[inline(always)]
    unsafe fn store(self, to: *mut u8) {
        // SAFETY: the `Vector` contract.
        unsafe { vst1q_u8(to, self) }
    }

    #[inline(always)]
    unsafe fn shuffle(self, places: Self) -> Self {
        // SAFETY: the `Vector` contract.
        unsafe { vqtbl1q_u8(self, places) }
    }

    #[inline(always)]
    unsafe fn add<const WORD: usize>(self, other: Self) -> Self {
        // SAFETY: the `Vector` contract.
        unsafe {
            match WORD {
                1 => vaddq_u8(self, other),
                2 => vreinterpretq_u8_u16(vaddq_u16(vreinterpretq_u16_u8(self), vreinterpretq_u16_u8(other))),
                4 => vreinterpretq_u8_u32(vaddq_u32(vreinterpretq_u32_u8(self), vreinterpretq_u32_u8(other))),
                _ => vreinterpretq_u8_u64(vaddq_u64(vreinterpretq_u64_u8(self), vreinterpretq_u64_u8(other))),
            }
        }
    }
}
