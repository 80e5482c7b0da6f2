//! Estimates of coded size. They are whole numbers throughout, so that no choice depends on a floating-point library.

use super::sample;
use crate::static_huffman::Histogram;

/// Costs count this many to the bit.
pub const BIT: u64 = 1 << FRACTION;
const FRACTION: u32 = 16;

/// log₂ of the numbers below 4096, in units of [`BIT`]. Squaring a mantissa doubles its logarithm, and so brings up
/// one binary digit at a time.
static LOG2: [u32; 4096] = {
    let mut table = [0; 4096];
    let mut number: usize = 2;
    while number < table.len() {
        let mut log = number.ilog2();
        let mut mantissa = (number as u64) << (31 - log);
        let mut digit = 0;
        while digit < FRACTION {
            mantissa = (mantissa * mantissa) >> 31;
            log = 2 * log + (mantissa >> 32) as u32;
            mantissa >>= log % 2;
            digit += 1;
        }
        table[number] = log;
        number += 1;
    }
    table
};

/// log₂ `n`, and 0 for 0.
pub fn log2(n: u64) -> u64 {
    u64::from(LOG2.get(n as usize).copied().unwrap_or_else(|| {
        let excess = n.ilog2() + 1 - LOG2.len().ilog2();
        LOG2[(n >> excess) as usize] + (excess << FRACTION)
    }))
}

pub fn n_log_n(n: u64) -> u64 {
    n * log2(n)
}

/// A small sample looks more skewed than its source. Grassberger ("Entropy Estimates from Insufficient Samplings",
/// 2003) takes that out by putting G(n) for ln n, where G(1) = -γ - ln 2 and G(2k) = G(2k + 1) = G(2k - 1) + 2 / (2k - 1).
/// This is n log₂ n less n G(n) / ln 2, for small n. Its mean over larger n is the last entry, 1 / (2 ln 2).
static SMALL_COUNT_BIAS: [i32; 17] = {
    const LOG2_E: i64 = 94_548;
    let mut table = [(LOG2_E / 2) as i32; 17];
    let (mut n, mut g) = (1, -120_111);
    table[0] = 0;
    while n < table.len() - 1 {
        g += if n % 2 == 0 { 2 * LOG2_E / (n as i64 - 1) } else { 0 };
        table[n] = (n as i64 * (LOG2[n] as i64 - g)) as i32;
        n += 1;
    }
    table
};

/// About what a Huffman code takes for the counted bytes: their entropy, but a whole bit for a byte that is more
/// common than all others together.
pub fn of_codes(histogram: &Histogram) -> u64 {
    let (mut total, mut most, mut sum) = (0, 0, 0);
    for &count in &histogram.counts {
        (total, most, sum) = (total + count, most.max(count), sum + n_log_n(count));
    }
    match total - most {
        0 => 0,
        rest if rest < most => total * BIT + n_log_n(rest).saturating_sub(sum - n_log_n(most)),
        _ => n_log_n(total).saturating_sub(sum),
    }
}

/// Being sparse takes longer both ways, and must save this much for each byte of a plane.
pub const LEAST_SPARSE_GAIN: u64 = BIT / 4;

/// How much less than [`of_codes`] a sparse plane would take, if that is enough and there are no runs to help.
pub fn sparse_gain(histogram: &Histogram) -> u64 {
    let (total, most) = (histogram.total(), histogram.counts.iter().copied().max().unwrap_or(0));
    let gain = (total * BIT + n_log_n(most) + n_log_n(total - most)).saturating_sub(n_log_n(total));
    if (total / 2..total).contains(&most) && gain > total * LEAST_SPARSE_GAIN { gain } else { 0 }
}

/// [`of_sample`] less [`sparse_gain`] and at most a byte for a byte, in one pass, for a `total` of less than 4096 bytes.
pub fn of_small_sample(counts: &[u16; 256], total: usize) -> u64 {
    /// n log₂ n less its bias, in units of 16.
    static TERMS: [i32; LOG2.len()] = {
        let (mut table, mut n) = ([0; LOG2.len()], 1);
        while n < table.len() {
            let bias = SMALL_COUNT_BIAS[if n < SMALL_COUNT_BIAS.len() { n } else { SMALL_COUNT_BIAS.len() - 1 }];
            table[n] = ((n as i64 * LOG2[n] as i64 - bias as i64) / 16) as i32;
            n += 1;
        }
        table
    };
    let sum: i32 = counts.iter().map(|&count| TERMS[usize::from(count) % TERMS.len()]).sum();
    let (entropy, total) = (16 * (TERMS[total] - sum).max(0) as u64, total as u64);
    let most = u64::from(counts.iter().copied().fold(0, u16::max));
    let rounding = (total * BIT + n_log_n(most) + n_log_n(total - most)).saturating_sub(n_log_n(total));
    let is_rounded = 2 * most > total && rounding <= total * LEAST_SPARSE_GAIN;
    (entropy + if is_rounded { rounding } else { 0 }).min(total * 8 * BIT)
}

