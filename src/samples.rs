//! Seeded inputs for the unit tests.

/// `len` bytes below `symbols`, the low ones far more common than the high ones.
pub fn skewed(seed: u64, len: usize, symbols: usize) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(seed);
    let draws = 1 + seed % 4;
    (0..len).map(|_| (0..draws).fold(symbols - 1, |most, _| random.usize(..=most)) as u8).collect()
}

/// Made-up words, a few of them common and many rare, as in prose.
pub fn words(seed: u64, len: usize) -> Vec<u8> {
    let (mut random, mut text) = (fastrand::Rng::with_seed(seed), Vec::new());
    while text.len() < len {
        let rarity = random.u32(..14);
        let mut letters = fastrand::Rng::with_seed(random.u64(..1 << rarity));
        text.extend((0..letters.usize(2..12)).map(|_| letters.lowercase() as u8).chain([b' ']));
    }
    text.truncate(len);
    text
}

#[path = "../tests/common/texts.rs"]
mod texts;
pub use texts::{TEXT_KINDS, text};
