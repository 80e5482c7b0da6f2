//! Least squares on a sample. As in [`linear`](crate::block::numeric::records::linear), the operations and their order
//! are fixed, so that all processors find the same weights.

use super::patches::{INSIDE, RUN};
use crate::block::numeric::records::linear::dot;
use crate::kernels::{Kernel, Word, with_word};

/// The differences between numbers of `len` bytes in `later` and `earlier`.
pub fn differences(len: usize, later: &[u8], earlier: &[u8]) -> Vec<f32> {
    fn run<W: Word>(later: &[u8], earlier: &[u8]) -> Vec<f32> {
        W::all(later)
            .iter()
            .zip(W::all(earlier))
            .map(|(later, &earlier)| later.minus(earlier).signed() as i32 as f32)
            .collect()
    }
    with_word!(len, run(later, earlier))
}

/// `series`, `lag` steps later, with zeros before.
pub fn delayed(series: &[f32], lag: usize) -> Vec<f32> {
    [&vec![0.0; lag], &series[..series.len() - lag]].concat()
}

/// The sums of the products of some series, two by two.
pub struct Products {
    sums: Vec<f64>,
    count: usize,
}

impl Products {
    /// Counts the records [inside](INSIDE) the runs. Those with large values count less, as a residual's cost grows
    /// only with its logarithm.
    pub fn of(kernel: &Kernel, series: &[&[f32]]) -> Self {
        let (count, len) = (series.len(), series[0].len());
        let (mut weights, mut weighted, mut sums) = (vec![2f32; len], vec![0f32; len], vec![0.0; count * count]);
        kernel.compiled(
            #[inline(always)]
            || {
                for series in series {
                    weights.iter_mut().zip(*series).for_each(|(weight, value)| *weight += value.abs());
                }
                for run in weights.as_chunks_mut::<RUN>().0 {
                    for (at, weight) in run.iter_mut().enumerate() {
                        *weight = if INSIDE.contains(&at) { 1.0 } else { 0.0 } / *weight;
                    }
                }
                for a in 0..count {
                    weighted
                        .iter_mut()
                        .zip(series[a].iter().zip(&weights))
                        .for_each(|(out, (value, weight))| *out = value * weight);
                    for b in 0..=a {
                        sums[a * count + b] = dot(&weighted, series[b]);
                        sums[b * count + a] = sums[a * count + b];
                    }
                }
            },
        );
        Self { sums, count }
    }

    /// The weights of the series `inputs` that come nearest to series 0, and the share of its square that they leave.
    pub fn solve<const N: usize>(&self, inputs: [usize; N]) -> ([f64; N], f64) {
        let sum = |a: usize, b: usize| self.sums[a * self.count + b];
        let mut matrix = inputs.map(|a| inputs.map(|b| sum(a, b)));
        let mut weights = inputs.map(|a| sum(a, 0));
        // A little more on the diagonal keeps it from zero when inputs are constant or copies of each other.
        (0..N).for_each(|at| matrix[at][at] += matrix[at][at] * 1e-5 + 1e-3);
        for pivot in 0..N {
            for row in (0..N).filter(|&row| row != pivot) {
                let (factor, from) = (matrix[row][pivot] / matrix[pivot][pivot], matrix[pivot]);
                matrix[row].iter_mut().zip(from).for_each(|(entry, from)| *entry -= factor * from);
                weights[row] -= factor * weights[pivot];
            }
        }
        (0..N).for_each(|at| weights[at] /= matrix[at][at]);
        let explained = (0..N).fold(0.0, |total, at| total + weights[at] * sum(inputs[at], 0));
        (weights, 1.0 - explained / (sum(0, 0) + 1e-3))
    }
}

/// `weight` in units of which `one` makes a whole.
pub fn rounded(weight: f64, one: i8) -> i8 {
    (weight * f64::from(one) + 0.5f64.copysign(weight)) as i8
}
