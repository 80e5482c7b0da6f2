//! The reader of high-first bits.

use super::WORD_BITS;
use crate::error::Damage;

/// Reads bits from a slice. Past the end it yields zeros, so a hot loop need not ask before each code; it asks
/// `overran` or [`finish`](Self::finish) afterwards.
#[derive(Clone, Copy)]
pub struct BitReader<'a> {
    bytes: &'a [u8],
    position: usize,
}

impl<'a> BitReader<'a> {
    /// Starts at the first bit of `bytes`.
    pub fn new(bytes: &'a [u8]) -> Self {
        Self::at(bytes, 0)
    }

    /// Starts `position` bits into `bytes`.
    pub(crate) fn at(bytes: &'a [u8], position: usize) -> Self {
        Self { bytes, position }
    }

    /// A reader of the same bytes at another position.
    #[inline(always)]
    pub(crate) fn moved_to(self, position: usize) -> Self {
        Self { position, ..self }
    }

    /// The coming bits, the first one on top. At least 57 are valid.
    #[inline(always)]
    pub(crate) fn peek(&self) -> u64 {
        let start = self.position / 8;
        let word = match self.bytes.get(start..start + 8).and_then(<[u8]>::first_chunk) {
            Some(word) => *word,
            None => last_word(self.bytes, start),
        };
        u64::from_be_bytes(word) << (self.position % 8)
    }

    /// As [`peek`](Self::peek), with the lowest bit set. A loop can shift codes out of this word without adding up their
    /// lengths, and then give it to [`skip_to_mark`](Self::skip_to_mark).
    #[inline(always)]
    pub(crate) fn peek_marked(&self) -> u64 {
        self.peek() | 1
    }

    /// Passes over the bits that were shifted out of a marked word.
    #[inline(always)]
    pub(crate) fn skip_to_mark(&mut self, marked: u64) {
        self.skip(marked.trailing_zeros());
    }

    /// Passes over `count` bits.
    #[inline(always)]
    pub(crate) fn skip(&mut self, count: u32) {
        self.position += count as usize;
    }

    /// Reads `count` bits, at most 56, as a number.
    #[inline(always)]
    pub(crate) fn take(&mut self, count: u32) -> u64 {
        debug_assert!(count <= WORD_BITS);
        // Two shifts, since one of 64 places is not defined.
        let value = self.peek() >> 1 >> (63 - count);
        self.skip(count);
        value
    }

    /// The number of bits read.
    pub(crate) fn position(&self) -> usize {
        self.position
    }

    /// The number of bits that are yet to be read.
    pub(crate) fn left(&self) -> usize {
        (self.bytes.len() * 8).saturating_sub(self.position)
    }

    /// Whether more bits were read than there are.
    pub(crate) fn overran(&self) -> bool {
        self.position > self.bytes.len() * 8
    }

    /// Passes over the zeros that fill the current byte, and gives the number of bytes read.
    pub(crate) fn align(&mut self) -> Result<usize, Damage> {
        if self.overran() {
            return Err(Damage::CodesCutShort);
        }
        match self.take(self.position.wrapping_neg() as u32 % 8) {
            0 => Ok(self.position / 8),
            _ => Err(Damage::StrayBits),
        }
    }

    /// Checks that only the zeros that fill the last byte are left.
    pub fn finish(mut self) -> Result<(), Damage> {
        if self.align()? == self.bytes.len() { Ok(()) } else { Err(Damage::StrayBits) }
    }
}

#[cold]
pub(super) fn last_word(bytes: &[u8], start: usize) -> [u8; 8] {
    let mut word = [0; 8];
    let rest = bytes.get(start..).unwrap_or_default();
    word[..rest.len()].copy_from_slice(rest);
    word
}
