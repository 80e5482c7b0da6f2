//! The numeric primitives, compiled for AVX-512.

use std::arch::x86_64::*;

use super::{Lanes, Primitives, Sweep, avx2, running_sum};

pub const PRIMITIVES: Primitives = Primitives { running_sum, sweep, ..avx2::PRIMITIVES };

#[target_feature(enable = "avx512vbmi")]
unsafe fn running_sum(differences: &[u8], len: usize, lanes: Lanes, out: &mut [u8]) {
    // SAFETY: the contracts are the same.
    unsafe { running_sum::running_sum::<__m512i>(differences, len, lanes, out) }
}

#[target_feature(enable = "avx512vbmi,avx512vl")]
fn sweep(sweep: Sweep) {
    sweep.run();
}
