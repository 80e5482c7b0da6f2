//! [`Bytes`] on any processor, eight at a time in a word.

use std::array::from_fn;

use super::{Bytes, NOWHERE, Span};

#[derive(Clone, Copy)]
pub struct Portable;

#[cfg(not(target_arch = "x86_64"))]
impl Portable {
    /// No kernel here has anything faster.
    pub fn of(_: &crate::kernels::Kernel) -> Option<Self> {
        None
    }
}

/// The compiler makes vector code of the tests, and a product lines eight results up in its highest byte.
#[inline(always)]
fn mask(test: impl Fn(usize) -> bool) -> u32 {
    let results: Span = from_fn(|at| u8::from(test(at)));
    let words = results.as_chunks().0;
    u32::from_le_bytes(from_fn(|word| {
        (u64::from_le_bytes(words[word]).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8
    }))
}

/// Of digits from 0 to 9, whose count is a multiple of eight.
#[inline(always)]
fn number(digits: &[u8]) -> u64 {
    digits.as_chunks().0.iter().fold(0, |number: u64, &eight| {
        let ones = u64::from_le_bytes(eight);
        let twos = ones.wrapping_mul(10 << 8 | 1) >> 8 & 0x00ff_00ff_00ff_00ff;
        let fours = twos.wrapping_mul(100 << 16 | 1) >> 16 & 0x0000_ffff_0000_ffff;
        number.wrapping_mul(100_000_000).wrapping_add(fours.wrapping_mul(10_000 << 32 | 1) >> 32)
    })
}

impl Bytes for Portable {
    #[inline(always)]
    fn prefetch<T>(self, _: *const T) {}

    #[inline(always)]
    fn any<const N: usize>(self, bytes: &Span, set: [u8; N]) -> u32 {
        mask(|at| set.iter().fold(false, |any, &byte| any | (bytes[at] == byte)))
    }

    #[inline(always)]
    fn letters(self, bytes: &Span) -> u32 {
        mask(|at| bytes[at].is_ascii_alphabetic() | !bytes[at].is_ascii())
    }

    #[inline(always)]
    fn within(self, bytes: &Span, low: u8, high: u8) -> u32 {
        mask(|at| bytes[at].wrapping_sub(low) <= high - low)
    }

    #[inline(always)]
    fn differing(self, a: &Span, b: &Span) -> u32 {
        mask(|at| a[at] != b[at])
    }

    #[inline(always)]
    fn decimal(self, whole: &Span, fraction: &Span, from: usize, point: usize, to: usize) -> u64 {
        let digit = |at: usize| if at < point { whole[at] } else { fraction[at] } % 16;
        number(&from_fn::<u8, 24, _>(|at| if (from..to).contains(&(8 + at)) { digit(8 + at) } else { 0 }))
    }

    #[inline(always)]
    fn gather_digits(self, bytes: &Span, places: &Span) -> u64 {
        let digit = |half: usize, at: usize| match places[half + at] {
            NOWHERE => 0,
            place => bytes[half + usize::from(place % 16)] % 16,
        };
        number(&from_fn::<u8, 16, _>(|at| digit(0, at) | digit(16, at)))
    }

    #[inline(always)]
    fn scatter_digits(self, digits: &[u8; 16], places: &Span, around: &Span) -> Span {
        from_fn(|at| if places[at] == NOWHERE { around[at] } else { digits[usize::from(places[at] % 16)] })
    }

    #[inline(always)]
    fn digits(self, numbers: &[u32; 4]) -> Span {
        let mut digits = Span::default();
        for (eight, &number) in digits.as_chunks_mut().0.iter_mut().zip(numbers) {
            // Each step halves the groups. The products are divisions by 100 and by 10.
            let fours = u64::from(number / 10_000) | u64::from(number % 10_000) << 32;
            let high = (fours * 5243) >> 19 & 0x0000_007f_0000_007f;
            let twos = high | (fours - 100 * high) << 16;
            let high = (twos * 103) >> 10 & 0x000f_000f_000f_000f;
            *eight = (high | (twos - 10 * high) << 8 | u64::from_le_bytes([b'0'; 8])).to_le_bytes();
        }
        digits
    }
}
