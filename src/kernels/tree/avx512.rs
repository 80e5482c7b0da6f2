//! The kernel for AVX-512 VBMI2 (Ice Lake, Zen 4 and later), where one instruction compresses, expands or permutes
//! 64 bytes. Each function's contract is that of the `Kernel` method of its name.

use std::arch::x86_64::*;

use super::shuffles::{JOIN_WORDS, table};
use super::{Bitmap, Group, Left, Primitives};
use crate::kernels::vector::Vector;

pub const PRIMITIVES: Primitives = Primitives { map, partition, pack, count_ones, merge, unpack };

const LEN: usize = 64;

/// By the number of bits: gives each 64-bit word the bytes of eight packed places.
static SPREAD_EIGHTS: [[u8; LEN]; 8] = table!(|bits, place| place / 8 * bits + place % 8);

/// By the number of bits: where in its word each place starts.
static PLACE_STARTS: [[u8; LEN]; 8] = table!(|bits, place| place % 8 * bits);

#[target_feature(enable = "avx512f")]
fn vector(bytes: &[u8]) -> __m512i {
    // SAFETY: the slice has 64 bytes.
    unsafe { __m512i::load(bytes[..LEN].as_ptr()) }
}

/// The first `len` bytes of a vector, for `len` below 64.
fn first_bytes(len: usize) -> __mmask64 {
    (1 << len) - 1
}

#[target_feature(enable = "avx512vbmi")]
unsafe fn map(table: &[u8; 256], bytes: &[u8], out: &mut [u8]) {
    let [a, b, c, d] = [0, 1, 2, 3].map(|row| vector(&table[row * LEN..]));
    let look_up = |bytes: __m512i| {
        let (low, high) = (_mm512_permutex2var_epi8(a, bytes, b), _mm512_permutex2var_epi8(c, bytes, d));
        _mm512_mask_blend_epi8(_mm512_movepi8_mask(bytes), low, high)
    };
    let (steps, rest) = bytes.as_chunks::<LEN>();
    // SAFETY: the last store ends at most 64 bytes into the margin of `out`. The masked load touches only `rest`.
    unsafe {
        for (index, step) in steps.iter().enumerate() {
            look_up(vector(step)).store(out.as_mut_ptr().add(index * LEN));
        }
        let rest = _mm512_maskz_loadu_epi8(first_bytes(rest.len()), rest.as_ptr().cast());
        look_up(rest).store(out.as_mut_ptr().add(steps.len() * LEN));
    }
}

#[target_feature(enable = "avx512vbmi2,popcnt")]
unsafe fn partition(list: &mut [u8], len: usize, pivot: u8, bitmap: &mut [u8], left: Option<&mut [u8]>) -> usize {
    let (list, bitmap, left) = (list.as_mut_ptr(), bitmap.as_mut_ptr(), left.map(<[u8]>::as_mut_ptr));
    let pivot = _mm512_set1_epi8(pivot as i8);
    let mut rights = 0;
    for step in 0..len.div_ceil(LEN) {
        // SAFETY: every vector starts at or before `step * LEN`, which is below `len`, so it ends less than 64 bytes
        // into a margin.
        unsafe {
            let ranks = __m512i::load(list.add(step * LEN));
            let mask = _mm512_cmpge_epu8_mask(ranks, pivot);
            bitmap.cast::<u64>().add(step).write_unaligned(mask);
            // Compressing into the source register, not into zeros, avoids a false dependency on Zen 4 and 5.
            if let Some(left) = left {
                _mm512_mask_compress_epi8(ranks, !mask, ranks).store(left.add(step * LEN - rights));
            }
            _mm512_mask_compress_epi8(ranks, mask, ranks).store(list.add(rights));
            rights += mask.count_ones() as usize;
        }
    }
    rights
}

