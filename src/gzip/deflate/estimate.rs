//! What symbols cost, without building their code. Each step is exactly rounded, so all processors agree.

use super::alphabet::{Counts, MAIN, OFFSETS};

/// The bits that a dynamic header takes for each symbol that has a code, and besides.
const HEADER_BITS_PER_SYMBOL: f32 = 4.0;
const HEADER_BITS: u32 = 100;

/// Within 0.001 for numbers from 1 up. The exponent gives the whole part, and a cubic in the mantissa the rest.
#[inline(always)]
pub fn log2(number: u32) -> f32 {
    const MANTISSA_BITS: u32 = f32::MANTISSA_DIGITS - 1;
    let bits = (number as i32 as f32).to_bits();
    let fraction = f32::from_bits((bits % (1 << MANTISSA_BITS)) | 1f32.to_bits()) - 1.0;
    let whole = ((bits >> MANTISSA_BITS) as i32 - (f32::MAX_EXP - 1)) as f32;
    whole + fraction + fraction * (1.0 - fraction) * (0.4229 - 0.1592 * fraction)
}

/// The bits of a dynamic block with these `counts`, but for the extra bits, which no choice of blocks changes.
#[inline(always)]
pub fn block_bits(counts: &Counts) -> u32 {
    HEADER_BITS + alphabet_bits(&counts[MAIN]) + alphabet_bits(&counts[OFFSETS])
}

#[inline(always)]
fn alphabet_bits(counts: &[u32]) -> u32 {
    /// Adding this to a number below it leaves that number, rounded, in the low bits.
    const ROUND: f32 = (1 << 23) as f32;
    let (total, mut sum) = (log2(counts.iter().sum()), 0);
    for &count in counts {
        let bits = count as i32 as f32 * (total - log2(count)).max(1.0) + HEADER_BITS_PER_SYMBOL;
        sum += if count > 0 { (bits + ROUND).to_bits() - ROUND.to_bits() } else { 0 };
    }
    sum
}
