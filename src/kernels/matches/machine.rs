//! What a processor supplies for matches.

use super::Text;

/// So many bytes are compared at a time.
pub const SPAN: usize = 32;

/// The numbers in a vector.
pub const LANES: usize = 8;

/// A vector of [`LANES`] numbers of 32 bits, and two operations on bytes. Every method needs its kernel's instructions.
pub trait Machine: Copy {
    /// Bit *i* is set if byte *i* differs, of the [`SPAN`] bytes at each pointer.
    unsafe fn differing(a: *const u8, b: *const u8) -> u32;
    /// Writes [`SPAN`] bytes that repeat the first `period` at `from`, for a period below 16. Reads 16 bytes.
    unsafe fn repeat(from: *const u8, period: usize) -> [u8; SPAN];
    /// The little-endian numbers that start at eight bytes in a row, after `skip`, which is at most 4. Reads 16 bytes.
    unsafe fn overlapping(from: *const u8, skip: usize) -> Self;
    /// Asks for the number of each lane, in order.
    unsafe fn gather(number: impl FnMut(usize) -> u32) -> Self;
    unsafe fn load(from: *const u32) -> Self;
    unsafe fn store(self, to: *mut u32);
    unsafe fn splat(number: u32) -> Self;
    unsafe fn add(self, other: Self) -> Self;
    unsafe fn sub(self, other: Self) -> Self;
    unsafe fn mul(self, other: Self) -> Self;
    unsafe fn shift_left(self, bits: u32) -> Self;
    unsafe fn shift_right(self, bits: u32) -> Self;
    /// Puts 0 for each number that is above its `limit`, and gives a bit for each that is then not 0.
    unsafe fn zero_above(self, limit: Self) -> (Self, u8);
}

/// For each period below 16, the place in it of each byte of a span.
pub static PLACES_IN_PERIOD: [[u8; SPAN]; 16] = {
    let mut places = [[0; SPAN]; 16];
    let mut at = SPAN;
    while at < 16 * SPAN {
        places[at / SPAN][at % SPAN] = (at % SPAN % (at / SPAN)) as u8;
        at += 1;
    }
    places
};

/// The shuffles for [`Machine::overlapping`], by the bytes that it skips.
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
pub const OVERLAPPING: [[u8; SPAN]; 5] = {
    let mut places = [[0; SPAN]; _];
    let mut at = 0;
    while at < places.len() * SPAN {
        places[at / SPAN][at % SPAN] = (at / SPAN + at % SPAN / 4 + at % 4) as u8;
        at += 1;
    }
    places
};

/// Reads a span, and then writes it.
#[inline(always)]
pub unsafe fn copy_span(from: *const u8, to: *mut u8) {
    // SAFETY: the caller's.
    unsafe { to.cast::<[u8; SPAN]>().write(from.cast::<[u8; SPAN]>().read()) }
}

impl Text<'_> {
    /// Compares a span at `at` with the one `offset` bytes before it.
    ///
    /// # Safety
    /// `offset <= at`, and `at` is at most a span past the end.
    #[inline(always)]
    pub(super) unsafe fn differing<M: Machine>(self, at: usize, offset: usize) -> u32 {
        debug_assert!(offset <= at && at + SPAN <= self.bytes.len());
        // SAFETY: two spans may be read past the end.
        unsafe { M::differing(self.bytes.as_ptr().add(at), self.bytes.as_ptr().add(at - offset)) }
    }

    /// Where the bytes from `at` on stop being those `offset` before them, or `limit` if that is sooner.
    ///
    /// # Safety
    /// `offset <= at`, and `limit` is at most the end.
    #[inline(always)]
    pub(super) unsafe fn match_end<M: Machine>(self, mut at: usize, offset: usize, limit: usize) -> usize {
        while at < limit {
            // SAFETY: `at` is before the end.
            let differing = unsafe { self.differing::<M>(at, offset) };
            if differing != 0 {
                at += differing.trailing_zeros() as usize;
                break;
            }
            at += SPAN;
        }
        at.min(limit)
    }
}
