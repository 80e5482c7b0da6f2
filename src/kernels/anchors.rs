//! The search for anchors: places that their own eight bytes choose, so that a repeat has them wherever it lies.
//!
//! A place is an anchor if the hash of its four 16-bit words is low. Only the first in each cell counts, so no input
//! makes a flood of them, and no branch depends on the data.

use super::Kernel;

/// The bytes in a cell.
pub const CELL: usize = 64;

/// A cell is searched only if so many bytes follow it.
pub const AFTER: usize = 8;

const FACTORS: [i16; 4] = [0x5bd1, 0x2c6f, -0x61c9, 0x7a35];

/// Keeps runs of zeros, of spaces and of ones from being anchors.
const SEED: i16 = 0x4183;

impl Kernel {
    /// Puts the anchors of `bytes` in `out`, which has room for one in each cell, and gives their number. One place in
    /// `rarity` has a low hash.
    pub(crate) fn anchors(&self, bytes: &[u8], rarity: u32, out: &mut [u32]) -> usize {
        match self.instructions() {
            // SAFETY: the processor runs this kernel.
            #[cfg(target_arch = "x86_64")]
            super::simd::Instructions::Avx2 => unsafe { avx2(bytes, limit(rarity), out) },
            _ => portable(bytes, limit(rarity), out),
        }
    }
}

/// `low` gives a bit for each place of a cell whose hash is below the limit.
#[inline(always)]
fn search(bytes: &[u8], out: &mut [u32], low: impl Fn(&[u8; CELL + AFTER]) -> u64) -> usize {
    let (mut count, mut at) = (0, 0);
    while let Some(cell) = bytes[at..].first_chunk() {
        let places = low(cell);
        out[count] = at as u32 + places.trailing_zeros();
        count += usize::from(places != 0);
        at += CELL;
    }
    count
}

/// Written so that a compiler finds the vectors in it.
fn portable(bytes: &[u8], limit: i16, out: &mut [u32]) -> usize {
    search(bytes, out, |cell| {
        let words: [i16; CELL + 6] = std::array::from_fn(|at| i16::from_le_bytes([cell[at], cell[at + 1]]));
        let is_low: [u8; CELL] = std::array::from_fn(|at| {
            let hash =
                (0..4).fold(SEED, |sum, word| sum.wrapping_add(words[at + 2 * word].wrapping_mul(FACTORS[word])));
            u8::from(hash < limit)
        });
        // The product gathers the lowest bits of eight bytes in its top byte.
        let bits = |bytes: &[u8; 8]| u64::from_le_bytes(*bytes).wrapping_mul(0x0102_0408_1020_4080) >> 56;
        is_low.as_chunks().0.iter().rev().fold(0, |places, bytes| places << 8 | bits(bytes))
    })
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,bmi1")]
fn avx2(bytes: &[u8], limit: i16, out: &mut [u32]) -> usize {
    use std::arch::x86_64::*;
    search(bytes, out, |cell| {
        // All ones in the words of every other place from `at` on whose hash is low.
        let low = |at: usize| {
            let hash = (0..4).fold(_mm256_set1_epi16(SEED), |sum, word| {
                // SAFETY: the slice has the 32 bytes.
                let words = unsafe { _mm256_loadu_si256(cell[at + 2 * word..][..32].as_ptr().cast()) };
                _mm256_add_epi16(sum, _mm256_mullo_epi16(words, _mm256_set1_epi16(FACTORS[word])))
            });
            _mm256_cmpgt_epi16(_mm256_set1_epi16(limit), hash)
        };
        let half = |at: usize| {
            let both = _mm256_blendv_epi8(low(at), low(at + 1), _mm256_set1_epi16(i16::MIN));
            u64::from(_mm256_movemask_epi8(both) as u32)
        };
        half(0) | half(32) << 32
    })
}

/// The limit below which a hash is with a chance of one in `rarity`.
const fn limit(rarity: u32) -> i16 {
    (i16::MIN as i32 + (1 << 16) / rarity as i32) as i16
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kernel_finds_the_first_low_hash_of_each_cell() {
        let mut bytes = vec![0; 20_000];
        fastrand::Rng::with_seed(1).fill(&mut bytes);
        for (kernel, len) in
            Kernel::available().flat_map(|kernel| (0..300).chain([19_999]).map(move |len| (kernel, len)))
        {
            let bytes = &bytes[bytes.len() - len..];
            let word = |at: usize| i64::from(i16::from_le_bytes([bytes[at], bytes[at + 1]]));
            let hash = |at: usize| {
                (i64::from(SEED) + (0..4).map(|i| word(at + 2 * i) * i64::from(FACTORS[i])).sum::<i64>()) as i16
            };
            let first = |cell: usize| (cell * CELL..(cell + 1) * CELL).find(|&at| hash(at) < limit(50));
            let expected: Vec<u32> =
                (0..len.saturating_sub(AFTER) / CELL).filter_map(first).map(|at| at as u32).collect();
            let mut found = vec![0; len / CELL];
            let count = kernel.anchors(bytes, 50, &mut found);
            assert_eq!(found[..count], expected, "{} at {len}", kernel.name());
        }
    }

    #[test]
    fn the_common_runs_have_no_anchors() {
        for byte in [0, b' ', 0xff] {
            assert_eq!(Kernel::selected().anchors(&[byte; 200], 8, &mut [0; 3]), 0, "{byte}");
        }
    }
}
