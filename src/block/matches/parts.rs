//! The parts that the format has for the sequences of a block.

use crate::block::entropy::Slot;

/// The mode byte of a plane with matches.
pub const MODE: u8 = 5;

/// Those of the literal lengths, the match lengths and the offset codes. The literals have the slot of their plane.
pub const SLOTS: [Slot; 3] = [Slot::part(0), Slot::part(1), Slot::part(2)];

/// A length byte with this value is followed by the rest of the length, among the long lengths.
pub const LONG: u8 = 255;

/// An offset code holds at most so many of its offset's lowest bits. They are skewed in tables and programs.
pub const MOST_LOW_BITS: u32 = 3;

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
