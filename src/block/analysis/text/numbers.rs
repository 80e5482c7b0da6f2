//! Choosing the field for one column of integers, by trying a few on a sample.

use crate::block::entropy::cost::{self, BIT};
use crate::block::entropy::sample;
use crate::block::numeric::records::Field;
use crate::block::numeric::records::predictor::Predictor;
use crate::block::numeric::records::values::{Scale, Values, gcd};
use crate::kernels::{Kernel, Word};

/// The sample has runs of so many numbers, the first of which only serve the predictions.
const RUN: usize = 6;
const LEAD: usize = 2;
const FEWEST_RUNS: usize = 24;
const MOST_RUNS: usize = 1000;

/// What a plane takes beside its symbols.
const PLANE: u64 = 24 * 8 * BIT;

/// A field, and about what its planes take.
pub struct Choice {
    pub field: Field,
    pub cost: u64,
}

#[derive(Default)]
pub struct Chooser {
    residuals: Vec<u64>,
}

impl Chooser {
    /// For `numbers`, which are at least one, of which one in `sampled` is tried.
    pub fn choose(&mut self, kernel: &Kernel, numbers: &[i64], sampled: usize) -> Choice {
        let (least, greatest) = kernel.compiled(
            #[inline(always)]
            || {
                numbers
                    .iter()
                    .fold((i64::MAX, i64::MIN), |(least, greatest), &number| (least.min(number), greatest.max(number)))
            },
        );
        let size = [1, 2, 4].into_iter().find(|size| (!least).max(greatest) >> (8 * size - 1) <= 0).unwrap_or(8);
        let mut divisor = 0;
        for &number in numbers {
            // A division for each number would be slow, and most columns leave after a few.
            let step = number.abs_diff(least);
            if divisor == 0 || step % divisor != 0 {
                divisor = gcd(step, divisor);
            }
            if divisor == 1 {
                break;
            }
        }
        let divisor = divisor.clamp(1, u64::MAX) as i64;
        let divisor = if divisor < 0 { 1 } else { divisor };
        let scaled =
            Values::Scaled(Scale { base: least as u64 & u64::MAX >> (64 - 8 * size), divisor: divisor as u64 });
        let values = |is_needed: bool| if is_needed || divisor > 1 { scaled.clone() } else { Values::Plain };
        let base = if least < 0 || greatest > 255 && least > greatest / 16 || divisor > 1 { least } else { 0 };
        let mut best = Choice { field: Field { values: values(base != 0), ..Field::plain(size, false) }, cost: 0 };
        if numbers.len() < 2 * RUN {
            return Choice { cost: numbers.len() as u64 * 8 * BIT * size as u64, ..best };
        }
        let runs = (numbers.len() / sampled / RUN).clamp(FEWEST_RUNS, MOST_RUNS);
        let places: Vec<usize> =
            sample::starts(numbers.len(), runs, RUN).flat_map(|start| start + LEAD..start + RUN).collect();
        let residuals = &mut self.residuals;
        let mut cost = |field: &Field, residual: &dyn Fn(usize) -> i64| {
            residuals.clear();
            residuals.extend(places.iter().map(|&at| {
                let residual = if divisor == 1 { residual(at) } else { residual(at) / divisor }.to_le_bytes();
                if field.is_zigzag() && field.size > 1 { residual.zigzag() } else { residual }.unsigned()
            }));
            cost_of_planes(residuals, field.size, numbers.len())
        };
        best.cost = cost(&best.field, &|at| numbers[at].wrapping_sub(base));
        let mut consider = |field: Field, residual: &dyn Fn(usize) -> i64| {
            let cost = cost(&field, residual);
            let is_better = cost + cost / 64 < best.cost;
            if is_better {
                best = Choice { field, cost };
            }
            is_better
        };
        let step = |numbers: &[i64], at: usize| numbers[at].wrapping_sub(numbers[at - 1]);
        let differenced = |times| Field {
            values: values(false),
            predictor: Predictor::Differences(times),
            ..Field::plain(size, false)
        };
        if consider(differenced(1), &|at| step(numbers, at)) {
            consider(differenced(2), &|at| step(numbers, at).wrapping_sub(step(numbers, at - 1)));
        }
        best
    }
}

/// What `count` residuals of `size` bytes take, if they are like this `sample`.
fn cost_of_planes(sample: &[u64], size: usize, count: usize) -> u64 {
    let varied = sample.iter().fold(0, |varied, residual| varied | residual ^ sample[0]).to_le_bytes();
    let plane = |place: usize| {
        let mut counts = [0; 256];
        sample.iter().for_each(|residual| counts[usize::from(residual.to_le_bytes()[place % 8])] += 1);
        cost::of_small_sample(&counts, sample.len()) * count as u64 / sample.len() as u64 + PLANE
    };
    (0..size).filter(|&place| varied[place] != 0).map(plane).sum()
}
