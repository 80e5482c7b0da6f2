//! Linear prediction of the differences of a signal. The signal is cut into segments, each with a filter fitted to it.
//!
//! The fit uses IEEE additions, multiplications and divisions in a fixed order, and no function of a maths library,
//! so it gives the same coefficients on every processor.

use crate::kernels::{
    COEFFICIENT_BITS, Filters, Kernel, MAX_ORDER, PREDICTION_UNIT, Serial, Short, Word, remembered, with_word,
};

/// The filters of a column, less their coefficients.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    /// The coefficients of each filter, 1 to [`MAX_ORDER`] and no more than a segment has numbers.
    pub order: usize,
    /// The numbers in a segment: a multiple of [`SEGMENT_UNIT`](crate::kernels::SEGMENT_UNIT), and less than a unit above those in the column.
    pub segment: usize,
    /// See [`Filters::shift`].
    pub shift: u32,
}

impl Shape {
    /// The coefficients of all filters for `count` numbers.
    pub fn coefficients(self, count: usize) -> usize {
        count.div_ceil(self.segment) * self.order
    }

    /// Undoes [`Fitter::subtract`] for `len` bytes of numbers of `word` bytes in a column's room.
    pub fn add(self, kernel: &Kernel, coefficients: &[u8], word: usize, len: usize, column: &mut [u8]) {
        let Self { order, segment, shift } = self;
        let filters = Filters { segment, shift, order, coefficients: Short::all(coefficients) };
        kernel.serial(Serial::AddFilters { column, len, word, filters });
    }
}

/// About the bits that a coefficient takes more than a zero.
const COEFFICIENT_COST: f64 = 8.0;

/// Sums of products are kept apart in this many lanes, whatever the processor's vectors.
const LANES: usize = 32;

/// The sum of the products of `a` and `b`.
#[inline(always)]
pub fn dot(a: &[f32], b: &[f32]) -> f64 {
    let mut sums = [0f32; LANES];
    for (a, b) in a.as_chunks::<LANES>().0.iter().zip(b.as_chunks::<LANES>().0) {
        for lane in 0..LANES {
            sums[lane] += a[lane] * b[lane];
        }
    }
    let eight: [f32; 8] =
        std::array::from_fn(|lane| (sums[lane] + sums[lane + 8]) + (sums[lane + 16] + sums[lane + 24]));
    eight.iter().fold(0.0, |total, &sum| total + f64::from(sum))
}

/// Working memory for one segment.
#[derive(Default)]
pub struct Fitter {
    history: Vec<Short>,
    tapered: Vec<f32>,
    window: Vec<f32>,
    predictions: Vec<Short>,
}

impl Fitter {
    /// Turns `differences` of `word` bytes into residuals, and appends the coefficients to `out`.
    pub fn subtract(&mut self, kernel: &Kernel, shape: Shape, word: usize, differences: &mut [u8], out: &mut Vec<u8>) {
        #[inline(always)]
        fn remember<W: Word>(differences: &[u8], shift: u32, history: &mut [Short]) {
            let shift = if W::LEN == 2 { 0 } else { shift };
            history.iter_mut().zip(W::all(differences)).for_each(|(to, &from)| *to = remembered(from, shift));
        }
        #[inline(always)]
        fn take_out<W: Word>(predictions: &[Short], shift: u32, differences: &mut [u8]) {
            for (difference, prediction) in W::all_mut(differences).iter_mut().zip(predictions) {
                let prediction =
                    if W::LEN == 2 { prediction.signed() } else { ((prediction.signed() as i32) << shift).into() };
                *difference = difference.minus(W::wrap(prediction));
            }
        }
        for segment in differences.chunks_mut(shape.segment * word) {
            let (count, start) = (segment.len() / word, out.len());
            self.predictions.resize(count.next_multiple_of(PREDICTION_UNIT), Short::ZERO);
            self.history.resize(MAX_ORDER + self.predictions.len(), Short::ZERO);
            let correlations = kernel.compiled(
                #[inline(always)]
                || {
                    with_word!(word, remember(segment, shape.shift, &mut self.history[MAX_ORDER..]));
                    self.correlate(count, shape.order)
                },
            );
            out.extend(
                levinson(&correlations[..=shape.order], count).iter().take(shape.order).flat_map(|c| c.to_le_bytes()),
            );
            let (history, predictions) = (&self.history[..], &mut self.predictions[..]);
            kernel.serial(Serial::Convolve { history, coefficients: Short::all(&out[start..]), predictions });
            kernel.compiled(
                #[inline(always)]
                || with_word!(word, take_out(predictions, shape.shift, segment)),
            );
        }
    }

    /// The autocorrelation of `count` numbers of the history under Welch's window, up to a lag of `order`.
    #[inline(always)]
    fn correlate(&mut self, count: usize, order: usize) -> [f64; MAX_ORDER + 1] {
        if self.window.len() != count {
            let place = |at: usize| (2 * at + 1) as i32 as f32 / count as f32;
            self.window.clear();
            self.window.extend((0..count).map(|at| place(at) * (2.0 - place(at))));
        }
        let len = count.next_multiple_of(LANES);
        self.tapered.resize(len + MAX_ORDER, 0.0);
        self.tapered[count..].fill(0.0);
        for (tapered, (number, weight)) in
            self.tapered.iter_mut().zip(self.history[MAX_ORDER..].iter().zip(&self.window))
        {
            *tapered = f32::from(i16::from_le_bytes(*number)) * weight;
        }
        let mut correlations = [0.0; MAX_ORDER + 1];
        for (lag, correlation) in correlations[..=order].iter_mut().enumerate() {
            *correlation = dot(&self.tapered[..len], &self.tapered[lag..]);
        }
        correlations
    }
}

/// The coefficients that predict best, by the Levinson-Durbin recursion. It stops before they outgrow their range,
/// and leaves at zero those that would not pay for themselves on `count` numbers.
fn levinson(correlations: &[f64], count: usize) -> [i16; MAX_ORDER] {
    const ONE: f64 = (1 << COEFFICIENT_BITS) as f64;
    // The correlations are good to seven digits. As much noise keeps the recursion stable.
    let mut error = correlations[0] * (1.0 + 1e-7) + 1e-3;
    let (mut coefficients, mut best, mut gain_since_best) = ([0.0; MAX_ORDER], [0.0; MAX_ORDER], 0.0);
    for order in 0..correlations.len() - 1 {
        let known = (0..order).fold(0.0, |sum, at| sum + coefficients[at] * correlations[order - at]);
        let (reflection, mut next) = ((correlations[order + 1] - known) / error, coefficients);
        (0..order).for_each(|at| next[at] -= reflection * coefficients[order - 1 - at]);
        next[order] = reflection;
        if reflection.abs() >= 1.0 || next[..order].iter().any(|coefficient| coefficient.abs() * ONE >= i16::MAX.into())
        {
            break;
        }
        (coefficients, error) = (next, error * (1.0 - reflection * reflection));
        // A number saves -log₂(1 - r²) / 2 bits, which is no less than this.
        gain_since_best += 0.72 * reflection * reflection * count as f64 - COEFFICIENT_COST;
        if gain_since_best > 0.0 {
            (best, gain_since_best) = (coefficients, 0.0);
        }
    }
    // Each coefficient makes up for the rounding of the one before, so that low frequencies come through right.
    let mut owed = 0.0;
    best.map(|coefficient| {
        if coefficient == 0.0 {
            return 0;
        }
        owed += coefficient * ONE;
        let rounded = (owed + 0.5f64.copysign(owed)) as i16;
        owed -= f64::from(rounded);
        rounded
    })
}
