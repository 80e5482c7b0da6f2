//! From counts to code lengths.

use super::code::{ESCAPE_BITS, Lengths};
use super::shape::{self, Counts};
use crate::static_huffman::Histogram;
use crate::static_huffman::depths::{SYMBOL_BITS, leaves_per_depth};

/// The index of the escape among the weights.
const ESCAPE: u32 = 256;

/// Larger totals are scaled down, so that a weight fits 32 bits beside its symbol.
const COUNT_BITS: u32 = 20;

/// No weight is less than the total shifted right by this. A Huffman code of length n needs a total of Fibonacci(n + 2)
/// times its weight, so no code is then longer than 22 bits.
const FLOOR_SHIFT: u32 = 15;

/// If a sample missed no more byte values than this, codes of their own cost less than an escape.
const FEW_MISSED: usize = 64;

/// For a shorter plane, shaping the tree takes longer than it saves.
const LEAST_SHAPED: usize = 24 << 10;

/// Code lengths for at least two distinct bytes. In a `total` code the bytes that were not counted
/// can be sent too. `plane_len` is the number of bytes that the code is for.
pub fn for_histogram(histogram: &Histogram, total: bool, plane_len: usize) -> Lengths {
    let counts = &histogram.counts;
    let missed = 256 - histogram.symbols();
    let escape = total && missed > FEW_MISSED;
    let excess = histogram.total().ilog2().saturating_sub(COUNT_BITS);
    let floor = ((2 * histogram.total()) >> (excess + FLOOR_SHIFT)) as u32 + 1;
    // Weights are counts doubled, so that a missed byte can weigh half an occurrence.
    let mut leaves = [0; 257];
    let mut len = 0;
    for (symbol, &count) in (0..).zip(counts) {
        leaves[len] = ((2 * count as u32) >> excess).max(floor) << SYMBOL_BITS | symbol;
        len += usize::from(count > 0 || total && !escape);
    }
    if escape {
        // Good and Turing: the unseen are together about as common as those seen once.
        let seen_once = counts.iter().filter(|&&count| count == 1).count() as u32;
        leaves[len] = (2 * seen_once).max(floor) << SYMBOL_BITS | ESCAPE;
        len += 1;
    }
    let leaves = &mut leaves[..len];
    leaves.sort_unstable();

    let escape = leaves.iter().rev().position(|leaf| leaf % (1 << SYMBOL_BITS) == ESCAPE);
    let mut counts: Counts = leaves_per_depth(leaves);
    if plane_len >= LEAST_SHAPED {
        counts = shape::flatten(leaves.iter().map(|leaf| leaf >> SYMBOL_BITS), escape, counts);
    }
    let mut lengths = [0; 257];
    let mut heaviest_first = leaves.iter().rev();
    for (length, count) in (0..).zip(counts) {
        heaviest_first
            .by_ref()
            .take(count.into())
            .for_each(|leaf| lengths[(leaf % (1 << SYMBOL_BITS)) as usize] = length);
    }
    let [bytes @ .., escape] = lengths;
    Lengths { bytes, escape }
}

impl Lengths {
    /// The bits that the counted bytes take, or `None` if some of them cannot be sent.
    pub fn cost(&self, histogram: &Histogram) -> Option<u64> {
        let (mut bits, mut escaped) = (0, 0);
        for (&length, &count) in self.bytes.iter().zip(&histogram.counts) {
            bits += count as u32 * u32::from(length);
            escaped += if length == 0 { count as u32 } else { 0 };
        }
        (escaped == 0 || self.escape > 0).then(|| u64::from(bits + escaped * (u32::from(self.escape) + ESCAPE_BITS)))
    }

    /// Whether every byte can be sent.
    pub fn is_total(&self) -> bool {
        self.escape > 0 || !self.bytes.contains(&0)
    }
}
