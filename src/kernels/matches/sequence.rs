//! What the finders give, and the parts that the format has for it.

/// The shortest match.
pub const LEAST_MATCH: usize = 3;

/// A length byte with this value is followed by the rest of the length, among the long lengths.
pub const LONG: u8 = 255;

/// Offset codes below this repeat an offset: 0 that of the sequence before, 1 that of the one before that, and so on.
pub const REPEATS: usize = 3;

/// An offset code holds at most so many of its offset's lowest bits. They are skewed in tables and programs.
pub const MOST_LOW_BITS: u32 = 3;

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

/// A block's sequences. A sequence is some literals and then a match, and the literals that are left come last.
#[derive(Clone, Copy)]
pub struct Parts<'a> {
    /// It may be longer than `literal_count`.
    pub literals: &'a [u8],
    pub literal_count: usize,
    /// These three have a byte for each sequence.
    pub literal_lengths: &'a [u8],
    pub match_lengths: &'a [u8],
    pub offset_codes: &'a [u8],
    /// How many of an offset's lowest bits are in its code.
    pub low_bits: u32,
    /// Varints.
    pub long_lengths: &'a [u8],
    /// The bits of the offsets that are not in their codes, lowest first.
    pub extra_bits: &'a [u8],
}
