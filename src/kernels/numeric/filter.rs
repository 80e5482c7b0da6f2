//! The linear filter, in plain loops. `lanes::segments` has the same in vectors.
//!
//! The filter remembers its input in 16 bits, whatever the size of the numbers, so that one multiplication of
//! 16-bit pairs serves all of them.

use super::word::Word;

/// Coefficients have this many bits after the point.
pub const COEFFICIENT_BITS: u32 = 11;

/// The most coefficients of a filter.
pub const MAX_ORDER: usize = 32;

/// The length of a segment is a multiple of this.
pub const SEGMENT_UNIT: usize = 8;

/// Predictions are made so many at a time.
pub const PREDICTION_UNIT: usize = 16;

/// A number of 16 bits.
pub type Short = [u8; 2];

/// Filters for numbers that are cut into segments. Each segment starts with no history.
#[derive(Clone, Copy, Debug)]
pub struct Filters<'a> {
    /// The numbers in a segment.
    pub segment: usize,
    /// The bits that a number loses on its way into the history. 0 for numbers of 16 bits, and at most 16.
    pub shift: u32,
    pub order: usize,
    /// `order` for each segment, that of the latest number first.
    pub coefficients: &'a [Short],
}

/// What the filter remembers of a number.
#[inline(always)]
pub fn remembered<W: Word>(number: W, shift: u32) -> Short {
    clamp(number.signed() as i32 >> shift)
}

#[inline(always)]
fn clamp(number: i32) -> Short {
    (number.clamp(i16::MIN.into(), i16::MAX.into()) as i16).to_le_bytes()
}

/// The prediction after `history`, which ends with the latest number.
#[inline(always)]
fn predict(history: &[Short], coefficients: &[Short]) -> Short {
    let products = history.iter().rev().zip(coefficients).map(|(a, b)| a.signed() as i32 * b.signed() as i32);
    clamp(products.fold(1 << (COEFFICIENT_BITS - 1), i32::wrapping_add) >> COEFFICIENT_BITS)
}

/// Sets each of `predictions` to the one after [`MAX_ORDER`] numbers of `history`, from its own index on.
pub(super) fn convolve(history: &[Short], coefficients: &[Short], predictions: &mut [Short]) {
    for (prediction, history) in predictions.iter_mut().zip(history.windows(MAX_ORDER)) {
        *prediction = predict(history, coefficients);
    }
}

impl Filters<'_> {
    /// Adds its prediction to each residual, one at a time.
    pub(super) fn add<W: Word>(self, bytes: &mut [u8]) {
        let mut history = Vec::new();
        for (segment, coefficients) in
            W::all_mut(bytes).chunks_mut(self.segment).zip(self.coefficients.chunks(self.order))
        {
            history.clear();
            for number in segment {
                *number = number.plus(W::wrap(predict(&history, coefficients).signed() << self.shift));
                history.push(remembered(*number, self.shift));
            }
        }
    }
}
