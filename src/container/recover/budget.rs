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

/// Trying every change of one byte in a header is allowed a few times, and once more for so many bytes of input.
const FREE_CORRECTIONS: u64 = 16;
const BYTES_PER_CORRECTION: u64 = 16 << 10;

#[derive(Default)]
pub struct Budget {
    spent: u64,
    corrections: u64,
}

impl Budget {
    /// Whether nothing more may be tried, once so many bytes have been read and written. Output earns what it would
    /// have cost to decode, so the damaged chunks of an honest archive pay for themselves however well they shrank.
    pub fn is_spent(&self, read: u64, written: u64) -> bool {
        self.spent > ALLOWANCE + PER_BYTE * read + written / DECODED_PER_UNIT
    }

    /// Whether a header may be corrected, once so many bytes have been read. That is then counted.
    pub fn allows_correction(&mut self, read: u64) -> bool {
        let is_allowed = self.corrections < FREE_CORRECTIONS + read / BYTES_PER_CORRECTION;
        self.corrections += u64::from(is_allowed);
        is_allowed
    }

    /// Counts a chunk of any kind that did not verify.
    pub fn charge_chunk(&mut self, header: &Header, method: Method) {
        let (coded, uncoded) = (header.coded as u64, header.uncoded as u64);
        let decoding = if method == Method::Block { uncoded / DECODED_PER_UNIT } else { uncoded.min(8 * coded) };
        self.spent += PER_HEADER + coded + decoding;
    }

    /// Counts a look at a header, or at so many bytes of `padding`.
    pub fn charge_hop(&mut self, padding: usize) {
        self.spent += PER_HEADER + padding as u64;
    }
}
