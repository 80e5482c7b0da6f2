//! Choosing what predicts indices, by trying each key on the first of them.

use std::collections::VecDeque;

use super::settings::Settings;
use crate::block::entropy::cost::{self, BIT};
use crate::block::text::indices::{Codes, Indices};
use crate::kernels::Kernel;
use crate::static_huffman::Histogram;

/// A key needs time to learn, so no shorter sample is tried.
const SHORTEST_SAMPLE: usize = 256;

/// Keys are tried only if the share that is to be sampled has so many indices.
const FEWEST_KEYED: usize = 32;

/// Remembers the last columns that have indices, which may be the key of another.
#[derive(Default)]
pub struct Chooser {
    /// The number of the column, its entries and its indices. The latest comes first.
    earlier: VecDeque<(usize, usize, Vec<u32>)>,
    pub codes: Codes,
    sample: Vec<u8>,
}

impl Chooser {
    /// Notes the `indices` of a `column` that was written, and leaves them with anything.
    pub fn keep(&mut self, column: usize, entries: usize, indices: &mut Vec<u32>, reach: usize) {
        let spare = if self.earlier.len() >= reach { self.earlier.pop_back() } else { None };
        self.earlier.push_front((
            column,
            entries,
            std::mem::replace(indices, spare.map_or(Vec::new(), |spare| spare.2)),
        ));
    }

    /// Makes the codes of `own`, which are for this `column`. Gives how far back their key is, and about what they take.
    pub fn choose(&mut self, kernel: &Kernel, own: Indices, column: usize, settings: &Settings) -> (usize, u64) {
        let count = own.indices.len();
        let sample =
            Indices { indices: &own.indices[..(count / settings.sampled).max(SHORTEST_SAMPLE).min(count)], ..own };
        let mut cost = |predicts: bool, key: Option<Indices>| {
            self.codes.make(kernel, sample, predicts, key);
            let histogram = Histogram::of(&self.codes.codes);
            let codes = cost::of_codes(&histogram).saturating_sub(cost::sparse_gain(&histogram));
            codes + cost::of_table(&histogram) / settings.sampled as u64 + self.codes.low.len() as u64 * 8 * BIT
        };
        let (mut least, mut best) = (cost(false, None), None);
        let keys = self
            .earlier
            .iter()
            .filter(|(_, _, indices)| indices.len() == count && count >= FEWEST_KEYED * settings.sampled);
        let keys = keys.map(|(other, entries, indices)| (column - other, Some(Indices { indices, entries: *entries })));
        for (back, key) in [(0, None)].into_iter().chain(keys) {
            let cost = cost(true, key);
            // A key takes longer both ways. Predicting without one makes runs, which are quick.
            if cost + if back == 0 { 0 } else { 1 + cost / 16 } <= least {
                (least, best) = (cost, Some((back, key)));
            }
            if least < sample.indices.len() as u64 * BIT / 16 {
                break;
            }
        }
        let (back, key) = best.unwrap_or((0, None));
        self.codes.make(kernel, own, best.is_some(), key);
        let planes = [&self.codes.codes, &self.codes.low].into_iter().filter(|plane| !plane.is_empty());
        (back, planes.map(|plane| cost::Estimate::of(plane, &mut self.sample).cost).sum())
    }
}
