//! From floats to the integers that they are quotients of, as prices and readings are, and back.
//!
//! The idea is from ALP (Afroozeh, Kuffó and Boncz, 2023). As in pcodec, a float that misses its quotient by a few units
//! in the last place gets a *correction*. One that misses it by more, such as a NaN, is an *exception* and stays whole.

use crate::kernels::Word;

/// A float is `base` plus its number, over `divisor`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Quotient {
    pub base: i64,
    pub divisor: u64,
}

/// Up to this magnitude of both, only the division rounds, and its result is never subnormal.
pub const GREATEST: u64 = 1 << 52;

/// The correction that stands for an exception.
pub const EXCEPTION: u8 = u8::MAX;

pub type Number = [u8; 4];
pub const NUMBER_LEN: usize = Number::LEN;

/// The float of `size` bytes that has these `bits`.
#[inline(always)]
pub fn float(bits: u64, size: usize) -> f64 {
    if size == 4 { f32::from_bits(bits as u32).into() } else { f64::from_bits(bits) }
}

/// What turns the float of `size` bytes that has the bits of a `quotient` into `word`.
#[inline(always)]
pub fn correction(word: u64, quotient: u64, size: usize) -> u8 {
    let difference = word.wrapping_sub(quotient) as i64;
    let difference = if size == 4 { (difference as i32).into() } else { difference };
    difference.to_le_bytes().zigzag().unsigned().min(EXCEPTION.into()) as u8
}

impl Quotient {
    /// The number that comes nearest to `float`, if that is in its range.
    #[inline(always)]
    pub fn number(self, float: f64) -> Option<i32> {
        /// A sum with this has the nearest integer in its low bits.
        const ROUNDER: f64 = (3u64 << 51) as f64;
        let exact = float * self.divisor as f64 - self.base as f64;
        (exact.abs() < i32::MAX.into()).then_some((exact + ROUNDER).to_bits() as i32)
    }

    /// The bits of the float of `size` bytes for `number`.
    #[inline(always)]
    pub fn bits(self, number: i32, size: usize) -> u64 {
        let quotient = (self.base as f64 + f64::from(number)) / self.divisor as f64;
        if size == 4 { (quotient as f32).to_bits().into() } else { quotient.to_bits() }
    }

    /// Starts `numbers` with those of `words`. A word without one repeats the `last`, and so misleads no predictor.
    #[inline(always)]
    pub fn apply<W: Word>(self, words: &[u8], numbers: &mut [u8], last: &mut i32) {
        for (number, word) in Number::all_mut(numbers).iter_mut().zip(W::all(words)) {
            *last = self.number(float(word.unsigned(), W::LEN)).unwrap_or(*last);
            *number = last.to_le_bytes();
        }
    }

    /// Starts `words` with the quotients of `numbers`.
    #[inline(always)]
    pub fn restore<W: Word>(self, numbers: &[u8], words: &mut [u8]) {
        for (word, &number) in W::all_mut(words).iter_mut().zip(Number::all(numbers)) {
            *word = W::wrap(self.bits(i32::from_le_bytes(number), W::LEN) as i64);
        }
    }
}
