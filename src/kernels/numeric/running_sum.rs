//! The running sum of records, written once over a vector with a byte shuffle.

use super::Lanes;
use crate::kernels::STEP;
use crate::kernels::vector::{Vector, ZERO};

const MOST_ROUNDS: usize = STEP.ilog2() as usize;

/// # Safety
/// As for [`Kernel::running_sum`](crate::kernels::Kernel::running_sum), inlined into a function with the instructions of `V`.
#[inline(always)]
pub unsafe fn running_sum<V: Vector>(differences: &[u8], len: usize, lanes: Lanes, out: &mut [u8]) {
    let width = lanes.width;
    // SAFETY: the contract of `Kernel::running_sum`, which asserts it.
    unsafe {
        match lanes.word {
            1 => run::<V, 1>(differences, len, width, out),
            2 => run::<V, 2>(differences, len, width, out),
            4 => run::<V, 4>(differences, len, width, out),
            _ => run::<V, 8>(differences, len, width, out),
        }
    }
}

/// A step takes as many whole records as fit a vector. Adding the vector to itself moved up by 1, 2, 4... records
/// sums within it; `carry` holds the record before the step, repeated.
#[inline(always)]
unsafe fn run<V: Vector, const WORD: usize>(differences: &[u8], len: usize, width: usize, out: &mut [u8]) {
    let step = V::LEN / width * width;
    let rounds = (step / width).next_power_of_two().ilog2() as usize;
    let mut moves = [[ZERO; STEP]; MOST_ROUNDS];
    for (round, places) in moves[..rounds].iter_mut().enumerate() {
        places[width << round..].iter_mut().zip(0..).for_each(|(place, from)| *place = from);
    }
    let (mut first, mut last) = ([0; STEP], [0; STEP]);
    for (place, lane) in (0..V::LEN).zip((0..width).cycle()) {
        (first[place], last[place]) = (out[lane], (step - width + lane) as u8);
    }
    // SAFETY: the arrays hold `STEP` bytes. A vector starts before `len`, so it ends within the margin.
    unsafe {
        let (mut carry, last) = (V::load(first.as_ptr()), V::load(last.as_ptr()));
        let mut vectors = [last; MOST_ROUNDS];
        for (vector, places) in vectors.iter_mut().zip(&moves) {
            *vector = V::load(places.as_ptr());
        }
        for at in (0..len).step_by(step) {
            let mut sums = V::load(differences.as_ptr().add(at));
            // A loop of fixed length is unrolled, and its vectors stay in registers.
            for (round, &places) in vectors[..V::LEN.ilog2() as usize].iter().enumerate() {
                if round < rounds {
                    sums = sums.add::<WORD>(sums.shuffle(places));
                }
            }
            sums.add::<WORD>(carry).store(out.as_mut_ptr().add(width + at));
            carry = carry.add::<WORD>(sums.shuffle(last));
        }
    }
}
