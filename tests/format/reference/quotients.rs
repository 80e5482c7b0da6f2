//! "Values" of kind 3: quotients, with their corrections and exceptions.

use super::bits::{Length, Source, unzigzag};
use super::{Part, Result, Rule, Used, must, note_if};

/// The length *L* of a field with quotients.
pub const NUMBER: Length = Length(4);
/// The correction that stands for the next exception.
pub const EXCEPTION: u8 = 255;

const LIMIT: u64 = 1 << 52;

#[derive(Clone, Copy)]
pub struct Quotients {
    base: i64,
    divisor: u64,
}

impl Quotients {
    /// Reads their part of the description of a field whose word has `size` bytes.
    pub fn describe(source: &mut Source, size: usize) -> Result<Self> {
        must(size == 4 || size == 8, Rule::QuotientWord)?;
        let base = unzigzag(source.varint()?);
        must(base.unsigned_abs() <= LIMIT, Rule::QuotientBase)?;
        let divisor = source.varint()?;
        must((1..=LIMIT).contains(&divisor), Rule::QuotientDivisor)?;
        Ok(Self { base, divisor })
    }

    /// The bits of the quotient of `number`, as a float of length `w`.
    pub fn bits(self, w: Length, number: u64) -> u64 {
        // Both operands are below 2^53 and so convert exactly: only the division rounds.
        let quotient = (self.base + NUMBER.signed(number)) as f64 / self.divisor as f64;
        if w.0 == 4 { (quotient as f32).to_bits().into() } else { quotient.to_bits() }
    }
}

/// Turns the bits of quotients into words. There is one of the `exceptions` for each correction that asks for one.
pub fn correct(w: Length, words: &mut [u64], corrections: &[u8], exceptions: &[u64], used: &mut Used) {
    let mut taken = 0;
    for (word, &correction) in words.iter_mut().zip(corrections) {
        if correction == EXCEPTION {
            used.insert(Part::FloatException);
            *word = exceptions[taken];
            taken += 1;
        } else {
            note_if(used, correction != 0, Part::Correction);
            *word = w.add(*word, unzigzag(correction.into()) as u64);
        }
    }
}
