//! How far bytes are from those some way before them.

use std::array::from_fn;

use crate::block::entropy::sample;
use crate::kernels::Kernel;

/// The bytes in a run.
pub const RUN: usize = 32;

/// Bytes further apart than this are simply different.
pub const NEAR: u8 = 15;

/// The distance of bytes that are all simply different.
pub const FAR: u32 = 1 << 12;

/// So many distances add up within a byte.
const GROUP: usize = 16;

/// [`at_all_lags`] takes so many lags and places at a time. Their distances add up within a byte if each is capped so.
pub const LAGS: usize = 64;
pub const PLACES: usize = 8;
pub const HIGHEST_CAP: u8 = u8::MAX / PLACES as u8;

/// Runs from all over some bytes.
pub struct Runs<'a> {
    kernel: &'static Kernel,
    bytes: &'a [u8],
    starts: Vec<usize>,
}

impl<'a> Runs<'a> {
    /// With at most so many `runs`, for lags up to `reach`, which leaves room for a run.
    pub fn new(kernel: &'static Kernel, bytes: &'a [u8], reach: usize, runs: usize) -> Self {
        let len = bytes.len() - reach;
        let starts = sample::starts(len, runs.min(len / RUN), RUN).map(|start| reach + start).collect();
        Self { kernel, bytes, starts }
    }

    /// The mean distance of bytes that are `lag` apart, from 0 to [`FAR`].
    pub fn distance(&self, lag: usize) -> u32 {
        self.capped_distance(lag, NEAR)
    }

    /// The same, with a `cap` of at most [`NEAR`] on the distance of two bytes.
    pub fn capped_distance(&self, lag: usize, cap: u8) -> u32 {
        let total = self.kernel.compiled(
            #[inline(always)]
            || {
                let mut total = 0;
                for group in self.starts.chunks(GROUP) {
                    let mut sums = [0u8; RUN];
                    for &start in group {
                        let bytes = &self.bytes[start - lag..start + RUN];
                        for (sum, (&later, &earlier)) in sums.iter_mut().zip(bytes[lag..].iter().zip(&bytes[..RUN])) {
                            *sum = sum.wrapping_add(between(later, earlier).min(cap));
                        }
                    }
                    total += sums.iter().map(|&sum| u32::from(sum)).sum::<u32>();
                }
                total
            },
        );
        total * (FAR / RUN as u32) / (self.starts.len() as u32 * u32::from(cap))
    }
}

/// The distance of two bytes, modulo 256.
#[inline(always)]
pub fn between(a: u8, b: u8) -> u8 {
    (a.wrapping_sub(b) as i8).unsigned_abs()
}

/// For each lag from `longest` down to 1, the sum of the distances from the bytes at `places` to those that far before
/// them. `longest` is a multiple of [`LAGS`], and the places come in whole groups of [`PLACES`].
pub fn at_all_lags(kernel: &Kernel, bytes: &[u8], places: &[usize], longest: usize, cap: u8) -> Vec<u16> {
    let mut totals = vec![0u16; longest];
    kernel.compiled(
        #[inline(always)]
        || {
            for group in places.as_chunks::<PLACES>().0 {
                let values = group.map(|place| bytes[place]);
                let before: [&[[u8; LAGS]]; PLACES] =
                    from_fn(|index| bytes[group[index] - longest..][..longest].as_chunks().0);
                for (at, totals) in totals.as_chunks_mut::<LAGS>().0.iter_mut().enumerate() {
                    let mut sums = [0u8; LAGS];
                    for index in 0..PLACES {
                        for (sum, &byte) in sums.iter_mut().zip(&before[index][at]) {
                            *sum = sum.wrapping_add(between(values[index], byte).min(cap));
                        }
                    }
                    totals.iter_mut().zip(sums).for_each(|(total, sum)| *total += u16::from(sum));
                }
            }
        },
    );
    totals
}
