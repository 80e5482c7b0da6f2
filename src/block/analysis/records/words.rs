//! Cutting a record into words. The right words are those whose differences from record to record have fewest digits.

use super::rules::past_header;
use super::values::Words;
use crate::block::entropy::sample;
use crate::block::numeric::records::{Field, WORD_SIZES};
use crate::kernels::Kernel;

/// The longest word.
const LONGEST: usize = 8;

/// Records are compared with their neighbours in runs of so many.
const RUN: usize = 4;

/// Costs count this many to the bit.
const BIT: u32 = 256;

/// What a word costs by being one more, so that of equal cuts the one with fewer words wins.
const PENALTY: u32 = BIT / 32;

/// What a word costs for each low bit that never changes. A divisor takes that out, but it may be another word's.
const ZERO_PENALTY: u32 = BIT / 64;

/// Noisy words look the same in the other byte order, a byte further on. Then the commoner order is the better guess.
const BIG_ENDIAN_PENALTY: u32 = BIT / 16;

/// Equal words are taken if they cost at most one part in so many more than the best cut. They may be channels.
const UNIFORM_SLACK: u32 = 24;

/// A record of no more words than this may be worth a try even if their differences are large.
const FEW_WORDS: usize = 4;

#[derive(Clone, PartialEq, Eq)]
pub struct Cut {
    /// Where the first record starts.
    pub head: usize,
    pub fields: Vec<Field>,
}

impl Cut {
    /// Whether there are several words, all of one kind.
    pub fn is_uniform(&self) -> bool {
        self.fields.len() > 1 && self.fields.iter().all(|field| *field == self.fields[0])
    }
}

/// For each byte of a record, the cost of the word that starts there: by byte order, and then by size.
pub struct Costs(Vec<[[u32; LONGEST + 1]; 2]>);

/// Whether `words` may be those of two channels in turn. If they are one signal, each is clearly nearer to the one
/// before it than to the one before that.
pub fn may_be_pairs(words: Words) -> bool {
    const PLACES: usize = 128;
    let places = || sample::starts(words.count / 2, PLACES, 2).map(|pair| 2 * pair);
    let [even, odd, across] = [(0, 1), (1, 2), (0, 2)].map(|(from, to)| {
        digits(&places().map(|at| words.get(at + to) - words.get(at + from)).collect::<Vec<i64>>(), LONGEST, 0)
    });
    even.max(odd) + PLACES as u32 * BIT / 2 > across
}

impl Costs {
    pub fn measure(kernel: &Kernel, bytes: &[u8], width: usize) -> Self {
        let bytes = past_header(bytes, width);
        let records = (bytes.len() - LONGEST) / width - 1;
        let runs = (1024 / width).clamp(16, 128).min(records / RUN);
        let starts: Vec<usize> = sample::starts(records, runs, RUN)
            .flat_map(|first| first..first + RUN)
            .map(|record| record * width)
            .collect();
        let mut costs = vec![[[0; LONGEST + 1]; 2]; width];
        let mut differences = vec![0i64; starts.len()];
        for (place, big_endian) in (0..width).flat_map(|place| [(place, false), (place, true)]) {
            // The low bytes of the difference of long words are the differences of shorter ones.
            let read = |at: usize| {
                let word =
                    i64::from_le_bytes(*bytes[at + place..].first_chunk().expect("records have a word after them"));
                if big_endian { word.swap_bytes() } else { word }
            };
            differences
                .iter_mut()
                .zip(&starts)
                .for_each(|(difference, &at)| *difference = read(at + width).wrapping_sub(read(at)));
            let shared_zeros = differences.iter().fold(0, |bits, difference| bits | difference).trailing_zeros();
            for size in WORD_SIZES.into_iter().filter(|&size| size <= width) {
                let zeros = if shared_zeros < 8 * size as u32 { shared_zeros } else { 0 };
                let start = if big_endian { place + LONGEST - size } else { place };
                let total = kernel.compiled(
                    #[inline(always)]
                    || digits(&differences, size, zeros),
                );
                costs[start % width][usize::from(big_endian)][size] = total / starts.len() as u32
                    + PENALTY
                    + zeros * ZERO_PENALTY
                    + u32::from(big_endian) * BIG_ENDIAN_PENALTY;
            }
        }
        Self(costs)
    }

