//! The code lengths at the start of a dynamic block (RFC 1951, 3.2.7).

use super::alphabet::{FIRST_LENGTH, MAIN, OFFSETS, SYMBOLS};
use super::code::{cost, set_codes, set_lengths};
use crate::bits::low_first::Writer;

/// The lengths 0 to 15, and three kinds of runs.
const ALPHABET: usize = 19;
const MAX_CODE_LEN: usize = 7;
const LENGTH_BITS: u32 = 3;

/// The order in which this code's own lengths are sent, and the fewest that are.
const ORDER: [usize; ALPHABET] = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];
const MIN_SENT: usize = 4;

/// The bits of the three numbers that say how many lengths follow.
const COUNT_BITS: [u32; 3] = [5, 5, 4];

/// A symbol that stands for several lengths.
struct Run {
    symbol: u8,
    min: usize,
    extra_bits: u8,
}

const REPEAT: Run = Run { symbol: 16, min: 3, extra_bits: 2 };
const FEW_ZEROS: Run = Run { symbol: 17, min: 3, extra_bits: 3 };
const MANY_ZEROS: Run = Run { symbol: 18, min: 11, extra_bits: 7 };

pub struct Header {
    /// The three numbers, each less its least.
    counts: [usize; 3],
    /// Each symbol with the value and the number of its extra bits.
    items: Vec<[u8; 3]>,
    lengths: [u8; ALPHABET],
    pub bits: usize,
}

impl Header {
    pub fn new(lengths: &[u8; SYMBOLS]) -> Self {
        let [main, offsets] = [&lengths[MAIN], &lengths[OFFSETS]]
            .map(|lengths| &lengths[..lengths.iter().rposition(|&length| length > 0).map_or(0, |last| last + 1)]);
        let mut items = Vec::with_capacity(SYMBOLS);
        [main, offsets].concat().chunk_by(u8::eq).for_each(|run| add_run(run[0], run.len(), &mut items));

        let (mut counts, mut lengths) = ([0; ALPHABET], [0; ALPHABET]);
        items.iter().for_each(|&[symbol, ..]| counts[usize::from(symbol)] += 1);
        set_lengths(&counts, MAX_CODE_LEN, &mut lengths);
        let sent = ORDER.iter().rposition(|&symbol| lengths[symbol] > 0).map_or(0, |last| last + 1).max(MIN_SENT);
        let extra_bits: usize = items.iter().map(|&[.., bits]| usize::from(bits)).sum();
        let bits = COUNT_BITS.iter().sum::<u32>() as usize
            + sent * LENGTH_BITS as usize
            + cost(&counts, &lengths)
            + extra_bits;
        Self { counts: [main.len() - FIRST_LENGTH, offsets.len() - 1, sent - MIN_SENT], items, lengths, bits }
    }

    pub fn write(&self, out: &mut Writer) {
        self.counts.into_iter().zip(COUNT_BITS).for_each(|(count, bits)| out.put(count as u64, bits));
        for &symbol in &ORDER[..self.counts[2] + MIN_SENT] {
            out.put(self.lengths[symbol].into(), LENGTH_BITS);
        }
        let mut codes = [0; ALPHABET];
        set_codes(&self.lengths, &mut codes);
        for &[symbol, extra, extra_bits] in &self.items {
            let (code, length) = (codes[usize::from(symbol)], self.lengths[usize::from(symbol)]);
            out.put(u64::from(code) | u64::from(extra) << length, (length + extra_bits).into());
        }
    }
}

fn add_run(length: u8, mut left: usize, items: &mut Vec<[u8; 3]>) {
    if length > 0 {
        items.push([length, 0, 0]);
        left -= 1;
    }
    for run in if length > 0 { &[REPEAT][..] } else { &[MANY_ZEROS, FEW_ZEROS] } {
        while left >= run.min {
            let extra = (left - run.min).min((1 << run.extra_bits) - 1);
            items.push([run.symbol, extra as u8, run.extra_bits]);
            left -= run.min + extra;
        }
    }
    items.extend(std::iter::repeat_n([length, 0, 0], left));
}