#[target_feature(enable = "avx512vbmi")]
unsafe fn pack(list: &[u8], len: usize, Group { first, bits }: Group, out: &mut [u8]) {
    let first = _mm512_set1_epi8(first as i8);
    let pair_weights = _mm512_set1_epi16((1 | 1 << (8 + bits)) as i16);
    let four_weights = _mm512_set1_epi32(1 | 1 << (16 + 2 * bits));
    let (gap, low_four) = (_mm512_set1_epi64((32 - 4 * bits).into()), _mm512_set1_epi64((1 << (4 * bits)) - 1));
    let join = vector(&JOIN_WORDS[bits as usize]);
    for step in 0..len.div_ceil(LEN) {
        // SAFETY: both vectors start within their data, so they end less than 64 bytes into a margin.
        unsafe {
            let places = _mm512_sub_epi8(__m512i::load(list.as_ptr().add(step * LEN)), first);
            let fours = _mm512_madd_epi16(_mm512_maddubs_epi16(pair_weights, places), four_weights);
            let high_four = _mm512_andnot_si512(low_four, _mm512_srlv_epi64(fours, gap));
            let eights = _mm512_or_si512(_mm512_and_si512(low_four, fours), high_four);
            _mm512_permutexvar_epi8(join, eights).store(out.as_mut_ptr().add(step * 8 * bits as usize));
        }
    }
}

#[target_feature(enable = "avx512bw,avx512vpopcntdq")]
unsafe fn count_ones(bytes: &[u8], len: usize) -> usize {
    let (steps, rest) = bytes[..len].as_chunks::<LEN>();
    let rest = _mm512_maskz_mov_epi8(first_bytes(rest.len()), vector(&bytes[steps.len() * LEN..]));
    let add = |sums: __m512i, step: &[u8; LEN]| _mm512_add_epi64(sums, _mm512_popcnt_epi64(vector(step)));
    _mm512_reduce_add_epi64(steps.iter().fold(_mm512_popcnt_epi64(rest), add)) as usize
}

#[target_feature(enable = "avx512vbmi2,popcnt")]
unsafe fn merge(bitmap: &Bitmap, left: Left, out: &mut [u8], right_at: usize) {
    let out = out.as_mut_ptr();
    let mut rights = 0;
    for step in 0..bitmap.len.div_ceil(LEN) {
        // SAFETY: before each step both sides are within their lists or at their ends, so a vector ends at most 64
        // bytes into a margin.
        unsafe {
            let mask = bitmap.bytes.as_ptr().cast::<u64>().add(step).read_unaligned();
            let lefts = match left {
                Left::Leaf(symbol) => _mm512_set1_epi8(symbol as i8),
                Left::List(list) => {
                    let list = __m512i::load(list.as_ptr().add(step * LEN - rights));
                    _mm512_mask_expand_epi8(list, !mask, list)
                }
            };
            _mm512_mask_expand_epi8(lefts, mask, __m512i::load(out.add(right_at + rights))).store(out.add(step * LEN));
            rights += mask.count_ones() as usize;
        }
    }
}

#[target_feature(enable = "avx512vbmi")]
unsafe fn unpack(packed: &[u8], len: usize, bits: u32, symbols: &[u8; 128], out: &mut [u8]) {
    let (spread, starts) = (vector(&SPREAD_EIGHTS[bits as usize]), vector(&PLACE_STARTS[bits as usize]));
    let place_bits = _mm512_set1_epi8(((1 << bits) - 1) as i8);
    let (low, high) = (vector(symbols), vector(&symbols[LEN..]));
    for step in 0..len.div_ceil(LEN) {
        // SAFETY: both vectors start within their data, so they end less than 64 bytes into a margin.
        unsafe {
            let eights = _mm512_permutexvar_epi8(spread, __m512i::load(packed.as_ptr().add(step * 8 * bits as usize)));
            let places = _mm512_and_si512(_mm512_multishift_epi64_epi8(starts, eights), place_bits);
            _mm512_permutex2var_epi8(low, places, high).store(out.as_mut_ptr().add(step * LEN));
        }
    }
}
