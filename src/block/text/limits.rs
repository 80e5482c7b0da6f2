//! The constants of the format, which bound a decoder's memory and work by the size of its block.

use std::ops::RangeBounds;

use crate::block::entropy::payload::Payload;
use crate::error::Damage;

/// The value of a block's `transform` byte.
pub const TRANSFORM: u8 = 0x81;

pub const LONGEST_BLOCK: usize = 4 << 20;

/// A block has at most so many rows and so many values, and no more of either than it has bytes.
pub const MOST_VALUES: usize = 1 << 20;

pub const MOST_COLUMNS: usize = 4096;

/// The most bytes in the pool of a block of `size` bytes.
pub const fn longest_pool(size: usize) -> usize {
    2 * size + 256
}

/// Reads a varint that has to be `allowed`.
pub fn take(payload: &mut Payload, allowed: impl RangeBounds<usize>) -> Result<usize, Damage> {
    payload.take_size().ok().filter(|number| allowed.contains(number)).ok_or(Damage::Text)
}

pub fn require(rule: bool) -> Result<(), Damage> {
    if rule { Ok(()) } else { Err(Damage::Text) }
}
