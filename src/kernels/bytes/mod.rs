//! Operations on 32 bytes of text, over which the text model is written once, in safe code.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod portable;
#[cfg(test)]
mod tests;

#[cfg(target_arch = "x86_64")]
pub use avx2::Avx2 as Vectors;
#[cfg(not(target_arch = "x86_64"))]
pub use portable::Portable as Vectors;
pub use portable::Portable;

use super::simd::SPAN;

pub type Span = [u8; SPAN];

/// In a shuffle, this place selects nothing.
pub const NOWHERE: u8 = 0x80;

/// A value of such a type exists only where the processor has its instructions. A mask has bit *i* for byte *i*.
pub trait Bytes: Copy {
    /// The bytes that are in the `set`.
    fn any<const N: usize>(self, bytes: &Span, set: [u8; N]) -> u32;
    /// The letters of ASCII, and all bytes beyond it.
    fn letters(self, bytes: &Span) -> u32;
    /// The bytes from `low` to `high`, both included.
    fn within(self, bytes: &Span, low: u8, high: u8) -> u32;
    fn differing(self, a: &Span, b: &Span) -> u32;
    /// The number of at most 19 digits that has `whole[from..point]`, `fraction[point..to]`, and zeros in the other
    /// places. Those bytes are digits, or else the result means nothing.
    fn decimal(self, whole: &Span, fraction: &Span, from: usize, point: usize, to: usize) -> u64;
    /// The number of 16 digits whose digit *i* is in the first half of `bytes` at `places[i]`, or in the second at
    /// `places[16 + i]`, or else is zero.
    fn gather_digits(self, bytes: &Span, places: &Span) -> u64;
    /// `around`, with the `digits` that `places` name put into its zeros.
    fn scatter_digits(self, digits: &[u8; 16], places: &Span, around: &Span) -> Span;
    /// Eight digits for each number below 10⁸.
    fn digits(self, numbers: &[u32; 4]) -> Span;
    /// Hints that what is at `place`, if anything is, is soon needed.
    fn prefetch<T>(self, place: *const T);

    #[inline(always)]
    fn equal(self, bytes: &Span, byte: u8) -> u32 {
        self.any(bytes, [byte])
    }
}

/// Evaluates `$body` with `$ops` as the kernel's [`Bytes`]. All that it passes them to is `#[inline(always)]`.
macro_rules! with_bytes {
    ($kernel:expr, |$ops:ident| $body:expr) => {{
        let kernel: &$crate::kernels::Kernel = $kernel;
        match $crate::kernels::bytes::Vectors::of(kernel) {
            Some($ops) => kernel.compiled(
                #[inline(always)]
                || $body,
            ),
            None => {
                let $ops = $crate::kernels::bytes::Portable;
                $body
            }
        }
    }};
}
pub(crate) use with_bytes;

/// The span at `at`.
#[inline(always)]
pub fn span(bytes: &[u8], at: usize) -> &Span {
    bytes[at..at + SPAN].try_into().expect("a span")
}

/// A mask of the first `len` bytes, which are at most a span.
#[inline(always)]
pub fn first(len: usize) -> u32 {
    ((1u64 << (len % 64)) - 1) as u32
}
