//! From numbers to residuals, and back.

use super::linear;
use crate::kernels::{Kernel, LEAD, Lanes, Rows, Serial, Word, with_word};

/// The most times that differences are taken.
pub const MOST_DIFFERENCES: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Predictor {
    None,
    /// Each number less the one before, so many times over: 1 to [`MOST_DIFFERENCES`].
    Differences(usize),
    /// The neighbours to the left and above. Not for numbers of 8 bytes.
    Rows(Rows),
    /// The number before, plus a [`linear`] filter of the differences before it. For numbers of 2 or 4 bytes.
    Linear(linear::Shape),
}

impl Predictor {
    /// The number before.
    pub const LEFT: Self = Self::Differences(1);

    /// Whether it works on numbers of `len` bytes.
    pub fn suits(self, len: usize) -> bool {
        match self {
            Self::None | Self::Differences(_) => true,
            Self::Rows(_) => len <= 4,
            Self::Linear(_) => len == 2 || len == 4,
        }
    }

    /// Starts `out` with the residuals of `numbers` of `len` bytes, or with the first differences, which more
    /// [differences](subtract_again) or a linear filter then run on.
    pub fn subtract(self, kernel: &Kernel, len: usize, numbers: &[u8], out: &mut [u8]) {
        #[inline(always)]
        fn run<W: Word>(predictor: Predictor, numbers: &[u8], out: &mut [u8]) {
            let out = &mut out[..numbers.len()];
            match predictor {
                Predictor::None => out.copy_from_slice(numbers),
                Predictor::Rows(rows) => rows.subtract(W::all(numbers), W::all_mut(out)),
                Predictor::Differences(_) | Predictor::Linear(_) => {
                    out[..W::LEN].copy_from_slice(&numbers[..W::LEN]);
                    differences::<W>(numbers, &mut out[W::LEN..]);
                }
            }
        }
        kernel.compiled(
            #[inline(always)]
            || with_word!(len, run(self, numbers, out)),
        );
    }
}

/// Replaces `numbers` of `len` bytes with their differences.
pub fn subtract_again(kernel: &Kernel, len: usize, numbers: &mut [u8]) {
    const PIECE: usize = 4 << 10;
    let mut copy = [0; size_of::<u64>() + PIECE];
    for piece in numbers.chunks_mut(PIECE) {
        // The copy starts with the last number of the piece before.
        copy.copy_within(PIECE..PIECE + len, 0);
        copy[len..][..piece.len()].copy_from_slice(piece);
        kernel.compiled(
            #[inline(always)]
            || with_word!(len, differences(&copy[..len + piece.len()], piece)),
        );
    }
}

/// Starts `out` with each of `numbers` but the first, less the one before it.
#[inline(always)]
fn differences<W: Word>(numbers: &[u8], out: &mut [u8]) {
    for (out, (number, &left)) in W::all_mut(out).iter_mut().zip(W::all(&numbers[W::LEN..]).iter().zip(W::all(numbers)))
    {
        *out = number.minus(left);
    }
}

/// Undoes differences for `len` bytes of numbers, from one [column's room](super::columns::room) to another. `first` is the
/// prediction of the first number.
pub fn add_left(kernel: &Kernel, first: &[u8], len: usize, differences: &[u8], column: &mut [u8]) {
    let word = first.len();
    column[LEAD - word..LEAD].copy_from_slice(first);
    kernel.running_sum(&differences[LEAD..], len, Lanes { width: word, word }, &mut column[LEAD - word..]);
}

/// Undoes `Rows` in place.
pub fn add_rows(kernel: &Kernel, rows: Rows, first: &[u8], len: usize, column: &mut [u8]) {
    fn add<W: Word>(first: &[u8], numbers: &mut [u8]) {
        let number = &mut W::all_mut(numbers)[0];
        *number = number.plus(W::all(first)[0]);
    }
    with_word!(first.len(), add(first, &mut column[LEAD..][..len]));
    kernel.serial(Serial::AddRows { column, len, word: first.len(), rows });
}
