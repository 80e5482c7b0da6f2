//! How wide records are. A width shows as a lag at which bytes resemble each other.

use super::distance::{FAR, LAGS, NEAR, RUN, Runs, at_all_lags};
use super::row::SHORTEST_ROW;
use super::values;
use crate::block::entropy::sample;
use crate::kernels::Kernel;

/// The runs that are compared at every lag, and those for the few lags that stand out.
const FEW_RUNS: usize = 32;
const MANY_RUNS: usize = 128;

/// Bytes that are one of these primes apart stand for unrelated ones.
const UNRELATED: [usize; 3] = [227, 239, 251];

/// A lag means something if bytes that far apart are nearer than unrelated ones by one part in so many.
const LEAST_RESEMBLANCE: u32 = 56;

/// Distances that differ by less than one part in so many are as good as equal.
const NOISE: u32 = 64;

/// A file has at least so many records.
const FEWEST_RECORDS: usize = 128;

/// A look at all lags.
pub struct Scan<'a> {
    bytes: &'a [u8],
    sampled: Runs<'a>,
    unrelated: u32,
    /// The lag with the most resemblance, and that resemblance.
    best: (usize, u32),
}

impl<'a> Scan<'a> {
    pub fn new(kernel: &'static Kernel, bytes: &'a [u8], widest: usize) -> Self {
        let widest = widest.min(bytes.len() / FEWEST_RECORDS);
        let longest = widest.next_multiple_of(LAGS);
        let starts = sample::starts(bytes.len() - longest, FEW_RUNS, RUN);
        let places: Vec<usize> = starts.flat_map(|start| longest + start..longest + start + RUN).collect();
        let distances = at_all_lags(kernel, bytes, &places, longest, NEAR);
        let distances: Vec<i64> = distances.into_iter().rev().take(widest).map(i64::from).collect();
        // A faint resemblance stands out when it is summed over the multiples of its lag.
        let mean = distances.iter().sum::<i64>() / widest as i64;
        let comb = |lag: &usize| {
            let sum: i64 = distances[lag - 1..].iter().step_by(*lag).map(|distance| mean - distance).sum();
            sum * sum.abs() / (widest / lag) as i64
        };
        let lags = [(1..=widest).min_by_key(|lag| distances[lag - 1]), (1..=widest).max_by_key(comb)];

        let sampled = Runs::new(kernel, bytes, widest.max(UNRELATED[2]), MANY_RUNS);
        let unrelated = UNRELATED.iter().map(|&lag| sampled.distance(lag)).sum::<u32>() / UNRELATED.len() as u32;
        let mut scan = Self { bytes, sampled, unrelated, best: (1, 0) };
        let resemblances = lags.into_iter().flatten().map(|lag| (lag, scan.resemblance(lag)));
        scan.best = resemblances.max_by_key(|&(_, resemblance)| resemblance).unwrap_or(scan.best);
        scan
    }

    fn resemblance(&self, lag: usize) -> u32 {
        self.unrelated.saturating_sub(self.sampled.distance(lag))
    }

    /// The best lag and those of its divisors that may be the true width, narrowest first.
    pub fn widths(&self) -> Vec<usize> {
        let (best, most) = self.best;
        if most <= self.unrelated / LEAST_RESEMBLANCE {
            return Vec::new();
        }
        let (mut widths, mut bar) = (Vec::new(), most * 5 / 8);
        for width in (1..=best).filter(|width| best % width == 0) {
            let resemblance = self.resemblance(width);
            if resemblance >= bar {
                widths.push(width);
                // Multiples of the true width resemble as much, give or take the noise.
                bar = resemblance + (most / 16).max(self.unrelated / NOISE);
            }
        }
        // Decimal fractions repeat their bytes in binary, so the bytes within a float may be the most alike.
        if widths == [1] && self.repeats_within_words() {
            widths.push(8);
        }
        // Of more than two, those between are halves or thirds of the last, or it is a row of the first.
        if widths.len() > 3 {
            widths.drain(1..widths.len() - 2);
        }
        // A short row with padding is no multiple of its pixels.
        let pixel = [3, 6].into_iter().find(|&pixel| self.resemblance(pixel) > most / 2);
        if let Some(pixel) =
            pixel.filter(|pixel| best > SHORTEST_ROW * pixel && best % pixel != 0 && widths[0] > *pixel)
        {
            widths.insert(0, pixel);
        }
        if widths.last().is_some_and(|&width| self.are_independent(width)) { Vec::new() } else { widths }
    }

    /// As [`widths`](Self::widths), but those of the cell before if they fit about as well.
    pub fn widths_after(&self, last: &[usize]) -> Vec<usize> {
        let widths = self.widths();
        let (Some(&old), Some(&new)) = (last.last(), widths.first()) else { return widths };
        if widths.iter().any(|width| last.contains(width)) {
            return last.to_vec();
        }
        let fits = old <= self.bytes.len() / FEWEST_RECORDS && self.resemblance(old) >= self.best.1 * 7 / 8;
        if fits && new > old { last.to_vec() } else { widths }
    }

    /// Whether bytes equal the one before them in some places of every eight, and hardly ever in others.
    fn repeats_within_words(&self) -> bool {
        const WORDS: usize = 64;
        let words = sample::starts(self.bytes.len() / 8 - 1, WORDS, 1).map(|word| &self.bytes[8 * word..][..9]);
        let repeats = |place: usize| words.clone().filter(|word| word[place] == word[place + 1]).count();
        let repeats: [usize; 8] = std::array::from_fn(repeats);
        repeats.iter().any(|&count| count > WORDS / 2) && repeats.iter().any(|&count| count < WORDS / 8)
    }

    /// Whether the records are short words that say nothing of their neighbours and have many values, as the weights of
    /// a neural network do. The simple transforms are all that these need.
    fn are_independent(&self, width: usize) -> bool {
        const FAR_LAG: usize = 240;
        let is_related = |cap| {
            self.sampled.capped_distance(width, cap) + self.unrelated / 40 < self.sampled.capped_distance(FAR_LAG, cap)
        };
        matches!(width, 2 | 4)
            && self.sampled.distance(width) > FAR * 5 / 8
            && !is_related(NEAR)
            && !is_related(1)
            && (width == 2 || !values::recur(self.bytes, width))
    }
}
