//! The numeric primitives for 64-bit ARM. NEON is part of the base instruction set, so plain loops are compiled for it.

use std::arch::aarch64::*;

use super::lanes::{SideBySide, by_word, methods};
use super::rows::WEIGHT_BITS;
use super::running_sum::running_sum;
use super::{Primitives, Serial, portable};

pub const PRIMITIVES: Primitives =
    Primitives { running_sum: running_sum::<uint8x16_t>, serial, ..portable::PRIMITIVES };

unsafe fn serial(serial: Serial) {
    // SAFETY: the contracts are the same.
    unsafe { serial.run_in_lanes::<uint8x16_t>() }
}

/// Applies the first, second or third intrinsic to two vectors of bytes, seen as signed words of 1, 2 or 4 bytes.
macro_rules! on_words {
    ($word:expr, $one:ident, $two:ident, $four:ident, $a:expr, $b:expr) => {
        by_word!(
            $word,
            vreinterpretq_u8_s8($one(vreinterpretq_s8_u8($a), vreinterpretq_s8_u8($b))),
            vreinterpretq_u8_s16($two(vreinterpretq_s16_u8($a), vreinterpretq_s16_u8($b))),
            vreinterpretq_u8_s32($four(vreinterpretq_s32_u8($a), vreinterpretq_s32_u8($b)))
        )
    };
}

impl SideBySide for uint8x16_t {
    const PARTS: usize = 1;

    methods! {
        fn load(from: *const u8) -> Self {
            vld1q_u8(from)
        }

        fn store(self, to: *mut u8) {
            vst1q_u8(to, self)
        }

        fn gather(from: impl Fn(usize) -> *const u8) -> Self {
            vld1q_u8(from(0))
        }

        fn store_part(self, _: usize, to: *mut u8) {
            vst1q_u8(to, self)
        }

        fn add<WORD>(self, other: Self) -> Self {
            on_words!(WORD, vaddq_s8, vaddq_s16, vaddq_s32, self, other)
        }

        fn subtract<WORD>(self, other: Self) -> Self {
            on_words!(WORD, vsubq_s8, vsubq_s16, vsubq_s32, self, other)
        }

        fn least<WORD>(self, other: Self) -> Self {
            on_words!(WORD, vminq_s8, vminq_s16, vminq_s32, self, other)
        }

        fn greatest<WORD>(self, other: Self) -> Self {
            on_words!(WORD, vmaxq_s8, vmaxq_s16, vmaxq_s32, self, other)
        }

        fn and(self, other: Self) -> Self {
            vandq_u8(self, other)
        }

        fn zip<WORD>(self, other: Self) -> [Self; 2] {
            [
                on_words!(WORD, vzip1q_s8, vzip1q_s16, vzip1q_s32, self, other),
                on_words!(WORD, vzip2q_s8, vzip2q_s16, vzip2q_s32, self, other),
            ]
        }

        fn after<WORD>(self, before: *const u8) -> Self {
            let before = vld1q_u8(before);
            by_word!(WORD, vextq_u8::<15>(before, self), vextq_u8::<14>(before, self), vextq_u8::<12>(before, self))
        }

        fn weighted<WORD>(slopes: [Self; 3], weights: [i8; 3]) -> Self {
            const BITS: i32 = WEIGHT_BITS as i32;
            let terms = [1, 2, 0].map(|index| (slopes[index], weights[index]));
            if WORD == 1 {
                let (mut low, mut high) = (vdupq_n_s16(0), vdupq_n_s16(0));
                for (slope, weight) in terms {
                    low = vmlal_s8(low, vget_low_s8(vreinterpretq_s8_u8(slope)), vdup_n_s8(weight));
                    high = vmlal_high_s8(high, vreinterpretq_s8_u8(slope), vdupq_n_s8(weight));
                }
                vreinterpretq_u8_s8(vrshrn_high_n_s16::<BITS>(vrshrn_n_s16::<BITS>(low), high))
            } else if WORD == 2 {
                let (mut low, mut high) = (vdupq_n_s32(0), vdupq_n_s32(0));
                for (slope, weight) in terms {
                    low = vmlal_n_s16(low, vget_low_s16(vreinterpretq_s16_u8(slope)), weight.into());
                    high = vmlal_high_n_s16(high, vreinterpretq_s16_u8(slope), weight.into());
                }
                vreinterpretq_u8_s16(vrshrn_high_n_s32::<BITS>(vrshrn_n_s32::<BITS>(low), high))
            } else {
                // The half is added before the sum wraps, which a rounding shift would not do.
                let mut sum = vdupq_n_s32(1 << (BITS - 1));
                for (slope, weight) in terms {
                    sum = vmlaq_n_s32(sum, vreinterpretq_s32_u8(slope), weight.into());
                }
                vreinterpretq_u8_s32(vshrq_n_s32::<BITS>(sum))
            }
        }

        fn multiply_pairs(self, other: Self) -> Self {
            let (a, b) = (vreinterpretq_s16_u8(self), vreinterpretq_s16_u8(other));
            vreinterpretq_u8_s32(vpaddq_s32(vmull_s16(vget_low_s16(a), vget_low_s16(b)), vmull_high_s16(a, b)))
        }

        fn shift_right(self, bits: u32) -> Self {
            vreinterpretq_u8_s32(vshlq_s32(vreinterpretq_s32_u8(self), vdupq_n_s32(-(bits as i32))))
        }

        fn narrow(halves: [Self; 2]) -> Self {
            let (low, high) = (vreinterpretq_s32_u8(halves[0]), vreinterpretq_s32_u8(halves[1]));
            vreinterpretq_u8_s16(vqmovn_high_s32(vqmovn_s32(low), high))
        }
    }
}
