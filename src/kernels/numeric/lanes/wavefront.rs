//! Undoing the prediction of [`Rows`], with a row in each lane of a vector.
//!
//! A number needs the one to its left and the one above right. So a band of rows can advance together if each row
//! stays two numbers behind the row above: at step `t`, lane `i` is at column `t - 2i`. The steps come from memory
//! and go back as squares, which are transposed.

use super::vector::{LEN, MOST_PARTS, SideBySide, transpose};
use crate::kernels::{Rows, Word};

/// In shorter rows, the pieces of a square would overlap in memory.
pub const SHORTEST_ROW: usize = LEN + 2;

/// # Safety
/// As for [`Serial::run_in_lanes`](super::Serial::run_in_lanes). `numbers` points at `len` bytes with a part
/// before them and the margin after them, and rows are no shorter than [`SHORTEST_ROW`].
#[inline(always)]
pub unsafe fn add<V: SideBySide>(numbers: *mut u8, len: usize, word: usize, rows: Rows) {
    // SAFETY: the lanes contract.
    unsafe {
        match word {
            1 => add_words::<V, 1, 16>(numbers, len, rows),
            2 => add_words::<V, 2, 8>(numbers, len / 2, rows),
            _ => add_words::<V, 4, 4>(numbers, len / 4, rows),
        }
    }
}

#[inline(always)]
unsafe fn add_words<V: SideBySide, const WORD: usize, const SIDE: usize>(numbers: *mut u8, count: usize, rows: Rows)
where
    [u8; WORD]: Word,
{
    // SAFETY: the lanes contract.
    unsafe {
        rows.add::<[u8; WORD]>(std::slice::from_raw_parts_mut(numbers, rows.len.min(count) * WORD));
        for first in (rows.len..count).step_by(V::PARTS * SIDE * rows.len) {
            let band = Band::<WORD, SIDE> { numbers, count, first, row: rows.len };
            match rows.weights {
                None => band.add(
                    #[inline(always)]
                    |[left, above_left, _]: [V; 3]| {
                        let zero = V::repeat([0]);
                        let gradient = left.subtract::<WORD>(above_left);
                        gradient.greatest::<WORD>(left.least::<WORD>(zero)).least::<WORD>(left.greatest::<WORD>(zero))
                    },
                ),
                Some(weights) => band.add(
                    #[inline(always)]
                    |slopes: [V; 3]| V::weighted::<WORD>(slopes, weights),
                ),
            }
        }
    }
}

/// `SIDE` rows of `row` numbers for each part of a vector, from number `first` of `count` on.
#[derive(Clone, Copy)]
struct Band<const WORD: usize, const SIDE: usize> {
    numbers: *mut u8,
    count: usize,
    first: usize,
    row: usize,
}

/// What the next step knows, in each lane.
struct Neighbours<V> {
    left: V,
    above: V,
    above_left: V,
}

impl<const WORD: usize, const SIDE: usize> Band<WORD, SIDE> {
    #[inline(always)]
    unsafe fn add<V: SideBySide>(self, correction: impl Fn([V; 3]) -> V + Copy) {
        // The steps by which the last lane is behind the first.
        let lag = 2 * (V::PARTS * SIDE - 1);
        // SAFETY: the lanes contract.
        unsafe {
            let zero = V::repeat([0]);
            let mut near = Neighbours { left: zero, above: zero.after::<WORD>(self.above(0)), above_left: zero };
            for step in (0..self.row + lag).step_by(SIDE) {
                if step > lag && step + SIDE < self.row {
                    self.square::<V, false>(step, &mut near, correction);
                } else {
                    self.square::<V, true>(step, &mut near, correction);
                }
            }
        }
    }

    /// Takes `SIDE` steps. At an `EDGE`, some lane is at the end of its row or outside it, where it changes nothing.
    #[inline(always)]
    unsafe fn square<V: SideBySide, const EDGE: bool>(
        self,
        start: usize,
        near: &mut Neighbours<V>,
        correction: impl Fn([V; 3]) -> V,
    ) {
        // SAFETY: a piece starts no later than the end of the numbers, so it ends within the margin.
        unsafe {
            let piece =
                |lane: usize| self.numbers.add(WORD * self.count.min(self.first + start + lane * (self.row - 2)));
            let mut square = [near.left; SIDE];
            for (lane, vector) in square.iter_mut().enumerate() {
                *vector = V::gather(|part| piece(part * SIDE + lane));
            }
            square = transpose::<V, WORD, SIDE>(square);
            for (step, vector) in (start..).zip(&mut square) {
                let Neighbours { left, mut above, above_left } = *near;
                let above_right = left.after::<WORD>(self.above(step + 1));
                (near.above, near.above_left) = (above_right, above);
                let slope = |neighbour: V| neighbour.subtract::<WORD>(above);
                let mut correction = correction([slope(left), slope(above_left), slope(above_right)]);
                if EDGE {
                    correction = correction.and(Self::lanes_within(step, 1, self.row - 1));
                    above = above.and(Self::lanes_within(step, 0, self.row));
                }
                near.left = vector.add::<WORD>(above).add::<WORD>(correction);
                *vector = near.left;
            }
            for (lane, vector) in transpose::<V, WORD, SIDE>(square).into_iter().enumerate() {
                vector.scatter(|part| piece(part * SIDE + lane));
            }
        }
    }

    /// The start of a part that ends with this column of the row above the band.
    #[inline(always)]
    unsafe fn above(self, column: usize) -> *const u8 {
        // SAFETY: it starts less than a part before the numbers. A column is at most 80 bytes past the end of its
        // row, which is within the margin, as a row above ends within the numbers.
        unsafe { self.numbers.add(WORD * (self.first - self.row + column + 1)).sub(LEN) }
    }

    /// All ones in the lanes whose column at `step` is at least `from` and less than `to`.
    #[inline(always)]
    unsafe fn lanes_within<V: SideBySide>(step: usize, from: usize, to: usize) -> V {
        const HALF: usize = MOST_PARTS * LEN;
        static ONES_THEN_ZEROS: [[u8; HALF]; 2] = [[0xff; HALF], [0; HALF]];
        // SAFETY: a vector starts within the first half of the table, or at its end.
        unsafe {
            let reached = |column: usize| {
                let lanes = ((step + 2).saturating_sub(column) / 2).min(V::PARTS * SIDE);
                ONES_THEN_ZEROS.as_flattened().as_ptr().add(HALF - WORD * lanes)
            };
            V::load(reached(from)).subtract::<1>(V::load(reached(to)))
        }
    }
}
