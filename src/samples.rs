//! Seeded inputs for the unit tests.

/// `len` bytes below `symbols`, the low ones far more common than the high ones.
pub fn skewed(seed: u64, len: usize, symbols: usize) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(seed);
    let draws = 1 + seed % 4;
    (0..len).map(|_| (0..draws).fold(symbols - 1, |most, _| random.usize(..=most)) as u8).collect()
}
