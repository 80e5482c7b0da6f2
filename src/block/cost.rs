//! Estimates of coded size. They are whole numbers throughout, so that no choice depends on a floating-point library.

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
            mantissa >>= mantissa >> 32;
            digit += 1;
        }
        table[number] = log;
        number += 1;
    }
    table
};

fn n_log_n(n: u64) -> u64 {
    let log = LOG2.get(n as usize).copied().unwrap_or_else(|| {
        let excess = n.ilog2() + 1 - LOG2.len().ilog2();
        LOG2[(n >> excess) as usize] + (excess << FRACTION)
    });
    n * u64::from(log)
}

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

/// About what a table of code lengths takes.
pub fn of_table(histogram: &Histogram) -> u64 {
    (48 + 3 * histogram.symbols() as u64) * BIT
}

/// As [`of_codes`], for as many other bytes from the source of the sample. A small sample looks more skewed than its
/// source, by 1 / (2 ln 2) bits for each symbol but one (Miller and Madow).
pub fn of_sample(histogram: &Histogram) -> u64 {
    let bias = histogram.symbols().saturating_sub(1) as u64 * BIT * 721 / 1000;
    (of_codes(histogram) + bias).min(histogram.total() * 8 * BIT)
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
    fn costs_are_those_of_a_huffman_code() {
        assert_eq!(of_codes(&Histogram::of(b"aaaa")), 0);
        assert_eq!(of_codes(&Histogram::of(b"aabc")), 6 * BIT);
        assert_eq!(of_codes(&Histogram::of(b"aaaaaaaabc")), 12 * BIT);
    }
}
