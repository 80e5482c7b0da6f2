//! The kernel for 64-bit ARM: 16 symbols a step. Each function's contract is that of the `Kernel` method of its name.

use std::arch::aarch64::*;

use super::shuffles::{JOIN_WORDS, MERGE_HIGH, MERGE_LOW, PARTITION_HIGH, PARTITION_LOW, REVERSE, SPREAD_FOURS};
use super::{Bitmap, Group, Left, Primitives, portable, with_bits};
use crate::kernels::vector::Vector;

pub const PRIMITIVES: Primitives = Primitives { map, partition, pack, count_ones: portable::count_ones, merge, unpack };

const LEN: usize = 16;

/// Each byte's bit in its half of a mask.
static MASK_BITS: [u8; LEN] = [1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128];

#[target_feature(enable = "neon")]
fn vector(bytes: &[u8]) -> uint8x16_t {
    // SAFETY: the slice has 16 bytes.
    unsafe { vld1q_u8(bytes[..LEN].as_ptr()) }
}

/// A table of 64 bytes, the most that one lookup reaches.
#[target_feature(enable = "neon")]
fn table(bytes: &[u8]) -> uint8x16x4_t {
    // SAFETY: the slice has 64 bytes.
    unsafe { vld1q_u8_x4(bytes[..64].as_ptr()) }
}

#[target_feature(enable = "neon")]
unsafe fn map(all: &[u8; 256], bytes: &[u8], out: &mut [u8]) {
    let quarters = [table(all), table(&all[64..]), table(&all[128..]), table(&all[192..])];
    let (steps, rest) = bytes.as_chunks::<LEN>();
    for (step, out) in steps.iter().zip(out.as_chunks_mut::<LEN>().0) {
        let mut places = vector(step);
        let mut found = vqtbl4q_u8(quarters[0], places);
        for &quarter in &quarters[1..] {
            places = vsubq_u8(places, vdupq_n_u8(64));
            found = vqtbx4q_u8(found, quarter, places);
        }
        // SAFETY: the array has 16 bytes.
        unsafe { found.store(out.as_mut_ptr()) }
    }
    portable::map(all, rest, &mut out[steps.len() * LEN..]);
}

#[target_feature(enable = "neon")]
unsafe fn partition(list: &mut [u8], len: usize, pivot: u8, bitmap: &mut [u8], left: Option<&mut [u8]>) -> usize {
    /// There is no move-mask instruction, but three pairwise additions make the masks of four vectors at once.
    const VECTORS: usize = 4;
    let (list, bitmap, left) = (list.as_mut_ptr(), bitmap.as_mut_ptr(), left.map(<[u8]>::as_mut_ptr));
    let (pivot, mask_bits, reverse) = (vdupq_n_u8(pivot), vector(&MASK_BITS), vector(&REVERSE));
    let mut rights = 0;
    for at in (0..len).step_by(VECTORS * LEN) {
        // SAFETY: `at` is below `len`, so every access ends less than 64 bytes into a margin. A read of
        // `PARTITION_HIGH` ends at most 8 bytes into the row after the mask's, which exists.
        unsafe {
            let uint8x16x4_t(a, b, c, d) = vld1q_u8_x4(list.add(at));
            let bits = |ranks: uint8x16_t| vandq_u8(vcgeq_u8(ranks, pivot), mask_bits);
            let sums = vpaddq_u8(vpaddq_u8(bits(a), bits(b)), vpaddq_u8(bits(c), bits(d)));
            let masks = vget_low_u8(vpaddq_u8(sums, sums));
            vst1_u8(bitmap.add(at / 8), masks);
            let bytes =
                |vector: uint8x8_t| vget_lane_u64::<0>(vreinterpret_u64_u8(vector)).to_le_bytes().map(usize::from);
            let (masks, ones) = (bytes(masks), bytes(vcnt_u8(masks)));
            for (index, ranks) in [a, b, c, d].into_iter().enumerate() {
                let (low, high) = (2 * index, 2 * index + 1);
                let high_row = PARTITION_HIGH.0.as_ptr().cast::<u8>().add(masks[high] * LEN + 8 - ones[low]);
                let sorted = vqtbl1q_u8(ranks, vorrq_u8(vector(&PARTITION_LOW.0[masks[low]]), vld1q_u8(high_row)));
                if let Some(left) = left {
                    vqtbl1q_u8(sorted, reverse).store(left.add(at + index * LEN - rights));
                }
                sorted.store(list.add(rights));
                rights += ones[low] + ones[high];
            }
        }
    }
    rights
}

