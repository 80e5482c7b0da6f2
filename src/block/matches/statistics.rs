//! What the optimal parser has chosen lately, from which come its prices.

use std::array::from_fn;
use std::ops::Range;

use super::parts::LONG;
use crate::block::entropy::cost::{self, BIT};
use crate::lz::{LEAST_MATCH, Match, PRICE_OF_BIT, Prices, Pricing, REPEATS};

/// What a symbol that was seen adds to its count. Each count is taken as one more than it is.
const SEEN: u32 = 4;

/// Counts are halved when they add up to more than this, so that old ones fade.
const MEMORY: u32 = SEEN << 13;

/// The first prices of literals come from so many bytes.
const FIRST_LOOK: usize = 2 << 10;

pub struct Statistics {
    literals: [u32; 256],
    literal_lengths: [u32; 256],
    match_lengths: [u32; 256],
    /// The repeats, and then the leading zeros of other offsets.
    offsets: [u32; REPEATS + 33],
    low_bits: [u32; 8],
}

impl Default for Statistics {
    /// Short lengths are likelier than long ones.
    fn default() -> Self {
        let falling =
            |least: usize| from_fn(|len| if len < least { 0 } else { 1024 / (2 + len - least).pow(2) as u32 });
        let offsets = from_fn(|code| if code == 0 { 16 * SEEN } else { 4 * SEEN });
        let (literal_lengths, match_lengths) = (falling(0), falling(LEAST_MATCH));
        Self { literals: [0; 256], literal_lengths, match_lengths, offsets, low_bits: [16 * SEEN; 8] }
    }
}

/// No price is below that of the shortest code.
fn prices<const N: usize>(counts: &[u32; N], least: u32) -> [u32; N] {
    let total = cost::log2(counts.iter().sum::<u32>() as u64 + N as u64);
    let price = |count: u32| (total - cost::log2(u64::from(count) + 1)) * u64::from(PRICE_OF_BIT) / BIT;
    counts.map(|count| least.max(price(count) as u32))
}

fn fade(counts: &mut [u32]) {
    if counts.iter().sum::<u32>() > MEMORY {
        counts.iter_mut().for_each(|count| *count /= 2);
    }
}

impl Pricing for Statistics {
    fn start(&mut self, block: &[u8]) {
        *self = Self::default();
        block.iter().take(FIRST_LOOK).for_each(|&byte| self.literals[usize::from(byte)] += 1);
    }

    fn prices(&self) -> Prices {
        let offsets = prices(&self.offsets, PRICE_OF_BIT);
        Prices {
            literals: prices(&self.literals, PRICE_OF_BIT),
            literal_lengths: prices(&self.literal_lengths, PRICE_OF_BIT),
            match_lengths: prices(&self.match_lengths, PRICE_OF_BIT),
            repeats: from_fn(|back| offsets[back]),
            buckets: from_fn(|zeros| offsets[REPEATS + zeros] + 28u32.saturating_sub(zeros as u32) * PRICE_OF_BIT),
            low_bits: prices(&self.low_bits, 0),
        }
    }

    fn learn(&mut self, text: &[u8], piece: Range<usize>, matches: &[Match], first: usize) {
        let mut at = first.checked_sub(1).map_or(0, |last| matches[last].end as usize).max(piece.start);
        let mut count_literals = |run: Range<usize>| {
            text.get(run).unwrap_or_default().iter().for_each(|&byte| self.literals[usize::from(byte)] += SEEN);
        };
        for (number, one) in matches.iter().enumerate().skip(first) {
            count_literals(at..one.start as usize);
            self.literal_lengths[(one.start as usize - at).min(LONG.into())] += SEEN;
            self.match_lengths[one.len().min(LONG.into())] += SEEN;
            match matches[..number].iter().rev().take(REPEATS).position(|earlier| earlier.offset == one.offset) {
                Some(back) => self.offsets[back] += SEEN,
                None => {
                    self.offsets[REPEATS + one.offset.leading_zeros() as usize] += SEEN;
                    self.low_bits[one.offset as usize % 8] += SEEN;
                }
            }
            at = one.end as usize;
        }
        count_literals(at..piece.end);
        let Self { literals, literal_lengths, match_lengths, offsets, low_bits } = self;
        [&mut literals[..], literal_lengths, match_lengths, offsets, low_bits].into_iter().for_each(fade);
    }
}
