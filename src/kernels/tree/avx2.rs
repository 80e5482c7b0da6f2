//! The kernel for AVX2: 32 symbols a step, as two halves of 16 with a byte shuffle each. It uses neither PEXT nor
//! PDEP, which are slow on Zen 1 and 2. Each function's contract is that of the `Kernel` method of its name.

use std::arch::x86_64::*;

use super::shuffles::{JOIN_WORDS, MERGE_HIGH, MERGE_LOW, PARTITION_HIGH, PARTITION_LOW, REVERSE, SPREAD_FOURS};
use super::{Bitmap, Group, Left, Primitives, portable, with_bits};
use crate::kernels::vector::Vector;

pub const PRIMITIVES: Primitives = Primitives { map, partition, pack, count_ones, merge, unpack };

const LEN: usize = 32;
const HALF: usize = 16;

/// Only the root of a slice merges so many symbols. The next slice's bits and room then lie about as far ahead.
const AHEAD: usize = 32 << 10;

/// An output with less room than this is likely a recycled buffer and in cache, where prefetching only costs.
const LEAST_COLD: usize = 1 << 20;

/// The first 16 bytes of `bytes`, in both halves.
#[target_feature(enable = "avx2")]
fn twice(bytes: &[u8]) -> __m256i {
    // SAFETY: the slice has 16 bytes.
    _mm256_broadcastsi128_si256(unsafe { __m128i::load(bytes[..HALF].as_ptr()) })
}

/// # Safety
/// 16 bytes can be read at each place.
#[target_feature(enable = "avx2")]
unsafe fn load_halves(low: *const u8, high: *const u8) -> __m256i {
    // SAFETY: this function's contract.
    unsafe { _mm256_loadu2_m128i(high.cast(), low.cast()) }
}

/// A step's 32 bits of a bitmap.
struct Mask {
    bytes: [usize; 4],
    ones: usize,
    /// In the low 16 bits.
    low_ones: usize,
}

impl Mask {
    /// # Safety
    /// Four bytes can be read at `from`, and they are `word`.
    #[target_feature(enable = "popcnt")]
    unsafe fn new(from: *const u8, word: u32) -> Self {
        // SAFETY: this function's contract. Being volatile keeps the bytes four loads, of one instruction each. The compiler would
        // rather cut them out of the word, at two or three each, and these loops are bound by their instructions.
        let bytes = unsafe { [0, 1, 2, 3].map(|at| from.add(at).read_volatile()) };
        Self {
            bytes: bytes.map(usize::from),
            ones: word.count_ones() as usize,
            low_ones: (word & 0xffff).count_ones() as usize,
        }
    }
}

/// A table of up to 128 bytes. A shuffle reaches only 16, and gives zero for a negative place. So each row is kept
/// XORed with the one before, and the lookups of a place in all rows up to its own cancel to the right byte.
struct Table([__m256i; 8]);

impl Table {
    #[target_feature(enable = "avx2")]
    fn new(bytes: &[u8]) -> Self {
        let mut rows = [twice(bytes); 8];
        for (index, row) in rows.iter_mut().enumerate().skip(1) {
            *row = _mm256_xor_si256(twice(&bytes[index * HALF..]), twice(&bytes[(index - 1) * HALF..]));
        }
        Self(rows)
    }

    /// For places below 2^`BITS`.
    #[target_feature(enable = "avx2")]
    fn look_up<const BITS: usize>(&self, mut places: __m256i) -> __m256i {
        let mut found = _mm256_shuffle_epi8(self.0[0], places);
        for &row in &self.0[1..(1usize << BITS).div_ceil(HALF)] {
            places = _mm256_sub_epi8(places, _mm256_set1_epi8(HALF as i8));
            found = _mm256_xor_si256(found, _mm256_shuffle_epi8(row, places));
        }
        found
    }
}

#[target_feature(enable = "avx2")]
unsafe fn map(table: &[u8; 256], bytes: &[u8], out: &mut [u8]) {
    let (low, high) = (Table::new(table), Table::new(&table[128..]));
    let (steps, rest) = bytes.as_chunks::<LEN>();
    let ascii = bytes.is_ascii();
    for (step, out) in steps.iter().zip(out.as_chunks_mut::<LEN>().0) {
        // SAFETY: both arrays have 32 bytes.
        unsafe {
            let bytes = _mm256_loadu_si256(step.as_ptr().cast());
            let found = if ascii {
                low.look_up::<7>(bytes)
            } else {
                let places = _mm256_and_si256(bytes, _mm256_set1_epi8(0x7f));
                _mm256_blendv_epi8(low.look_up::<7>(places), high.look_up::<7>(places), bytes)
            };
            _mm256_storeu_si256(out.as_mut_ptr().cast(), found);
        }
    }
    portable::map(table, rest, &mut out[steps.len() * LEN..]);
}

