//! The limit on work that is done in vain, which keeps the time of a recovery linear.
//!
//! Its unit is the examining of one byte of input.

use crate::container::format::header::Header;
use crate::options::Method;

/// What may be spent: an allowance, and so much for each byte of input.
const ALLOWANCE: u64 = 64 << 20;
const PER_BYTE: u64 = 16;

/// The block method can make so many bytes in one unit. The others take a unit for each.
const DECODED_PER_UNIT: u64 = 16;

/// Parsing a header and verifying its check.
const PER_HEADER: u64 = 16;

#[derive(Default)]
pub struct Budget {
    spent: u64,
}

impl Budget {
    /// Whether nothing more may be tried, once so many bytes have been read and written. Output earns what it would
    /// have cost to decode, so the damaged chunks of an honest archive pay for themselves however well they shrank.
    pub fn is_spent(&self, read: u64, written: u64) -> bool {
        self.spent > ALLOWANCE + PER_BYTE * read + written / DECODED_PER_UNIT
    }

    /// Books a chunk of any kind that did not verify.
    pub fn charge_chunk(&mut self, header: &Header, method: Method) {
        let (coded, uncoded) = (header.coded as u64, header.uncoded as u64);
        let decoding = if method == Method::Block { uncoded / DECODED_PER_UNIT } else { uncoded.min(8 * coded) };
        self.spent += PER_HEADER + coded + decoding;
    }

    /// Books a look at a header, or at so many bytes of `padding`.
    pub fn charge_hop(&mut self, padding: usize) {
        self.spent += PER_HEADER + padding as u64;
    }
}
