//! Where a chunk's copies may come from. Positions are offsets in the stream, and those of a patch's base are negative.

use std::ops::Range;

#[derive(Clone, Copy)]
pub struct Reach {
    /// The chunk's offset.
    pub offset: u64,
    pub window: u64,
    pub base_len: u64,
}

impl Reach {
    /// The positions from which bytes may be copied to `at` in the chunk, over this `distance`.
    #[inline]
    pub fn sources(self, at: usize, distance: u64) -> Range<i64> {
        match distance {
            _ if distance > self.offset + at as u64 => -(self.base_len as i64)..0,
            _ if distance <= self.window => 0..(self.offset + at as u64) as i64,
            _ => 0..0,
        }
    }

    #[inline]
    pub fn source(self, at: usize, distance: u64) -> i64 {
        ((self.offset + at as u64) as i64).saturating_sub_unsigned(distance)
    }
}
