//! The operations on a vector for the primitives that run many predictions side by side.
//!
//! A vector is one or two *parts* of 16 bytes. Words keep to their part, except in [`SideBySide::after`].

/// The bytes of a part.
pub const LEN: usize = 16;

pub const MOST_PARTS: usize = 2;

/// Words have `WORD` bytes, which is 1, 2 or 4, and are signed.
///
/// # Safety
/// *The `SideBySide` contract:* the processor has the instructions of this type, and each pointer is valid for the
/// vector or the part that its method reads or writes.
pub trait SideBySide: Copy {
    const PARTS: usize;
    /// Reads a whole vector.
    unsafe fn load(from: *const u8) -> Self;
    unsafe fn store(self, to: *mut u8);
    /// Reads each part from a place of its own.
    unsafe fn gather(from: impl Fn(usize) -> *const u8) -> Self;
    unsafe fn store_part(self, part: usize, to: *mut u8);
    unsafe fn add<const WORD: usize>(self, other: Self) -> Self;
    unsafe fn subtract<const WORD: usize>(self, other: Self) -> Self;
    unsafe fn least<const WORD: usize>(self, other: Self) -> Self;
    unsafe fn greatest<const WORD: usize>(self, other: Self) -> Self;
    unsafe fn and(self, other: Self) -> Self;
    /// The words of `self` and `other` in turn: those of their low halves, and those of their high halves.
    unsafe fn zip<const WORD: usize>(self, other: Self) -> [Self; 2];
    /// The last word of the part that lies at `before`, and then all but the last word of `self`.
    unsafe fn after<const WORD: usize>(self, before: *const u8) -> Self;
    /// The correction that `rows::weighted` makes, in each lane.
    unsafe fn weighted<const WORD: usize>(slopes: [Self; 3], weights: [i8; 3]) -> Self;
    /// Multiplies 16-bit words, and adds neighbouring products in 32 bits.
    unsafe fn multiply_pairs(self, other: Self) -> Self;
    /// Shifts 32-bit words, keeping their signs.
    unsafe fn shift_right(self, bits: u32) -> Self;
    /// Clamps the 32-bit words of both `halves` to 16 bits.
    unsafe fn narrow(halves: [Self; 2]) -> Self;

    /// Writes each part to a place of its own.
    #[inline(always)]
    unsafe fn scatter(self, to: impl Fn(usize) -> *mut u8) {
        for part in 0..Self::PARTS {
            // SAFETY: the `SideBySide` contract.
            unsafe { self.store_part(part, to(part)) }
        }
    }

    /// `pattern`, over and over.
    #[inline(always)]
    unsafe fn repeat<const N: usize>(pattern: [u8; N]) -> Self {
        let bytes: [u8; MOST_PARTS * LEN] = std::array::from_fn(|index| pattern[index % N]);
        // SAFETY: the `SideBySide` contract, and the array fills a vector.
        unsafe { Self::load(bytes.as_ptr()) }
    }
}

/// Exchanges rows and columns of a square of words in each part. `SIDE` words of `WORD` bytes fill a part.
///
/// # Safety
/// The processor has the instructions of `V`.
#[inline(always)]
pub unsafe fn transpose<V: SideBySide, const WORD: usize, const SIDE: usize>(mut square: [V; SIDE]) -> [V; SIDE] {
    // A perfect shuffle rotates the bits of each word's index by one, so these rounds exchange its two halves.
    for _ in 0..SIDE.ilog2() {
        let before = square;
        for pair in 0..SIDE / 2 {
            // SAFETY: the `SideBySide` contract.
            [square[2 * pair], square[2 * pair + 1]] = unsafe { before[pair].zip::<WORD>(before[pair + SIDE / 2]) };
        }
    }
    square
}

/// Writes methods whose bodies are intrinsics.
macro_rules! methods {
    ($(fn $name:ident $(<$word:ident>)? ($($parameters:tt)*) $(-> $result:ty)? $body:block)*) => {$(
        #[inline(always)]
        unsafe fn $name $(<const $word: usize>)? ($($parameters)*) $(-> $result)? {
            // SAFETY: the `SideBySide` contract.
            unsafe { $body }
        }
    )*};
}
pub(in super::super) use methods;

/// The first, second or third expression, for words of 1, 2 or 4 bytes.
macro_rules! by_word {
    ($word:expr, $one:expr, $two:expr, $four:expr) => {
        match $word {
            1 => $one,
            2 => $two,
            _ => $four,
        }
    };
}
pub(in super::super) use by_word;
