//! Prediction from the left and from above, in plain loops. `lanes::wavefront` undoes it in vector lanes.
//!
//! A number is predicted by the one above it plus a *correction*, which is made of the *slopes* from there to three
//! other neighbours. Only differences enter, so it does not matter whether the numbers are signed. The first row is
//! predicted from the left, and the two ends of any other row get no correction.

use super::word::Word;

/// Weights have this many bits after the point.
pub const WEIGHT_BITS: u32 = 4;

/// Rows of numbers, and how to predict them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rows {
    /// The numbers in a row, at least 1.
    pub len: usize,
    /// For the slopes to the left, above left and above right. `None` takes the median.
    pub weights: Option<[i8; 3]>,
}

/// The median predictor of LOCO-I (Weinberger, Seroussi and Sapiro, 2000), less the number above.
#[inline(always)]
fn median<W: Word>([left, above_left, _]: [W; 3]) -> W {
    left.minus(above_left).greatest(left.least(W::ZERO)).least(left.greatest(W::ZERO))
}

/// The weighted sum of the slopes, modulo 2³², and then rounded to a whole number.
#[inline(always)]
fn weighted<W: Word>(slopes: [W; 3], weights: [i8; 3]) -> W {
    // The bits that are kept of a byte's sum lie within its low 16, and a vector has twice as many such sums.
    if W::LEN == 1 {
        let term = |index: usize| (slopes[index].signed() as i16).wrapping_mul(weights[index].into());
        let sum = term(0).wrapping_add(term(1)).wrapping_add(term(2)).wrapping_add(1 << (WEIGHT_BITS - 1));
        return W::wrap((sum >> WEIGHT_BITS).into());
    }
    let term = |index: usize| (slopes[index].signed() as i32).wrapping_mul(weights[index].into());
    let sum = term(0).wrapping_add(term(1)).wrapping_add(term(2)).wrapping_add(1 << (WEIGHT_BITS - 1));
    W::wrap((sum >> WEIGHT_BITS).into())
}

#[inline(always)]
fn slopes<W: Word>(above: W, [left, above_left, above_right]: [W; 3]) -> [W; 3] {
    [left.minus(above), above_left.minus(above), above_right.minus(above)]
}

impl Rows {
    /// Sets `residuals` to `numbers` less their predictions.
    #[inline(always)]
    pub fn subtract<W: Word>(self, numbers: &[W], residuals: &mut [W]) {
        match self.weights {
            None => subtract_inside(numbers, self.len, residuals, median),
            Some(weights) => subtract_inside(
                numbers,
                self.len,
                residuals,
                #[inline(always)]
                |slopes| weighted(slopes, weights),
            ),
        }
        let ends = (self.len..numbers.len()).step_by(self.len).flat_map(|start| [start, start + self.len - 1]);
        for at in (0..self.len).chain(ends).take_while(|&at| at < numbers.len()) {
            residuals[at] = numbers[at].minus(self.at_edge(numbers, at));
        }
    }

    /// Undoes [`subtract`](Self::subtract) in place, one number at a time.
    pub(super) fn add<W: Word>(self, bytes: &mut [u8]) {
        let numbers = W::all_mut(bytes);
        for (at, column) in (0..numbers.len()).zip((0..self.len).cycle()) {
            let prediction = if at < self.len || column == 0 || column == self.len - 1 {
                self.at_edge(numbers, at)
            } else {
                let above = at - self.len;
                let slopes = slopes(numbers[above], [numbers[at - 1], numbers[above - 1], numbers[above + 1]]);
                numbers[above].plus(self.weights.map_or(median(slopes), |weights| weighted(slopes, weights)))
            };
            numbers[at] = numbers[at].plus(prediction);
        }
    }

    #[inline(always)]
    fn at_edge<W: Word>(self, numbers: &[W], at: usize) -> W {
        at.checked_sub(self.len).or(at.checked_sub(1)).map_or(W::ZERO, |from| numbers[from])
    }
}

/// Treats every number after the first of the second row as one inside a row.
#[inline(always)]
fn subtract_inside<W: Word>(numbers: &[W], row: usize, residuals: &mut [W], correction: impl Fn([W; 3]) -> W) {
    let Some(len) = numbers.len().checked_sub(row + 1) else { return };
    let from = |start: usize| &numbers[start..][..len];
    let (above_left, above, above_right, left, here) = (from(0), from(1), from(2), from(row), from(row + 1));
    let residuals = &mut residuals[row + 1..][..len];
    for at in 0..len {
        let slopes = slopes(above[at], [left[at], above_left[at], above_right[at]]);
        residuals[at] = here[at].minus(above[at]).minus(correction(slopes));
    }
}
