//! Working memory that is allocated once and recycled.

use std::ops::{Deref, DerefMut};

/// Vector stores are fastest when they do not straddle two cache lines.
pub const CACHE_LINE: usize = 64;

/// Bytes that start on a cache line. They hold whatever was last put there; users keep their own lengths.
#[derive(Default)]
pub struct Buffer {
    bytes: Vec<u8>,
    start: usize,
}

impl Buffer {
    /// All bytes, which are at least `len`. Growing discards the contents. Pages that are never touched cost nothing.
    pub fn room(&mut self, len: usize) -> &mut [u8] {
        if self.len() < len {
            // The half on top lets sizes that creep upwards settle after a few allocations.
            self.bytes = vec![0; len.max(self.len() + self.len() / 2) + CACHE_LINE];
            self.start = self.bytes.as_ptr().addr().wrapping_neg() % CACHE_LINE;
        }
        self
    }
}

impl Deref for Buffer {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.bytes[self.start..]
    }
}

impl DerefMut for Buffer {
    fn deref_mut(&mut self) -> &mut [u8] {
        &mut self.bytes[self.start..]
    }
}
