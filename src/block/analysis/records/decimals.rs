//! Whether floats are decimals: integers over a power of ten.

use crate::block::entropy::cost::{self, BIT};
use crate::block::numeric::records::quotients::{EXCEPTION, GREATEST, Quotient, correction, float};
use crate::block::numeric::records::values::gcd;

/// All but one float in so many must be decimals, give or take a unit in the last place.
const STRAYS: usize = 8;

/// Two decimals lie at least so many units in the last place apart. Among closer ones, any float would seem to be one.
const LEAST_SPACING: u64 = 4;

/// A sample with fewer floats that are neither zero, infinite nor NaN says too little.
const FEWEST: usize = 32;

/// The quotient that nearly all of a `sample` of words of `size` bytes have.
pub fn quotient(sample: &[i64], size: usize) -> Option<Quotient> {
    (size >= 4).then_some(())?;
    let is_telling = |bits: &u64| float(*bits, size).is_finite() && float(*bits, size) != 0.0;
    let words: Vec<u64> = sample.iter().map(|&word| word as u64).filter(is_telling).collect();
    let middle = float(*words.get(words.len() / 2).filter(|_| words.len() >= FEWEST)?, size);
    // A base leaves room for all numbers around it.
    let greatest = (GREATEST / 2) as f64;
    let powers = std::iter::successors(Some(1), |power| Some(10 * power)).take_while(|&power| power <= GREATEST);
    powers.into_iter().find_map(|power| {
        let base = (middle * power as f64).clamp(-greatest, greatest) as i64;
        let quotient = Quotient { base, divisor: power };
        let numerator = |&bits: &u64| {
            let number = quotient.number(float(bits, size))?;
            let spacing = quotient.bits(number, size).abs_diff(quotient.bits(number.wrapping_add(1), size));
            let (numerator, is_near) =
                (base + i64::from(number), correction(bits, quotient.bits(number, size), size) <= 2);
            (is_near && spacing >= LEAST_SPACING).then_some(numerator)
        };
        let mut strays = words.iter().filter(|bits| numerator(bits).is_none());
        strays.nth(words.len() / STRAYS).is_none().then(|| reduced(words.iter().filter_map(numerator).collect(), power))
    })
}

/// The quotient for `numerators` over `divisor`, in lowest terms, as for steps of 0.25.
fn reduced(numerators: Vec<i64>, divisor: u64) -> Quotient {
    let common = numerators.iter().fold(divisor, |common, numerator| gcd(numerator.unsigned_abs(), common));
    let (least, greatest) = numerators.iter().fold((i64::MAX, i64::MIN), |(a, b), &one| (a.min(one), b.max(one)));
    // The numbers of what the sample has missed should be positive too, but stay in their range.
    let below = ((greatest - least) / 8).min(i64::from(i32::MAX) - (greatest - least));
    Quotient { base: (least - below) / common as i64, divisor: divisor / common }
}

/// What the corrections and exceptions take for each word, if those are like the `sample`.
pub fn cost_of_corrections(quotient: Quotient, sample: &[i64], size: usize) -> u64 {
    let (mut counts, mut exceptions) = ([0; 256], Vec::new());
    for &word in sample {
        let number = quotient.number(float(word as u64, size)).unwrap_or(0);
        let correction = correction(word as u64, quotient.bits(number, size), size);
        counts[usize::from(correction)] += 1;
        exceptions.extend((correction == EXCEPTION).then_some(word));
    }
    // One that comes again and again, as NaN does, costs next to nothing.
    exceptions.sort_unstable();
    let rare = exceptions.chunk_by(|a, b| a == b).filter(|equal| equal.len() == 1).count();
    (cost::of_small_sample(&counts, sample.len()) + (rare * 8 * size) as u64 * BIT) / sample.len() as u64
}

#[cfg(test)]
mod tests {
    use super::*;

    fn divisor(size: usize, mut float: impl FnMut(&mut fastrand::Rng) -> f64) -> Option<u64> {
        let random = &mut fastrand::Rng::with_seed(1);
        let bits = |float: f64| if size == 4 { (float as f32).to_bits().into() } else { float.to_bits() as i64 };
        quotient(&(0..200).map(|_| bits(float(random))).collect::<Vec<_>>(), size).map(|quotient| quotient.divisor)
    }

    #[test]
    fn decimals_have_their_least_divisor_and_other_floats_none() {
        for size in [4, 8] {
            assert_eq!(divisor(size, |random| f64::from(random.i32(-9999..9999)) / 100.0), Some(100));
            assert_eq!(divisor(size, |random| f64::from(random.i32(0..9999)) * 0.05), Some(20));
            assert_eq!(divisor(size, |random| [f64::NAN, 0.0, random.i16(..).into()][random.usize(..3)]), Some(1));
            assert_eq!(divisor(size, |random| random.f64()), None);
            assert_eq!(divisor(size, |random| 280.0 + random.f64()), None);
            assert_eq!(divisor(size, |random| f64::from_bits(random.u64(..))), None);
        }
        assert_eq!(divisor(8, |random| 1.7e9 + f64::from(random.i32(0..99_999_999)) / 1e3), Some(1000));
    }
}
