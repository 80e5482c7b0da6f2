//! The linear filter in vectors. Undoing it is serial, so eight segments run side by side in each part.

use super::vector::{LEN, MOST_PARTS, SideBySide, transpose};
use crate::kernels::numeric::filter::{COEFFICIENT_BITS, Filters, MAX_ORDER, PREDICTION_UNIT, SEGMENT_UNIT, Short};

/// A part holds this many numbers of the history. A step of the loops is a square of this side.
const SIDE: usize = LEN / size_of::<Short>();
const _: () = assert!(SEGMENT_UNIT.is_multiple_of(SIDE) && PREDICTION_UNIT.is_multiple_of(MOST_PARTS * SIDE));

/// The history is moved back to the start of its room after so many steps.
const LAP: usize = 16 * SIDE;

/// Calls `$function` with the number of pairs of coefficients that serves `$order`, after its other parameters.
macro_rules! with_pairs {
    ($order:expr, $function:ident::<$($parameter:tt),*>($($argument:expr),*)) => {
        match $order {
            ..=8 => $function::<$($parameter),*, 4>($($argument),*),
            9..=12 => $function::<$($parameter),*, 6>($($argument),*),
            13..=16 => $function::<$($parameter),*, 8>($($argument),*),
            _ => $function::<$($parameter),*, 16>($($argument),*),
        }
    };
}

/// Two coefficients as they meet two numbers of the history: that of the earlier number first.
#[inline(always)]
fn pair(coefficients: &[Short], index: usize) -> [u8; 4] {
    let [later, earlier] = [2 * index, 2 * index + 1].map(|at| coefficients.get(at).copied().unwrap_or_default());
    [earlier[0], earlier[1], later[0], later[1]]
}

/// # Safety
/// As for [`Serial::run_in_lanes`](super::Serial::run_in_lanes). `predictions` holds whole vectors, and `history`
/// has [`MAX_ORDER`] numbers more.
#[inline(always)]
pub unsafe fn convolve<V: SideBySide>(history: &[Short], coefficients: &[Short], predictions: &mut [Short]) {
    // SAFETY: the lanes contract.
    unsafe { with_pairs!(coefficients.len(), convolve_pairs::<V>(history, coefficients, predictions)) }
}

#[inline(always)]
unsafe fn convolve_pairs<V: SideBySide, const PAIRS: usize>(
    history: &[Short],
    coefficients: &[Short],
    predictions: &mut [Short],
) {
    // SAFETY: the last vector read for a vector of predictions starts `MAX_ORDER - 1` numbers after it.
    unsafe {
        let half = V::repeat((1i32 << (COEFFICIENT_BITS - 1)).to_le_bytes());
        let mut pairs = [half; PAIRS];
        for (index, vector) in pairs.iter_mut().enumerate() {
            *vector = V::repeat(pair(coefficients, index));
        }
        for at in (0..predictions.len()).step_by(V::PARTS * SIDE) {
            // A vector of the history holds a pair for every other prediction.
            let mut sums = [half; 2];
            for (odd, sum) in sums.iter_mut().enumerate() {
                for (index, &pair) in pairs.iter().enumerate() {
                    let numbers = V::load(history.as_ptr().add(at + MAX_ORDER + odd - 2 * index - 2).cast());
                    *sum = sum.add::<4>(numbers.multiply_pairs(pair));
                }
                *sum = sum.shift_right(COEFFICIENT_BITS);
            }
            V::narrow(sums[0].zip::<4>(sums[1])).store(predictions.as_mut_ptr().add(at).cast());
        }
    }
}

/// # Safety
/// As for [`Serial::run_in_lanes`](super::Serial::run_in_lanes). `numbers` points at `len` bytes and the margin.
#[inline(always)]
pub unsafe fn add<V: SideBySide>(numbers: *mut u8, len: usize, word: usize, filters: Filters) {
    // SAFETY: the lanes contract.
    unsafe {
        match word {
            2 => with_pairs!(filters.order, add_segments::<V, 2>(numbers, len / 2, filters)),
            _ => with_pairs!(filters.order, add_segments::<V, 4>(numbers, len / 4, filters)),
        }
    }
}

#[inline(always)]
unsafe fn add_segments<V: SideBySide, const WORD: usize, const PAIRS: usize>(
    numbers: *mut u8,
    count: usize,
    filters: Filters,
) {
    let Filters { segment, shift, order, coefficients } = filters;
    let lanes = V::PARTS * SIDE;
    for (first, coefficients) in (0..count).step_by(lanes * segment).zip(coefficients.chunks(lanes * order)) {
        // SAFETY: a piece has at most two parts and starts no later than the end of the numbers, so it ends within
        // the margin.
        unsafe {
            let mut segments = Segments::<V, PAIRS>::new(coefficients, order);
            for start in (0..segment.min(count - first)).step_by(SIDE) {
                let mut pieces = [numbers; MOST_PARTS * SIDE];
                for (lane, piece) in pieces[..lanes].iter_mut().enumerate() {
                    *piece = numbers.add(WORD * count.min(first + start + lane * segment));
                }
                if WORD == 2 { segments.short_square(pieces) } else { segments.long_square(pieces, shift) }
            }
        }
    }
}

