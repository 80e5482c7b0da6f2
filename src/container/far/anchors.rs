//! The places of a chunk by which its repeats are found, and its border if the content is to choose that.

use crate::kernels::Kernel;
use crate::kernels::anchors::{AFTER, CELL};

/// The bytes from an anchor on that make its key.
const KEY_LEN: usize = 32;

/// One place in so many is an anchor.
const RARITY: u32 = 128;

/// Data with few different words may have no anchor at all. A stretch that has none is searched again for these.
const LESSER_RARITY: u32 = 8;
const STRETCH: usize = 16 << 10;

#[derive(Clone, Copy)]
pub struct Anchor {
    pub at: u32,
    pub key: u64,
}

/// Replaces `anchors` with those of `bytes`.
pub fn find(bytes: &[u8], anchors: &mut Vec<Anchor>) {
    let (kernel, mut places) = (Kernel::selected(), [0; STRETCH / CELL + 1]);
    let end = bytes.len().saturating_sub(KEY_LEN - AFTER);
    anchors.clear();
    for start in (0..end).step_by(STRETCH) {
        let stretch = &bytes[start..end.min(start + STRETCH + AFTER)];
        let count = match kernel.anchors(stretch, RARITY, &mut places) {
            0 => kernel.anchors(stretch, LESSER_RARITY, &mut places),
            count => count,
        };
        let anchor = |at: usize| Anchor { at: at as u32, key: key(&bytes[at..at + KEY_LEN]) };
        anchors.extend(places[..count].iter().map(|&place| anchor(start + place as usize)));
    }
}

/// Two products of 128 bits, each folded to 64, as in Wang Yi's wyhash.
#[inline]
fn key(bytes: &[u8]) -> u64 {
    const MASKS: [u64; 4] =
        [0x9e37_79b9_7f4a_7c15, 0xc2b2_ae3d_27d4_eb4f, 0xd6e8_feb8_6659_fd93, 0xa24b_aed4_963e_e407];
    let word = |index: usize| u128::from(u64::from_le_bytes(bytes.as_chunks().0[index]) ^ MASKS[index]);
    let products = (word(0) * word(1)).wrapping_add(word(2) * word(3));
    ((products >> 64) as u64 ^ products as u64).wrapping_mul(MASKS[0])
}

/// The length of a chunk that may have all of `bytes`, as their content chooses it: after an edit, the borders soon
/// fall where they did before. It is at least a quarter of them.
pub fn border(bytes: &[u8]) -> usize {
    let (least, mut anchors) = (bytes.len().div_ceil(4), Vec::new());
    find(&bytes[least..], &mut anchors);
    // A key that occurs many times would mark no one place.
    anchors.sort_unstable_by_key(|anchor| anchor.key);
    let lowest = anchors.chunk_by(|a, b| a.key == b.key).find(|equal| equal.len() == 1);
    lowest.map_or(bytes.len(), |lowest| least + lowest[0].at as usize)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn data_of_two_symbols_has_anchors_and_no_flood() {
        let (mut random, mut anchors) = (fastrand::Rng::with_seed(1), Vec::new());
        for pair in [*b"01", *b"ab", *b".#", [0, 1], [0, 255], *b"\n ", *b"xy", *b"TF"] {
            let bytes: Vec<u8> = (0..100_000).map(|_| pair[random.usize(..2)]).collect();
            find(&bytes, &mut anchors);
            assert!((100..=bytes.len() / CELL).contains(&anchors.len()), "{pair:?}: {}", anchors.len());
        }
    }
}
