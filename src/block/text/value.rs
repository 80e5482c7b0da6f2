//! Where a value is, for the encoder and for the decoder.

use crate::kernels::bytes::Bytes;
use crate::kernels::simd::SPAN;

/// No value has this byte, which ends a string in the pool.
pub const END: u8 = b'\n';

/// The encoder's text has so many bytes before its first value, and so many after its last.
pub const LEAD: usize = SPAN;
pub const PADDING: usize = 3 * SPAN + 1;

/// A part of the encoder's text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Value {
    start: u32,
    len: u32,
}

impl Value {
    #[inline(always)]
    pub fn new(start: usize, len: usize) -> Self {
        Self { start: start as u32, len: len as u32 }
    }

    #[inline(always)]
    pub fn start(self) -> usize {
        self.start as usize
    }

    #[inline(always)]
    pub fn len(self) -> usize {
        self.len as usize
    }

    #[inline(always)]
    pub fn of(self, text: &[u8]) -> &[u8] {
        &text[self.start()..self.start() + self.len()]
    }
}

/// Asks for the text of a value some way after the one `at` this place. Those of a column lie far apart.
#[inline(always)]
pub fn prefetch_ahead(ops: impl Bytes, text: &[u8], values: &[Value], at: usize) {
    if let Some(value) = values.get(at + 16) {
        ops.prefetch(text.as_ptr().wrapping_add(value.start() + SPAN / 2));
    }
}

/// A part of the decoder's memory: a start of 24 bits, and a length of 8. A string of [`Placed::LONG`] bytes or more
/// has that for its length, and goes on to its [`END`].
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Placed(u32);

impl Placed {
    pub const LONG: usize = 255;
    pub const STARTS: usize = 1 << 24;

    /// `len` is at most [`Self::LONG`].
    #[inline(always)]
    pub fn short(start: usize, len: usize) -> Self {
        Self((start << 8 | len) as u32)
    }

    #[inline(always)]
    pub fn start(self) -> usize {
        self.0 as usize >> 8
    }

    #[inline(always)]
    pub fn len(self) -> usize {
        self.0 as usize % 256
    }
}

/// Starts `to` with `len` bytes of `from`, in whole spans. Both have room for those.
#[inline(always)]
pub fn copy_spans(from: &[u8], to: &mut [u8], len: usize) {
    to[..SPAN].copy_from_slice(&from[..SPAN]);
    if len > SPAN {
        to[..len].copy_from_slice(&from[..len]);
    }
}

/// At least `len` items of `vector`, which hold anything.
pub fn room<T: Default + Clone>(vector: &mut Vec<T>, len: usize) -> &mut [T] {
    if vector.capacity() < len {
        // Doubling would count against the limits on memory.
        vector.reserve_exact(len + len / 4 - vector.len());
    }
    if vector.len() < len {
        vector.resize(len, T::default());
    }
    &mut vector[..len]
}
