//! The [`Serial`] passes in vector lanes, written once for all processors.

mod segments;
mod vector;
mod wavefront;

pub use vector::SideBySide;
use vector::{LEN, transpose};
pub(super) use vector::{by_word, methods};

use super::serial::{LEAD, Serial};

impl Serial<'_> {
    /// # Safety
    /// *The lanes contract:* the pass [is sound](Self::is_sound), which `Kernel::serial` asserts, and this is inlined
    /// into a function with the instructions of `V`.
    #[inline(always)]
    pub(super) unsafe fn run_in_lanes<V: SideBySide>(self) {
        // SAFETY: the lanes contract. Squares stay within the records that `in_squares` counts, and a vector more.
        unsafe {
            match self {
                Self::ToRows { records, count, width, rows, stride } => {
                    let done = in_squares::<V>(records.len(), count, width);
                    for (record, byte) in squares::<V>(done, width) {
                        let (from, to) =
                            (records[record * width + byte..].as_ptr(), &mut rows[byte * stride + record..]);
                        let mut square = [V::repeat([0]); LEN];
                        for (index, vector) in square.iter_mut().enumerate() {
                            *vector = V::gather(|part| from.add((part * LEN + index) * width));
                        }
                        for (index, vector) in transpose::<V, 1, LEN>(square).into_iter().enumerate() {
                            if byte + index < width {
                                vector.store(to.as_mut_ptr().add(index * stride));
                            }
                        }
                    }
                    for at in done * width..count * width {
                        rows[at % width * stride + at / width] = records[at];
                    }
                }
                Self::FromRows { rows, stride, count, width, records } => {
                    let done = in_squares::<V>(records.len(), count, width);
                    for (record, byte) in squares::<V>(done, width) {
                        let (from, to) =
                            (&rows[byte * stride + record..], records[record * width + byte..].as_mut_ptr());
                        let mut square = [V::repeat([0]); LEN];
                        for (index, vector) in square.iter_mut().enumerate() {
                            if byte + index < width {
                                *vector = V::load(from.as_ptr().add(index * stride));
                            }
                        }
                        // In the order of memory, as each record's part may reach into the next records.
                        let square = transpose::<V, 1, LEN>(square);
                        for part in 0..V::PARTS {
                            for (index, vector) in square.into_iter().enumerate() {
                                vector.store_part(part, to.add((part * LEN + index) * width));
                            }
                        }
                    }
                    for at in done * width..count * width {
                        records[at] = rows[at % width * stride + at / width];
                    }
                }
                Self::AddRows { column, len, word, rows } if rows.len >= wavefront::SHORTEST_ROW => {
                    wavefront::add::<V>(column.as_mut_ptr().add(LEAD), len, word, rows);
                }
                Self::AddRows { .. } => self.run_plainly(),
                Self::Convolve { history, coefficients, predictions } => {
                    segments::convolve::<V>(history, coefficients, predictions);
                }
                Self::AddFilters { column, len, word, filters } => {
                    segments::add::<V>(column.as_mut_ptr().add(LEAD), len, word, filters);
                }
            }
        }
    }
}

/// How many of `count` records in `room` bytes make whole squares and have a part's room after them.
fn in_squares<V: SideBySide>(room: usize, count: usize, width: usize) -> usize {
    count.min(room.saturating_sub(LEN) / width) / (V::PARTS * LEN) * (V::PARTS * LEN)
}

/// The first record and byte of each square. A record's last square reaches into the next record, so it comes
/// before those that put that right.
#[inline(always)]
fn squares<V: SideBySide>(count: usize, width: usize) -> impl Iterator<Item = (usize, usize)> {
    let bytes = move || (0..width.div_ceil(LEN)).rev().map(|square| square * LEN);
    (0..count).step_by(V::PARTS * LEN).flat_map(move |record| bytes().map(move |byte| (record, byte)))
}