/// Eight filters for each part. Anything of 32 bits takes two vectors, for the first four lanes and for the others.
struct Segments<V, const PAIRS: usize> {
    coefficients: [[V; 2]; PAIRS],
    /// For each step before step `now`, its number of the history paired with the one before.
    history: [[V; 2]; MAX_ORDER + LAP],
    now: usize,
    latest: V,
}

impl<V: SideBySide, const PAIRS: usize> Segments<V, PAIRS> {
    #[inline(always)]
    unsafe fn new(coefficients: &[Short], order: usize) -> Self {
        let mut pairs = [[[0; 4]; MOST_PARTS * SIDE]; PAIRS];
        for (lane, coefficients) in coefficients.chunks(order).enumerate() {
            (0..PAIRS).for_each(|index| pairs[index][lane] = pair(coefficients, index));
        }
        // SAFETY: the lanes contract, and the pairs of eight lanes fill two parts.
        unsafe {
            let zero = V::repeat([0]);
            let mut coefficients = [[zero; 2]; PAIRS];
            for (vectors, pairs) in coefficients.iter_mut().zip(&pairs) {
                for (half, vector) in vectors.iter_mut().enumerate() {
                    *vector = V::gather(|part| pairs[part * SIDE + half * SIDE / 2..].as_ptr().cast());
                }
            }
            Self { coefficients, history: [[zero; 2]; _], now: MAX_ORDER, latest: zero }
        }
    }

    /// Takes eight steps on numbers of 16 bits.
    #[inline(always)]
    unsafe fn short_square(&mut self, pieces: [*mut u8; MOST_PARTS * SIDE]) {
        // SAFETY: a part can be read and written at each piece.
        unsafe {
            let mut square = [self.latest; SIDE];
            for (lane, vector) in square.iter_mut().enumerate() {
                *vector = V::gather(|part| pieces[part * SIDE + lane]);
            }
            square = transpose::<V, 2, SIDE>(square);
            self.steps(
                #[inline(always)]
                |step, prediction| {
                    square[step] = square[step].add::<2>(prediction);
                    square[step]
                },
            );
            for (lane, vector) in transpose::<V, 2, SIDE>(square).into_iter().enumerate() {
                vector.scatter(|part| pieces[part * SIDE + lane]);
            }
        }
    }

    /// Takes eight steps on numbers of 32 bits, whose square has four quarters.
    #[inline(always)]
    unsafe fn long_square(&mut self, pieces: [*mut u8; MOST_PARTS * SIDE], shift: u32) {
        const HALF: usize = SIDE / 2;
        // SAFETY: two parts can be read and written at each piece.
        unsafe {
            let place = |quarter: usize, lane: usize| pieces[quarter % 2 * HALF + lane].add(quarter / 2 * LEN);
            let mut quarters = [[self.latest; HALF]; 4];
            for (index, quarter) in quarters.iter_mut().enumerate() {
                for (lane, vector) in quarter.iter_mut().enumerate() {
                    *vector = V::gather(|part| place(index, part * SIDE + lane));
                }
                *quarter = transpose::<V, 4, HALF>(*quarter);
            }
            self.steps(
                #[inline(always)]
                |step, prediction| {
                    let mut halves = V::repeat([0]).zip::<2>(prediction);
                    for (index, half) in halves.iter_mut().enumerate() {
                        let numbers = &mut quarters[step / HALF * 2 + index][step % HALF];
                        *numbers = numbers.add::<4>(half.shift_right(16 - shift));
                        *half = numbers.shift_right(shift);
                    }
                    V::narrow(halves)
                },
            );
            for (index, quarter) in quarters.into_iter().enumerate() {
                for (lane, vector) in transpose::<V, 4, HALF>(quarter).into_iter().enumerate() {
                    vector.scatter(|part| place(index, part * SIDE + lane));
                }
            }
        }
    }

    /// Gives `finish` eight predictions in turn, and remembers what it makes of each.
    #[inline(always)]
    unsafe fn steps(&mut self, mut finish: impl FnMut(usize, V) -> V) {
        if self.now == self.history.len() {
            self.history.copy_within(LAP.., 0);
            self.now = MAX_ORDER;
        }
        let history = &mut self.history[self.now - MAX_ORDER..][..MAX_ORDER + SIDE];
        let mut newest = history[MAX_ORDER - 1];
        for step in 0..SIDE {
            // SAFETY: the lanes contract.
            unsafe {
                let mut sums = [V::repeat((1i32 << (COEFFICIENT_BITS - 1)).to_le_bytes()); 2];
                for (half, sum) in sums.iter_mut().enumerate() {
                    // The newest pair comes last, as all else can be summed before it is known.
                    for index in (0..PAIRS).rev() {
                        let pair = if index == 0 { newest } else { history[MAX_ORDER + step - 2 * index - 1] };
                        *sum = sum.add::<4>(pair[half].multiply_pairs(self.coefficients[index][half]));
                    }
                    *sum = sum.shift_right(COEFFICIENT_BITS);
                }
                let number = finish(step, V::narrow(sums));
                newest = self.latest.zip::<2>(number);
                (history[MAX_ORDER + step], self.latest) = (newest, number);
            }
        }
        self.now += SIDE;
    }
}
