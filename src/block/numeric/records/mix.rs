//! Taking out of a field what earlier fields of its record say about it: green out of red, one microphone out of
//! another, two leads of an ECG out of a third.

use super::columns::Earlier;
use crate::kernels::{Kernel, Word, with_word};

pub const MOST_REFERENCES: usize = 2;

/// Weights have this many bits after the point.
const WEIGHT_BITS: u32 = 5;

/// The weight that takes a field as it is.
pub const WHOLE: i8 = 1 << WEIGHT_BITS;

/// An earlier field, whose numbers have the size of this one's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reference {
    /// 1 for the field before this one.
    pub back: usize,
    pub weight: i8,
}

/// Copies `numbers` of `len` bytes to `out`, less the weighted sum of the `references`, of which there are some.
pub fn subtract(
    kernel: &Kernel,
    references: &[Reference],
    earlier: Earlier,
    len: usize,
    numbers: &[u8],
    out: &mut [u8],
) {
    #[inline(always)]
    fn run<W: Word>(references: &[Reference], earlier: Earlier, numbers: &[u8], out: &mut [u8]) {
        let pairs = W::all_mut(out).iter_mut().zip(W::all(numbers));
        with_sums(
            references,
            earlier,
            pairs,
            #[inline(always)]
            |(out, number), sum| *out = number.minus(sum),
        );
    }
    kernel.compiled(
        #[inline(always)]
        || with_word!(len, run(references, earlier, numbers, out)),
    );
}

/// Undoes [`subtract`] in place.
pub fn add(kernel: &Kernel, references: &[Reference], earlier: Earlier, len: usize, numbers: &mut [u8]) {
    #[inline(always)]
    fn run<W: Word>(references: &[Reference], earlier: Earlier, numbers: &mut [u8]) {
        with_sums(
            references,
            earlier,
            W::all_mut(numbers).iter_mut(),
            #[inline(always)]
            |number, sum| *number = number.plus(sum),
        );
    }
    kernel.compiled(
        #[inline(always)]
        || with_word!(len, run(references, earlier, numbers)),
    );
}

/// Calls `apply` with each of `items` and the weighted sum for its record.
#[inline(always)]
fn with_sums<W: Word, T>(
    references: &[Reference],
    earlier: Earlier,
    items: impl Iterator<Item = T>,
    apply: impl Fn(T, W),
) {
    let column = |reference: Reference| W::all(earlier.numbers(reference.back));
    match *references {
        [only @ Reference { weight: WHOLE, .. }] => {
            for (item, &a) in items.zip(column(only)) {
                apply(item, a);
            }
        }
        [only] => {
            for (item, &a) in items.zip(column(only)) {
                apply(item, sum([(a, only.weight)]));
            }
        }
        [first, second] => {
            for (item, (&a, &b)) in items.zip(column(first).iter().zip(column(second))) {
                apply(item, sum([(a, first.weight), (b, second.weight)]));
            }
        }
        _ => {}
    }
}

/// The weighted sum, rounded to a whole number.
#[inline(always)]
fn sum<W: Word, const N: usize>(terms: [(W, i8); N]) -> W {
    // A number is 32 times its high bits plus its low bits. Taken apart, no product needs more bits than a number
    // has, or than 16.
    let (mut high, mut low) = (W::ZERO, i16::from(WHOLE / 2));
    for (number, weight) in terms {
        high = high.plus(W::wrap(number.signed() >> WEIGHT_BITS).times(W::wrap(weight.into())));
        low = low.wrapping_add((number.signed() as i16 & i16::from(WHOLE - 1)).wrapping_mul(weight.into()));
    }
    high.plus(W::wrap((low >> WEIGHT_BITS).into()))
}

#[cfg(test)]
#[test]
fn sums_are_exact_for_any_length() {
    fn check<W: Word>(random: &mut fastrand::Rng) {
        let terms = [(); 2].map(|()| (W::wrap(random.i64(..)), random.i8(..)));
        let exact: i128 = terms.iter().map(|&(number, weight)| i128::from(number.signed()) * i128::from(weight)).sum();
        assert!(sum(terms) == W::wrap(((exact + 16) >> 5) as i64));
    }
    let random = &mut fastrand::Rng::with_seed(1);
    (0..4000).for_each(|round| with_word!(1 << (round % 4), check(random)));
}
