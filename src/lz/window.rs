//! The bytes that a search looks at, and the matches that it finds there.

use crate::kernels::simd::{SPAN, Simd};

/// The shortest match.
pub const LEAST_MATCH: usize = 3;

/// A search reads so far past the last byte that it may match.
pub const READ_AHEAD: usize = 2 * SPAN;

/// The bytes from `start` to `end` are those that lie `offset` before them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Match {
    pub start: u32,
    pub end: u32,
    pub offset: u32,
}

impl Match {
    #[inline(always)]
    pub fn new(start: usize, end: usize, offset: usize) -> Self {
        Self { start: start as u32, end: end as u32, offset: offset as u32 }
    }

    #[inline(always)]
    pub fn len(self) -> usize {
        (self.end - self.start) as usize
    }
}

/// Fewer than 2²⁴ bytes. No match goes past `end`, and [`READ_AHEAD`] bytes follow that.
#[derive(Clone, Copy)]
pub struct Window<'a> {
    pub(super) bytes: &'a [u8],
    pub(super) end: usize,
}

impl<'a> Window<'a> {
    pub fn new(bytes: &'a [u8], end: usize) -> Self {
        assert!(end + READ_AHEAD <= bytes.len() && bytes.len() < 1 << 24);
        Self { bytes, end }
    }

    /// Compares a span at `at` with the one `offset` bytes before it.
    ///
    /// # Safety
    /// `offset <= at`, and `at` is at most a span past the end.
    #[inline(always)]
    pub(super) unsafe fn differing<S: Simd>(self, at: usize, offset: usize) -> u32 {
        debug_assert!(offset <= at && at + SPAN <= self.bytes.len());
        // SAFETY: two spans may be read past the end.
        unsafe { S::differing(self.bytes.as_ptr().add(at), self.bytes.as_ptr().add(at - offset)) }
    }

    /// Where the bytes from `at` on stop being those `offset` before them, or `limit` if that is sooner.
    ///
    /// # Safety
    /// `offset <= at`, and `limit` is at most the end.
    #[inline(always)]
    pub(super) unsafe fn match_end<S: Simd>(self, mut at: usize, offset: usize, limit: usize) -> usize {
        while at < limit {
            // SAFETY: `at` is before the end.
            let differing = unsafe { self.differing::<S>(at, offset) };
            if differing != 0 {
                at += differing.trailing_zeros() as usize;
                break;
            }
            at += SPAN;
        }
        at.min(limit)
    }
}
