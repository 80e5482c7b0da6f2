//! What a format tells the optimal parser.

use std::ops::Range;

use super::window::Match;

/// Prices count so many to the bit.
pub const PRICE_OF_BIT: u32 = 8;

/// No price is above this.
pub const MOST_PRICE: u32 = 48 * PRICE_OF_BIT;

/// A format may have codes for the offsets of so many matches before this one.
pub const REPEATS: usize = 3;

/// What each symbol costs.
pub struct Prices {
    pub literals: [u32; 256],
    /// By the number of literals before a match. A format that does not count them has zeros.
    pub literal_lengths: [u32; 256],
    /// By the length itself.
    pub match_lengths: [u32; 256],
    /// Of the last offsets, the latest first.
    pub repeats: [u32; REPEATS],
    /// Any other offset costs an entry of each: by its leading zeros in 32 bits, and by its lowest bits.
    pub buckets: [u32; 33],
    pub low_bits: [u32; 8],
}

impl Prices {
    pub(super) fn greatest(&self) -> u32 {
        let Self { literals, literal_lengths, match_lengths, repeats, buckets, low_bits } = self;
        let tables = [&literals[..], literal_lengths, match_lengths, repeats, buckets, low_bits];
        tables.into_iter().fold(0, |most, table| table.iter().copied().fold(most, u32::max))
    }
}

/// The source of prices, which may follow what the parser chooses.
pub trait Pricing {
    /// Comes before a `block` that does not follow on one that was parsed.
    fn start(&mut self, block: &[u8]);
    /// For the next piece.
    fn prices(&self) -> Prices;
    /// Comes after `piece` of `bytes`. Of the block's `matches`, those from `first` on are its own.
    fn learn(&mut self, bytes: &[u8], piece: Range<usize>, matches: &[Match], first: usize);
}
