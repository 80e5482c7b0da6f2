//! Byte shuffles for the vector kernels.
//!
//! A table for each 16-bit mask would take a megabyte. Each shuffle of 16 bytes is instead the sum of two rows, one
//! chosen by the low byte of the mask and one by the high byte.

/// Rows of 16 bytes, none of which straddles a cache line.
#[repr(align(64))]
pub struct Rows<const COUNT: usize>(pub [[u8; 16]; COUNT]);

/// Builds a table whose byte `$place` of row `$row` is `$byte`, as `std::array::from_fn` would outside a constant.
macro_rules! table {
    (|$row:ident, $place:ident| $byte:expr) => {{
        let mut rows = [[0; _]; _];
        let mut $row = 0;
        while $row < rows.len() {
            let mut $place = 0;
            while $place < rows[$row].len() {
                rows[$row][$place] = ($byte) as u8;
                $place += 1;
            }
            $row += 1;
        }
        rows
    }};
}
#[cfg(target_arch = "x86_64")]
pub(super) use table;

/// The number of ones among the lowest `count` bits of `mask`.
const fn ones(mask: usize, count: usize) -> usize {
    (mask & ((1 << count) - 1)).count_ones() as usize
}

/// Which of eight bytes comes to `place` when those with a one go to the front in order, and the others to the back
/// in reverse order.
const fn sorted(mask: usize, place: usize) -> usize {
    let (side, rank) = if place < ones(mask, 8) { (mask, place) } else { (!mask, 7 - place) };
    let mut from = 0;
    while ones(side, from + 1) <= rank {
        from += 1;
    }
    from
}

/// Partition: the right side goes to the front and the left side, reversed, to the back. The low row places the low
/// eight bytes at the two ends and leaves a gap of eight zeros after its right side.
pub static PARTITION_LOW: Rows<256> = Rows(table!(|mask, place| match place.saturating_sub(ones(mask, 8)) {
    _ if place < ones(mask, 8) => sorted(mask, place),
    0..8 => 0,
    _ => sorted(mask, place - 8),
}));

/// The high row fills that gap. It is eight zeros and then the high bytes' places, and the next row's zeros follow,
/// so a read that starts `8 - ones(low mask)` bytes into the row has the places where the gap is.
pub static PARTITION_HIGH: Rows<257> =
    Rows(table!(|mask, place| if place < 8 || mask == 256 { 0 } else { 8 + sorted(mask, place - 8) }));

/// Merge: a byte that comes from the right has its place in the right list, and one from the left has the complement
/// of its place in the left list. A shuffle gives zero for a complement, so the sum serves for the right list and its
/// complement for the left. The low row also holds, in its high half, the number of ones that it used up.
pub static MERGE_LOW: Rows<256> = Rows(table!(|mask, place| match place {
    8.. => ones(mask, 8),
    _ if mask >> place & 1 == 1 => ones(mask, place),
    _ => 255 - ones(!mask, place),
}));

/// The high half of a merge, as it would be after a low mask of all zeros.
pub static MERGE_HIGH: Rows<256> = Rows(table!(|mask, place| match place {
    0..8 => 0,
    _ if mask >> (place - 8) & 1 == 1 => ones(mask, place - 8),
    _ => 255 - 8 - ones(!mask, place - 8),
}));

/// Reverses 16 bytes.
pub static REVERSE: [u8; 16] = [15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0];

/// By the number of bits: joins the low `bits` bytes of each 64-bit word. The first 16 places serve a short vector.
pub static JOIN_WORDS: [[u8; 64]; 8] =
    table!(|bits, place| if place < 8 * bits { place / bits * 8 + place % bits } else { 0 });

/// By the number of bits: gives each 32-bit word the bytes of four packed places. In odd words they start
/// `4 * bits % 8` bits in.
pub static SPREAD_FOURS: Rows<8> = Rows(table!(|bits, place| place / 4 * bits / 2 + place % 4));
