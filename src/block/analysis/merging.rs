//! Moving block borders to where the statistics change, for the best effort.

use std::ops::Range;

use super::detect::{Depth, Detector};
use crate::block::entropy::cost::{self, BIT};
use crate::block::numeric::transform::{Choice, Transformer};
use crate::static_huffman::Histogram;

/// A transform is chosen for each piece of this size.
const PIECE: usize = 32 << 10;

/// Borders fall on multiples of this many records.
pub const CELL: usize = 2 << 10;

/// What each coded plane of a block must save beyond its table. Reading a table takes as long as decoding some
/// thousands of symbols, so this keeps extraction from slowing much for the last tenth of a percent.
const PLANE_PENALTY: u64 = 128 * 8 * BIT;

/// The blocks of `chunk`, each with its transform.
pub fn plan(chunk: &[u8], detector: &mut Detector, transformer: &mut Transformer) -> Vec<(Range<usize>, Choice)> {
    let mut regions: Vec<(Range<usize>, Choice)> = Vec::new();
    for (at, piece) in (0..).step_by(PIECE).zip(chunk.chunks(PIECE)) {
        let choice = detector.choose(piece, at, Depth::Thorough);
        match regions.last_mut() {
            Some((region, last)) if last.advanced(region.len()) == choice => region.end += piece.len(),
            _ => regions.push((at..at + piece.len(), choice)),
        }
    }
    let mut blocks = Vec::new();
    for (region, choice) in regions {
        let planes: Vec<&[u8]> = transformer.forward(choice.transform, choice.body(&chunk[region.clone()])).collect();
        let mut start = region.start;
        for first in &merge_cells(&planes)[1..] {
            let end = region.start + choice.phase + first * choice.transform.width;
            blocks.push((start..end, choice.advanced(start - region.start)));
            start = end;
        }
        blocks.push((start..region.end, choice.advanced(start - region.start)));
    }
    blocks
}

/// A run of cells.
struct Block {
    first: usize,
    planes: Vec<Histogram>,
    cost: u64,
}

impl Block {
    fn new(first: usize, planes: Vec<Histogram>) -> Self {
        let cost = |plane: &Histogram| match plane.symbols() {
            1 => 0,
            _ => {
                // A sparse plane has two codes.
                let codes = cost::of_codes(plane) - cost::sparse_gain(plane).saturating_sub(PLANE_PENALTY);
                (codes + cost::of_table(plane) + PLANE_PENALTY).min(plane.total() * 8 * BIT)
            }
        };
        const HEADER: u64 = 16 * 8 * BIT;
        Self { first, cost: HEADER + planes.iter().map(cost).sum::<u64>(), planes }
    }

    fn joined(&self, next: &Self) -> Self {
        let mut planes = self.planes.clone();
        planes.iter_mut().zip(&next.planes).for_each(|(plane, more)| plane.add(more));
        Self::new(self.first, planes)
    }

    fn gain(&self, next: &Self) -> i64 {
        (self.cost + next.cost) as i64 - self.joined(next).cost as i64
    }
}

/// Joins the two neighbours that gain most by it until none gain, and gives the first record of each block.
fn merge_cells(planes: &[&[u8]]) -> Vec<usize> {
    let cell =
        |first: usize| planes.iter().map(|plane| Histogram::of(&plane[first..plane.len().min(first + CELL)])).collect();
    let firsts = (0..planes[0].len().max(1)).step_by(CELL);
    let mut merged: Vec<Block> = firsts.map(|first| Block::new(first, cell(first))).collect();
    let mut gains: Vec<i64> = merged.windows(2).map(|pair| pair[0].gain(&pair[1])).collect();
    while let Some(at) = (0..gains.len()).max_by_key(|&at| gains[at]).filter(|&at| gains[at] >= 0) {
        let next = merged.remove(at + 1);
        merged[at] = merged[at].joined(&next);
        gains.remove(at);
        for pair in at.saturating_sub(1)..gains.len().min(at + 1) {
            gains[pair] = merged[pair].gain(&merged[pair + 1]);
        }
    }
    merged.iter().map(|block| block.first).collect()
}