/// About what a table of code lengths takes.
pub fn of_table(histogram: &Histogram) -> u64 {
    (48 + 3 * histogram.symbols() as u64) * BIT
}

/// As [`of_codes`], for as many other bytes from the source of the sample.
pub fn of_sample(histogram: &Histogram) -> u64 {
    let bias = |&count: &u64| SMALL_COUNT_BIAS[(count as usize).min(SMALL_COUNT_BIAS.len() - 1)];
    let bias = histogram.counts.iter().map(bias).sum::<i32>() - bias(&histogram.total());
    of_codes(histogram).saturating_add_signed(bias.into())
}

/// About what a plane takes in the best of the entropy coder's modes with one code.
pub struct Estimate {
    pub cost: u64,
    /// Of the plane, or of a sample if it is long.
    histogram: Histogram,
}

impl Estimate {
    pub fn of(plane: &[u8], sample: &mut Vec<u8>) -> Self {
        const RUNS: usize = 128;
        const RUN: usize = 16;
        let (len, is_long) = (plane.len() as u64, plane.len() > 2 * RUNS * RUN);
        if is_long {
            sample::take::<RUN, 1>(plane, RUNS, sample);
        }
        let histogram = Histogram::of(if is_long { sample } else { plane });
        let codes = match is_long {
            true => of_sample(&histogram).saturating_sub(sparse_gain(&histogram)) * len / sample.len() as u64,
            false => of_codes(&histogram),
        };
        Self { cost: (codes + of_table(&histogram)).min(len * 8 * BIT), histogram }
    }

    /// Whether a code saves next to nothing of the plane's `len` bytes.
    pub fn is_noise(&self, len: usize) -> bool {
        const LEAST_GAIN: u64 = 32;
        self.cost >= len as u64 * (8 * BIT - 8 * BIT / LEAST_GAIN)
    }

    /// What each byte adds to it.
    pub fn prices(&self) -> [u32; 256] {
        let total = log2(self.histogram.total());
        self.histogram.counts.map(|count| (total - log2(count)) as u32)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn logarithms_are_close() {
        for n in (1..5000).chain([65535, 1 << 20]) {
            assert!((n_log_n(n) as f64 / BIT as f64 / n as f64 - (n as f64).log2()).abs() < 0.001, "{n}");
        }
    }

    #[test]
    fn small_samples_of_noise_cost_eight_bits_a_byte() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut cost = |len: usize| of_sample(&Histogram::of(&(0..len).map(|_| random.u8(..)).collect::<Vec<u8>>()));
        for len in [384, 1000, 3000] {
            let mean = (0..100).map(|_| cost(len)).sum::<u64>() as f64 / (100 * BIT * len as u64) as f64;
            assert!((mean - 8.0).abs() < 0.03, "{mean} at {len}");
        }
    }

    #[test]
    fn the_cost_of_a_small_sample_is_that_of_any() {
        for (seed, symbols) in (0..40).zip([2, 3, 20, 256].into_iter().cycle()) {
            let histogram = Histogram::of(&crate::samples::skewed(seed, 100 * seed as usize + 50, symbols));
            let long_way = (of_sample(&histogram) - sparse_gain(&histogram)).min(histogram.total() * 8 * BIT);
            let short_way = of_small_sample(&histogram.counts.map(|count| count as u16), histogram.total() as usize);
            assert!(short_way.abs_diff(long_way) < BIT, "{short_way} for {long_way}, seed {seed}");
        }
    }

    #[test]
    fn costs_are_those_of_a_huffman_code() {
        assert_eq!(of_codes(&Histogram::of(b"aaaa")), 0);
        assert_eq!(of_codes(&Histogram::of(b"aabc")), 6 * BIT);
        assert_eq!(of_codes(&Histogram::of(b"aaaaaaaabc")), 12 * BIT);
    }
}
