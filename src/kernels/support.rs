//! What the tests of all families share.

use super::{Kernel, MARGIN};

/// Each kernel at each small length, and at a start that goes through every alignment.
pub fn cases() -> impl Iterator<Item = (&'static Kernel, usize, usize)> {
    let lens = || (0..=200).chain([255, 256, 257, 511, 512, 513, 1000, 4099]);
    Kernel::available()
        .flat_map(move |kernel| lens().flat_map(move |len| [0, 1 + len % 63].map(|at| (kernel, len, at))))
}

pub fn noise(len: usize) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(len as u64);
    (0..len).map(|_| random.u8(..)).collect()
}

/// `data` at `at`, with rubbish before it and in a margin that is no longer than it must be.
pub fn placed(at: usize, data: &[u8]) -> Vec<u8> {
    [&noise(at), data, &noise(MARGIN)].concat()
}
