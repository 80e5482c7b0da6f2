//! [`Simd`] with NEON.

use std::arch::aarch64::*;

use super::{OVERLAPPING, PLACES_IN_PERIOD, SPAN, Simd};

pub type Vector = [uint32x4_t; 2];

/// The bytes at these `places` among the 16 at `from`.
#[inline(always)]
unsafe fn shuffled(from: *const u8, places: &[u8; SPAN]) -> Vector {
    // SAFETY: the `Simd` contract.
    unsafe { [0, 16].map(|at| vreinterpretq_u32_u8(vqtbl1q_u8(vld1q_u8(from), vld1q_u8(places[at..].as_ptr())))) }
}

impl Simd for Vector {
    #[inline(always)]
    unsafe fn differing(a: *const u8, b: *const u8) -> u32 {
        // SAFETY: the `Simd` contract.
        unsafe {
            const BITS: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128];
            let half =
                |at: usize| vbicq_u8(vld1q_u8(BITS.as_ptr()), vceqq_u8(vld1q_u8(a.add(at)), vld1q_u8(b.add(at))));
            let pairs = vpaddq_u8(half(0), half(16));
            let fours = vpaddq_u8(pairs, pairs);
            vgetq_lane_u32::<0>(vreinterpretq_u32_u8(vpaddq_u8(fours, fours)))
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
    unsafe fn gather(number: impl FnMut(usize) -> u32) -> Self {
        // SAFETY: the array has all lanes.
        unsafe { Self::load(std::array::from_fn::<u32, 8, _>(number).as_ptr()) }
    }

    #[inline(always)]
    unsafe fn load(from: *const u32) -> Self {
        // SAFETY: the `Simd` contract.
        unsafe { [vld1q_u32(from), vld1q_u32(from.add(4))] }
    }

    #[inline(always)]
    unsafe fn store(self, to: *mut u32) {
        // SAFETY: the `Simd` contract.
        unsafe {
            vst1q_u32(to, self[0]);
            vst1q_u32(to.add(4), self[1]);
        }
    }

    #[inline(always)]
    unsafe fn splat(number: u32) -> Self {
        // SAFETY: the `Simd` contract.
        unsafe { [vdupq_n_u32(number); 2] }
    }

    #[inline(always)]
    unsafe fn add(self, other: Self) -> Self {
        // SAFETY: the `Simd` contract.
        unsafe { [vaddq_u32(self[0], other[0]), vaddq_u32(self[1], other[1])] }
    }

    #[inline(always)]
    unsafe fn sub(self, other: Self) -> Self {
        // SAFETY: the `Simd` contract.
        unsafe { [vsubq_u32(self[0], other[0]), vsubq_u32(self[1], other[1])] }
    }

    #[inline(always)]
    unsafe fn mul(self, other: Self) -> Self {
        // SAFETY: the `Simd` contract.
        unsafe { [vmulq_u32(self[0], other[0]), vmulq_u32(self[1], other[1])] }
    }

    #[inline(always)]
    unsafe fn least(self, other: Self) -> Self {
        // SAFETY: the `Simd` contract.
        unsafe { [vminq_u32(self[0], other[0]), vminq_u32(self[1], other[1])] }
    }

    #[inline(always)]
    unsafe fn shift_left(self, bits: u32) -> Self {
        // SAFETY: the `Simd` contract.
        unsafe { self.map(|half| vshlq_u32(half, vdupq_n_s32(bits as i32))) }
    }

    #[inline(always)]
    unsafe fn shift_right(self, bits: u32) -> Self {
        // SAFETY: the `Simd` contract.
        unsafe { self.map(|half| vshlq_u32(half, vdupq_n_s32(-(bits as i32)))) }
    }

    #[inline(always)]
    unsafe fn zero_above(self, limit: Self) -> (Self, u8) {
        // SAFETY: the `Simd` contract.
        unsafe {
            const BITS: [u32; 8] = [1, 2, 4, 8, 16, 32, 64, 128];
            let kept = [0, 1].map(|half| vandq_u32(self[half], vcleq_u32(self[half], limit[half])));
            let bits = |half: usize| vandq_u32(vtstq_u32(kept[half], kept[half]), Self::load(BITS.as_ptr())[half]);
            (kept, vaddvq_u32(vorrq_u32(bits(0), bits(1))) as u8)
        }
    }
}
