//! The bit writer.

use bitvec::field::BitField;

use super::{Bits, WORD_BITS};

/// Gathers bits into bytes.
#[derive(Default)]
pub struct BitWriter {
    bytes: Vec<u8>,
    /// The latest bits, at the low end. The lowest `waiting` of them are not yet in `bytes`.
    latest: u64,
    /// Below 8 between calls.
    waiting: u32,
}

impl BitWriter {
    /// Appends the low `count` bits of `value`, which has no others. `count` is at most 56.
    #[inline(always)]
    pub fn put(&mut self, value: u64, count: u32) {
        debug_assert!(count <= WORD_BITS && value >> count == 0);
        self.latest = self.latest << count | value;
        let waiting = self.waiting + count;
        // Storing a whole word and dropping its incomplete bytes costs less than a branch on their number.
        let whole = self.bytes.len() + (waiting / 8) as usize;
        self.bytes.extend_from_slice(&self.latest.rotate_right(waiting).to_be_bytes());
        self.bytes.truncate(whole);
        self.waiting = waiting % 8;
    }

    /// Appends a bit string of any length.
    pub fn put_bits(&mut self, bits: &Bits) {
        for piece in bits.chunks(WORD_BITS as usize) {
            self.put(piece.load_be(), piece.len() as u32);
        }
    }

    /// The number of bits held.
    pub(crate) fn len(&self) -> usize {
        self.bytes.len() * 8 + self.waiting as usize
    }

    /// The bits held.
    pub(crate) fn to_bits(&self) -> Bits {
        let mut bits = Bits::from_slice(&self.bytes);
        bits.extend((0..self.waiting).rev().map(|index| self.latest >> index & 1 == 1));
        bits
    }

    /// Fills the last byte with zeros and shows all bytes.
    pub fn finish(&mut self) -> &[u8] {
        self.put(0, (8 - self.waiting) % 8);
        &self.bytes
    }

    /// Removes the complete bytes, for a caller that sends them on while it writes more.
    pub(crate) fn drain(&mut self) -> std::vec::Drain<'_, u8> {
        self.bytes.drain(..)
    }

    /// Forgets all bits and keeps the memory.
    pub fn clear(&mut self) {
        self.bytes.clear();
        self.waiting = 0;
    }
}
