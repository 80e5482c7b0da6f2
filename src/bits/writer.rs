//! The writer of high-first bits.

use bitvec::field::BitField;

use super::{Bits, WORD_BITS};

/// The room grows by as much as there is, within these bounds, so that little of it is cleared in vain.
const LEAST_GROWTH: usize = 64;
const MOST_GROWTH: usize = 16 << 10;

/// Gathers bits into bytes.
#[derive(Default)]
pub struct BitWriter {
    /// The first `complete` bytes are the output.
    room: Vec<u8>,
    complete: usize,
    /// The latest bits, at the low end. The lowest `waiting` of them are not yet in a complete byte.
    latest: u64,
    /// Below 8 between calls.
    waiting: u32,
}

impl BitWriter {
    /// Appends the low `count` bits of `value`, which has no others. `count` is at most 56.
    #[inline(always)]
    pub fn put(&mut self, value: u64, count: u32) {
        self.burst(1, |burst| burst.put(value, count));
    }

    /// Lets `write` make at most so many `puts`, which is faster than making them here.
    #[inline(always)]
    pub(crate) fn burst<T>(&mut self, puts: usize, write: impl FnOnce(&mut Burst) -> T) -> T {
        let needed = self.complete + puts * size_of::<u64>();
        if needed > self.room.len() {
            self.grow(needed);
        }
        let mut burst = Burst { room: &mut self.room[self.complete..], latest: self.latest, waiting: self.waiting };
        let outcome = write(&mut burst);
        let left;
        (left, self.latest, self.waiting) = (burst.room.len(), burst.latest, burst.waiting);
        self.complete = self.room.len() - left;
        outcome
    }

    #[cold]
    fn grow(&mut self, needed: usize) {
        self.room.resize(needed + self.room.len().clamp(LEAST_GROWTH, MOST_GROWTH), 0);
    }

    /// Appends a bit string of any length.
    pub fn put_bits(&mut self, bits: &Bits) {
        for piece in bits.chunks(WORD_BITS as usize) {
            self.put(piece.load_be(), piece.len() as u32);
        }
    }

    /// The number of bits held.
    #[cfg(any(test, feature = "cli"))]
    pub(crate) fn len(&self) -> usize {
        self.complete * 8 + self.waiting as usize
    }

    /// The bits held.
    #[cfg(any(test, feature = "cli"))]
    pub(crate) fn to_bits(&self) -> Bits {
        let mut bits = Bits::from_slice(&self.room[..self.complete]);
        bits.extend((0..self.waiting).rev().map(|index| self.latest >> index & 1 == 1));
        bits
    }

    /// Fills the last byte with zeros and shows all bytes.
    pub fn finish(&mut self) -> &[u8] {
        self.put(0, (8 - self.waiting) % 8);
        &self.room[..self.complete]
    }

    /// Removes the complete bytes, for a caller that sends them on while it writes more.
    #[cfg(feature = "cli")]
    pub(crate) fn drain(&mut self) -> &[u8] {
        &self.room[..std::mem::take(&mut self.complete)]
    }

    /// Forgets all bits and keeps the memory.
    pub fn clear(&mut self) {
        (self.complete, self.waiting) = (0, 0);
    }
}

/// A writer's state as a local value, which a loop can keep in registers.
pub struct Burst<'a> {
    /// What follows the complete bytes.
    room: &'a mut [u8],
    latest: u64,
    waiting: u32,
}

impl Burst<'_> {
    /// As [`BitWriter::put`].
    #[inline(always)]
    pub fn put(&mut self, value: u64, count: u32) {
        debug_assert!(count <= WORD_BITS && value >> count == 0);
        self.latest = self.latest << count | value;
        let (waiting, room) = (self.waiting + count, std::mem::take(&mut self.room));
        // Storing a whole word and keeping only its complete bytes costs less than a branch on their number.
        room[..8].copy_from_slice(&self.latest.rotate_right(waiting).to_be_bytes());
        (self.room, self.waiting) = (&mut room[(waiting / 8 % 8) as usize..], waiting % 8);
    }
}