#[target_feature(enable = "avx2,popcnt")]
unsafe fn partition(list: &mut [u8], len: usize, pivot: u8, bitmap: &mut [u8], left: Option<&mut [u8]>) -> usize {
    let (list, bitmap, left) = (list.as_mut_ptr(), bitmap.as_mut_ptr(), left.map(<[u8]>::as_mut_ptr));
    let (steps, pivot, words) = (len.div_ceil(LEN), _mm256_set1_epi8(pivot as i8), bitmap.cast::<u32>());
    // The bitmap is made in a pass of its own, since reading a word's bytes right after writing it stalls.
    for step in 0..steps {
        // SAFETY: a step starts within its data, so it ends less than 32 bytes into a margin.
        unsafe {
            let ranks = _mm256_loadu_si256(list.add(step * LEN).cast());
            let bits = _mm256_movemask_epi8(_mm256_cmpeq_epi8(_mm256_max_epu8(ranks, pivot), ranks));
            words.add(step).write_unaligned(bits as u32);
        }
    }
    // SAFETY: every access starts before `step * LEN + 16` and so ends less than 32 bytes into a margin. A read of
    // `PARTITION_HIGH` ends at most 8 bytes into the row after the mask's, which exists. The last word that is read
    // ahead ends less than 8 bytes into the bitmap's margin.
    unsafe {
        let sorted = |ranks: *const u8, low: usize, high: usize| {
            let high_row = PARTITION_HIGH.0.as_ptr().cast::<u8>().add(high * HALF + 8 - low.count_ones() as usize);
            let places = _mm_or_si128(__m128i::load(PARTITION_LOW.0[low].as_ptr()), __m128i::load(high_row));
            __m128i::load(ranks).shuffle(places)
        };
        // Each word is read a step early. The places of a step's stores are then known, and no load waits for them.
        let (reverse, mut word, mut rights) = (__m128i::load(REVERSE.as_ptr()), words.read_unaligned(), 0);
        for step in 0..steps {
            let Mask { bytes: [a, b, c, d], ones, low_ones } = Mask::new(bitmap.add(4 * step), word);
            word = words.add(step + 1).read_unaligned();
            let (low, high) = (sorted(list.add(step * LEN), a, b), sorted(list.add(step * LEN + HALF), c, d));
            if let Some(left) = left {
                let left = left.add(step * LEN - rights);
                low.shuffle(reverse).store(left);
                high.shuffle(reverse).store(left.add(HALF - low_ones));
            }
            low.store(list.add(rights));
            high.store(list.add(rights + low_ones));
            rights += ones;
        }
        rights
    }
}

#[target_feature(enable = "avx2")]
unsafe fn pack(list: &[u8], len: usize, Group { first, bits }: Group, out: &mut [u8]) {
    let first = _mm256_set1_epi8(first as i8);
    let pair_weights = _mm256_set1_epi16((1 | 1 << (8 + bits)) as i16);
    let four_weights = _mm256_set1_epi32(1 | 1 << (16 + 2 * bits));
    // Moving the low four up against the high four, and then both down, closes the gap in two shifts.
    let gap = _mm256_set1_epi64x((32 - 4 * bits).into());
    let (join, half_bytes) = (twice(&JOIN_WORDS[bits as usize]), 2 * bits as usize);
    for step in 0..len.div_ceil(LEN) {
        // SAFETY: a step starts within its data, so it ends less than 32 bytes into a margin.
        unsafe {
            let places = _mm256_sub_epi8(_mm256_loadu_si256(list.as_ptr().add(step * LEN).cast()), first);
            let fours = _mm256_madd_epi16(_mm256_maddubs_epi16(pair_weights, places), four_weights);
            let eights = _mm256_srlv_epi64(_mm256_sllv_epi32(fours, gap), gap);
            let out = out.as_mut_ptr().add(step * 2 * half_bytes);
            // The high half overwrites the excess of the low one.
            let joined = _mm256_shuffle_epi8(eights, join);
            _mm256_castsi256_si128(joined).store(out);
            _mm256_extracti128_si256::<1>(joined).store(out.add(half_bytes));
        }
    }
}

