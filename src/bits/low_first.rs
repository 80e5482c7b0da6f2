//! Bits that fill a byte from its least significant end, as in DEFLATE. Both sides move a whole word at a time.

use super::WORD_BITS;
use super::reader::last_word;

/// Writes bits into a slice. Each call overwrites the eight bytes from its first bit on, so the slice needs that room.
pub struct Writer<'a> {
    out: &'a mut [u8],
    complete: usize,
    /// The bits that are not yet in a complete byte. They are fewer than 8 between calls.
    pending: u64,
    waiting: u32,
}

impl<'a> Writer<'a> {
    /// Goes on after the first `position` bits of `out`, which stay.
    #[inline(always)]
    pub fn at(out: &'a mut [u8], position: usize) -> Self {
        let (complete, waiting) = (position / 8, position as u32 % 8);
        Self { pending: u64::from(out[complete]) % (1 << waiting), out, complete, waiting }
    }

    /// Appends the low `count` bits of `value`, which has no others. `count` is at most 56. Zeros fill the last byte.
    #[inline(always)]
    pub fn put(&mut self, value: u64, count: u32) {
        debug_assert!(count <= WORD_BITS && value >> count == 0);
        let (pending, waiting) = (self.pending | value << self.waiting, self.waiting + count);
        self.out[self.complete..self.complete + 8].copy_from_slice(&pending.to_le_bytes());
        (self.pending, self.waiting) = (pending >> (waiting & !7), waiting % 8);
        self.complete += waiting as usize / 8;
    }

    /// The number of bits in the slice.
    #[inline(always)]
    pub fn position(&self) -> usize {
        8 * self.complete + self.waiting as usize
    }
}

/// Reads bits from a slice, and zeros past its end.
pub struct Reader<'a> {
    bytes: &'a [u8],
    position: usize,
}

impl<'a> Reader<'a> {
    /// Starts `position` bits into `bytes`.
    #[inline(always)]
    pub fn at(bytes: &'a [u8], position: usize) -> Self {
        Self { bytes, position }
    }

    /// The coming bits, the first one lowest. At least 57 are valid.
    #[inline(always)]
    pub fn peek(&self) -> u64 {
        let start = self.position / 8;
        let word = match self.bytes.get(start..start + 8).and_then(<[u8]>::first_chunk) {
            Some(word) => *word,
            None => last_word(self.bytes, start),
        };
        u64::from_le_bytes(word) >> (self.position % 8)
    }

    #[inline(always)]
    pub fn skip(&mut self, count: u32) {
        self.position += count as usize;
    }

    /// The number of bits before the next.
    #[inline(always)]
    pub fn position(&self) -> usize {
        self.position
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bits_fill_bytes_from_the_bottom() {
        let mut bytes = [0xff; 10];
        let mut writer = Writer::at(&mut bytes, 2);
        writer.put(0b010, 3);
        writer.put(0b10_0000_0001, 10);
        assert_eq!((writer.position(), &bytes[..2]), (15, &[0b0010_1011, 0b0100_0000][..]));
    }

    #[test]
    fn fields_of_every_width_come_back_to_the_last_byte() {
        let mut random = fastrand::Rng::with_seed(1);
        let fields: Vec<(u64, u32)> =
            (0..500).map(|n| n % (WORD_BITS + 1)).map(|n| (random.u64(..1 << n), n)).collect();
        let mut bytes = vec![0xa5; 8 * fields.len()];
        let mut writer = Writer::at(&mut bytes, 0);
        fields.iter().for_each(|&(value, count)| writer.put(value, count));
        let len = writer.position().div_ceil(8);
        let mut reader = Reader::at(&bytes[..len], 0);
        for (value, count) in fields {
            assert_eq!(reader.peek() % (1 << count), value);
            reader.skip(count);
        }
        assert_eq!(reader.peek(), 0);
    }
}