    /// The best cut, and the best with a few equal words of each size.
    pub fn cuts(&self) -> (Cut, Vec<Cut>) {
        let width = self.0.len();
        let sizes = WORD_SIZES.into_iter().filter(|&size| width.is_multiple_of(size));
        let mut uniform: Vec<(u32, Cut)> = sizes.map(|size| self.uniform(size)).collect();
        uniform.sort_by_key(|&(cost, _)| cost);
        let mixed = (0..width.min(LONGEST)).map(|head| self.mixed(head)).min_by_key(|&(cost, _)| cost);
        // Many lone bytes are no channels, and would hide the divisors of the words among them.
        let are_channels = uniform[0].1.fields[0].size > 1 || width <= FEW_WORDS;
        let mixed = mixed.filter(|(cost, _)| cost + if are_channels { cost / UNIFORM_SLACK } else { 0 } < uniform[0].0);
        let best = mixed.unwrap_or_else(|| uniform[0].clone()).1;
        let few = uniform
            .into_iter()
            .map(|(_, cut)| cut)
            .filter(|cut| cut.fields.len() <= FEW_WORDS && cut.fields[0].size > 1);
        (best, few.collect())
    }

    /// The record as one word, at each place in its better byte order, the best first.
    pub fn whole_words(&self) -> Vec<Cut> {
        let size = self.0.len();
        let at = |head: usize| (self.of(head, size, false), false, head).min((self.of(head, size, true), true, head));
        let mut places: Vec<_> = (0..size).map(at).collect();
        places.sort_unstable();
        places
            .into_iter()
            .map(|(_, big_endian, head)| Cut { head, fields: vec![Field::plain(size, big_endian)] })
            .collect()
    }

    fn of(&self, start: usize, size: usize, big_endian: bool) -> u32 {
        self.0[start % self.0.len()][usize::from(big_endian)][size]
    }

    /// The best cut into words of one `size` and byte order.
    pub fn uniform(&self, size: usize) -> (u32, Cut) {
        let count = self.0.len() / size;
        let cost =
            |head: usize, big_endian| (0..count).map(|word| self.of(head + word * size, size, big_endian)).sum::<u32>();
        let choices =
            (0..size).flat_map(|head| [false, size > 1].map(|big_endian| (cost(head, big_endian), big_endian, head)));
        let (cost, big_endian, head) = choices.min().unwrap_or_default();
        (cost, Cut { head, fields: vec![Field::plain(size, big_endian); count] })
    }

    /// The best cut of records that start at `head`, found from their end backwards.
    fn mixed(&self, head: usize) -> (u32, Cut) {
        let width = self.0.len();
        let mut best = vec![(0, false, 0); width + 1];
        for at in (0..width).rev() {
            let words = WORD_SIZES
                .into_iter()
                .filter(|size| at + size <= width)
                .flat_map(|size| [(size, false), (size, size > 1)]);
            let cost =
                |(size, big_endian)| (self.of(head + at, size, big_endian) + best[at + size].0, big_endian, size);
            best[at] = words.map(cost).min().unwrap_or_default();
        }
        let starts = std::iter::successors(Some(0), |&at| Some(at + best[at].2).filter(|&next| next < width));
        (best[0].0, Cut { head, fields: starts.map(|at| Field::plain(best[at].2, best[at].1)).collect() })
    }
}

/// About the bits that the low `size` bytes of all `differences` take, less their low `zeros`. The bits of a float
/// are near its logarithm.
#[inline(always)]
fn digits(differences: &[i64], size: usize, zeros: u32) -> u32 {
    // A byte of noise comes to 8 bits with this factor, which stands for the sign and the spread.
    let log = |difference: f32| ((1.0 + 6.0 * difference.abs()).to_bits() - 1f32.to_bits()) >> (23 - BIT.ilog2());
    if size == LONGEST {
        return differences.iter().map(|&difference| log((difference >> zeros) as f32)).sum();
    }
    let unused = 32 - 8 * size as u32;
    differences.iter().map(|&difference| log(((difference as i32) << unused >> (unused + zeros)) as f32)).sum()
}
