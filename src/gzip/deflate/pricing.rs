//! The optimal parser's prices, which follow the symbols that it has chosen lately.

use std::array::from_fn;
use std::ops::Range;

use super::alphabet::{
    Counts, EXTRA_BITS, FIRST_LENGTH, FIXED_LENGTHS, MAIN, MAX_LEN, MAX_OFFSET, MIN_LEN, OFFSETS, SYMBOLS,
    length_token, offset_token, symbol_of,
};
use super::code::MAX_CODE_LEN;
use super::estimate::log2;
use crate::lz::{self, Match, PRICE_OF_BIT, Prices};

/// An occurrence counts so much at first. With each piece, all counts lose their share of one in 2^`DECAY`.
const WEIGHT: u32 = 16;
const DECAY: u32 = 2;

/// A symbol that has not come for long counts as half an occurrence.
const FLOOR: u32 = WEIGHT / 2;

/// The first prices come from so many bytes.
const SAMPLE_LEN: usize = 4 << 10;

pub struct Pricing {
    counts: Counts,
    /// Whether the block is too short to pay for codes of its own.
    pub has_fixed_codes: bool,
}

impl Default for Pricing {
    fn default() -> Self {
        Self { counts: [0; _], has_fixed_codes: false }
    }
}

impl Pricing {
    /// With its extra bits.
    fn of_symbols(&self) -> [u32; SYMBOLS] {
        let [main, offsets] =
            [MAIN, OFFSETS].map(|part| log2(self.counts[part].iter().map(|count| count + FLOOR).sum()));
        from_fn(|symbol| {
            let bits = if MAIN.contains(&symbol) { main } else { offsets } - log2(self.counts[symbol] + FLOOR);
            let bits =
                if self.has_fixed_codes { FIXED_LENGTHS[symbol].into() } else { bits.clamp(1.0, MAX_CODE_LEN as f32) };
            ((bits + f32::from(EXTRA_BITS[symbol])) * PRICE_OF_BIT as f32 + 0.5) as u32
        })
    }
}

impl lz::Pricing for Pricing {
    /// Guesses that a quarter of the bytes stay literals, and that short matches are the most common.
    fn start(&mut self, block: &[u8]) {
        let sample = &block[..block.len().min(SAMPLE_LEN)];
        self.counts = [0; _];
        sample.iter().for_each(|&byte| self.counts[usize::from(byte)] += WEIGHT / 4);
        let common = sample.len() as u32 * WEIGHT / 64;
        (0..).zip(&mut self.counts[FIRST_LENGTH..MAIN.end]).for_each(|(rank, count)| *count = common >> (rank / 3));
    }

    fn prices(&self) -> Prices {
        let symbols = self.of_symbols();
        let of_offset = |offset: usize| symbols[symbol_of(offset_token(offset.clamp(1, MAX_OFFSET) as u32))];
        // The offsets with so many leading zeros have two symbols, but for the first of them.
        let buckets = from_fn(|zeros| {
            let first = (1usize << 31 >> zeros.min(31)).min(MAX_OFFSET);
            (of_offset(first + first / 4) + of_offset(first + first * 3 / 4)) / 2
        });
        Prices {
            literals: from_fn(|byte| symbols[byte]),
            literal_lengths: [0; _],
            match_lengths: from_fn(|len| symbols[symbol_of(length_token(len.max(MIN_LEN)))]),
            repeats: [0; _],
            buckets,
            low_bits: [0; _],
        }
    }

    fn learn(&mut self, bytes: &[u8], piece: Range<usize>, matches: &[Match], first: usize) {
        if self.has_fixed_codes {
            return;
        }
        let counts = &mut self.counts;
        counts.iter_mut().for_each(|count| *count -= *count >> DECAY);
        let mut at = piece.start;
        for one in &matches[first..] {
            bytes[at..at.max(one.start as usize)].iter().for_each(|&byte| counts[usize::from(byte)] += WEIGHT);
            counts[symbol_of(length_token(one.len().min(MAX_LEN)))] += WEIGHT;
            counts[symbol_of(offset_token(one.offset))] += WEIGHT;
            at = one.end as usize;
        }
        bytes[at..at.max(piece.end)].iter().for_each(|&byte| counts[usize::from(byte)] += WEIGHT);
    }
}