#[target_feature(enable = "avx2,popcnt")]
fn count_ones(bytes: &[u8], len: usize) -> usize {
    portable::count_ones(bytes, len)
}

#[target_feature(enable = "avx2,popcnt")]
unsafe fn merge(bitmap: &Bitmap, left: Left, out: &mut [u8], right_at: usize) {
    let prefetches = bitmap.len >= AHEAD && out.len() >= LEAST_COLD;
    let out = out.as_mut_ptr();
    let mut rights = 0;
    for step in 0..bitmap.len.div_ceil(LEN) {
        // The walk goes through a slice by fits and starts, which the processor's own prefetching does not follow.
        if prefetches {
            _mm_prefetch::<_MM_HINT_T1>(out.wrapping_add(AHEAD + step * LEN).cast());
            _mm_prefetch::<_MM_HINT_T1>(bitmap.bytes.as_ptr().wrapping_add(AHEAD / 2 + step * LEN).cast());
        }
        // SAFETY: before each step both sides are within their lists or at their ends, so a read ends at most 32
        // bytes into a margin.
        unsafe {
            let bits = bitmap.bytes.as_ptr().add(4 * step);
            let mask = Mask::new(bits, bits.cast::<u32>().read_unaligned());
            let [a, b, c, d] = mask.bytes;
            let low_rows = load_halves(MERGE_LOW.0[a].as_ptr(), MERGE_LOW.0[c].as_ptr());
            let places = _mm256_add_epi8(low_rows, load_halves(MERGE_HIGH.0[b].as_ptr(), MERGE_HIGH.0[d].as_ptr()));
            let right = out.add(right_at + rights);
            let right = _mm256_shuffle_epi8(load_halves(right, right.add(mask.low_ones)), places);
            let merged = match left {
                Left::Leaf(symbol) => _mm256_blendv_epi8(right, _mm256_set1_epi8(symbol as i8), places),
                Left::List(list) => {
                    let list = list.as_ptr().add(step * LEN - rights);
                    let list = load_halves(list, list.add(HALF - mask.low_ones));
                    _mm256_or_si256(right, _mm256_shuffle_epi8(list, _mm256_xor_si256(places, _mm256_set1_epi8(-1))))
                }
            };
            _mm256_storeu_si256(out.add(step * LEN).cast(), merged);
            rights += mask.ones;
        }
    }
}

#[target_feature(enable = "avx2")]
unsafe fn unpack(packed: &[u8], len: usize, bits: u32, symbols: &[u8; 128], out: &mut [u8]) {
    #[target_feature(enable = "avx2")]
    unsafe fn run<const BITS: usize>(packed: &[u8], len: usize, symbols: &[u8; 128], out: &mut [u8]) {
        let (table, spread) = (Table::new(symbols), twice(&SPREAD_FOURS.0[BITS]));
        let starts = _mm256_set1_epi64x((4 * BITS as i64 % 8) << 32);
        let (two_up, one_up) = (_mm_cvtsi32_si128(16 - 2 * BITS as i32), _mm_cvtsi32_si128(8 - BITS as i32));
        let low_place = _mm256_set1_epi16((1 << BITS) - 1);
        let high_place = _mm256_slli_epi16::<8>(low_place);
        for step in 0..len.div_ceil(LEN) {
            // SAFETY: a step starts within its data, so it ends less than 32 bytes into a margin.
            unsafe {
                let packed = packed.as_ptr().add(step * 4 * BITS);
                let halves = load_halves(packed, packed.add(2 * BITS));
                let fours = _mm256_srlv_epi32(_mm256_shuffle_epi8(halves, spread), starts);
                let twos = _mm256_blend_epi16::<0b1010_1010>(fours, _mm256_sll_epi32(fours, two_up));
                let high = _mm256_and_si256(_mm256_sll_epi16(twos, one_up), high_place);
                let places = _mm256_or_si256(_mm256_and_si256(twos, low_place), high);
                _mm256_storeu_si256(out.as_mut_ptr().add(step * LEN).cast(), table.look_up::<BITS>(places));
            }
        }
    }
    // SAFETY: the contracts are the same.
    unsafe { with_bits!(bits, run(packed, len, symbols, out)) }
}