#[target_feature(enable = "neon")]
unsafe fn pack(list: &[u8], len: usize, Group { first, bits }: Group, out: &mut [u8]) {
    // Moving the low half of a word up against the high half, and then both down, closes the gap between them.
    let gap = 8 - bits as i64;
    let join = vector(&JOIN_WORDS[bits as usize]);
    let up_8 = vreinterpretq_s8_s16(vdupq_n_s16(gap as i16));
    let up_16 = vreinterpretq_s16_s32(vdupq_n_s32(2 * gap as i32));
    let up_32 = vreinterpretq_s32_s64(vdupq_n_s64(4 * gap));
    for step in 0..len.div_ceil(LEN) {
        // SAFETY: both vectors start within their data, so they end less than 16 bytes into a margin.
        unsafe {
            let places = vsubq_u8(vld1q_u8(list.as_ptr().add(step * LEN)), vdupq_n_u8(first));
            let twos = vshlq_u16(vreinterpretq_u16_u8(vshlq_u8(places, up_8)), vdupq_n_s16(-gap as i16));
            let fours = vshlq_u32(vreinterpretq_u32_u16(vshlq_u16(twos, up_16)), vdupq_n_s32(-2 * gap as i32));
            let eights = vshlq_u64(vreinterpretq_u64_u32(vshlq_u32(fours, up_32)), vdupq_n_s64(-4 * gap));
            vqtbl1q_u8(vreinterpretq_u8_u64(eights), join).store(out.as_mut_ptr().add(step * 2 * bits as usize));
        }
    }
}

#[target_feature(enable = "neon")]
unsafe fn merge(bitmap: &Bitmap, left: Left, out: &mut [u8], right_at: usize) {
    let out = out.as_mut_ptr();
    let mut rights = 0;
    for (step, masks) in bitmap.bytes.as_chunks::<2>().0[..bitmap.len.div_ceil(LEN)].iter().enumerate() {
        let [low, high] = masks.map(usize::from);
        let places = vaddq_u8(vector(&MERGE_LOW.0[low]), vector(&MERGE_HIGH.0[high]));
        // SAFETY: before each step both sides are within their lists or at their ends, so a vector ends at most 16
        // bytes into a margin.
        unsafe {
            let lefts = match left {
                Left::Leaf(symbol) => vdupq_n_u8(symbol),
                Left::List(list) => vqtbl1q_u8(vld1q_u8(list.as_ptr().add(step * LEN - rights)), vmvnq_u8(places)),
            };
            vqtbx1q_u8(lefts, vld1q_u8(out.add(right_at + rights)), places).store(out.add(step * LEN));
        }
        // The low row's last byte is its mask's population count, which saves a trip through the vector unit.
        rights += usize::from(MERGE_LOW.0[low][LEN - 1] + MERGE_LOW.0[high][LEN - 1]);
    }
}

#[target_feature(enable = "neon")]
unsafe fn unpack(packed: &[u8], len: usize, bits: u32, symbols: &[u8; 128], out: &mut [u8]) {
    #[target_feature(enable = "neon")]
    unsafe fn run<const BITS: usize>(packed: &[u8], len: usize, symbols: &[u8; 128], out: &mut [u8]) {
        let (low, high, spread) = (table(symbols), table(&symbols[64..]), vector(&SPREAD_FOURS.0[BITS]));
        let starts = vreinterpretq_s32_s64(vdupq_n_s64(-(4 * BITS as i64 % 8) << 32));
        for step in 0..len.div_ceil(LEN) {
            // SAFETY: both vectors start within their data, so they end less than 16 bytes into a margin.
            unsafe {
                let bytes = vqtbl1q_u8(vld1q_u8(packed.as_ptr().add(step * 2 * BITS)), spread);
                let fours = vshlq_u32(vreinterpretq_u32_u8(bytes), starts);
                let twos =
                    vreinterpretq_u16_u32(vsliq_n_u32::<16>(fours, vshlq_u32(fours, vdupq_n_s32(-2 * BITS as i32))));
                let ones = vreinterpretq_u8_u16(vsliq_n_u16::<8>(twos, vshlq_u16(twos, vdupq_n_s16(-(BITS as i16)))));
                let places = vandq_u8(ones, vdupq_n_u8((1 << BITS) - 1));
                let found = match BITS {
                    ..=4 => vqtbl1q_u8(low.0, places),
                    5 | 6 => vqtbl4q_u8(low, places),
                    _ => vqtbx4q_u8(vqtbl4q_u8(low, places), high, vsubq_u8(places, vdupq_n_u8(64))),
                };
                found.store(out.as_mut_ptr().add(step * LEN));
            }
        }
    }
    // SAFETY: the contracts are the same.
    unsafe { with_bits!(bits, run(packed, len, symbols, out)) }
}
