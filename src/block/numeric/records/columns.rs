//! Room for the numbers of all fields, in one piece of memory.

use crate::block::entropy::DECODED_MARGIN;
use crate::buffer::{Buffer, CACHE_LINE};
use crate::kernels::LEAD;

/// The room for `len` bytes of numbers: the kernels' lead, the numbers, and a margin. It is an odd number of cache
/// lines, so that neighbouring columns fall on different cache sets.
pub const fn room(len: usize) -> usize {
    (LEAD + len + DECODED_MARGIN).next_multiple_of(CACHE_LINE) | CACHE_LINE
}

#[derive(Default)]
pub struct Columns {
    buffer: Buffer,
    /// Where each column's room starts, and the bytes of its numbers.
    places: Vec<(usize, usize)>,
}

/// The columns that come before some column.
#[derive(Clone, Copy)]
pub struct Earlier<'a> {
    bytes: &'a [u8],
    places: &'a [(usize, usize)],
}

impl Columns {
    /// Makes room for columns with so many bytes of numbers.
    pub fn arrange(&mut self, lens: impl Iterator<Item = usize>) {
        self.places.clear();
        let mut end = 0;
        for len in lens {
            self.places.push((end, len));
            end += room(len);
        }
        self.buffer.room(end);
    }

    pub fn numbers(&self, field: usize) -> &[u8] {
        self.before(field + 1).numbers(1)
    }

    pub fn numbers_mut(&mut self, field: usize) -> &mut [u8] {
        let (start, len) = self.places[field];
        &mut self.buffer[start + LEAD..][..len]
    }

    pub fn before(&self, field: usize) -> Earlier<'_> {
        Earlier { bytes: &self.buffer, places: &self.places[..field] }
    }

    /// The columns before that of `field`, and all its [`room`].
    pub fn split(&mut self, field: usize) -> (Earlier<'_>, &mut [u8]) {
        let (start, len) = self.places[field];
        let (bytes, rest) = self.buffer.split_at_mut(start);
        (Earlier { bytes, places: &self.places[..field] }, &mut rest[..room(len)])
    }
}

impl<'a> Earlier<'a> {
    /// The numbers of the field that is `back` fields earlier.
    pub fn numbers(self, back: usize) -> &'a [u8] {
        let (start, len) = self.places[self.places.len() - back];
        &self.bytes[start + LEAD..][..len]
    }
}
