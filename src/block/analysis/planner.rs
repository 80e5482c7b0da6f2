//! A chunk's blocks, each with the numeric model that suits it best. Whether matches do better is decided later.

use std::ops::Range;

use super::detect::Detector;
use super::halving::{self, BLOCK};
use super::merging;
use super::records::{Finder, Found, Thoroughness, is_mostly_runs};
use crate::block::numeric::transform::{Choice, Transformer};
use crate::kernels::Kernel;

/// How the bytes around the arrays are cut into blocks, and how each gets its transform.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Planning {
    /// Blocks of one size, and no transforms.
    Plain,
    /// Transforms are chosen from small samples, and a block is halved where its bytes change their kind.
    Quick,
    /// As `Quick`, and plain neighbours of one kind are joined. Matches leave few symbols for the time of a table.
    Joined,
    /// As `Quick`, and then what has no matches is [planned again](Planner::again).
    Thorough,
}

/// How a block becomes planes.
pub enum Model {
    Transform(Choice),
    Records(Found),
}

pub struct Planner {
    detector: Detector,
    finder: Finder,
}

impl Planner {
    pub fn new(kernel: &'static Kernel) -> Self {
        Self { detector: Detector::new(kernel), finder: Finder::new(kernel) }
    }

    pub fn plan(
        &mut self,
        chunk: &[u8],
        planning: Planning,
        records: Option<&Thoroughness>,
    ) -> Vec<(Range<usize>, Model)> {
        let arrays = records.map_or(Vec::new(), |how| self.finder.find(chunk, how));
        let (mut blocks, mut done) = (Vec::new(), 0);
        self.detector.start_chunk();
        for array in arrays.into_iter().map(Some).chain([None]) {
            let next = array.as_ref().map_or(chunk.len()..chunk.len(), |array| array.range.clone());
            let mut gap = Vec::new();
            for block in (done..next.start).step_by(BLOCK).map(|at| at..next.start.min(at + BLOCK)) {
                match planning {
                    Planning::Plain => gap.push((block, Choice::PLAIN)),
                    _ => halving::plan(chunk, block, &mut self.detector, &mut gap),
                }
            }
            if planning == Planning::Joined {
                halving::join_plain(chunk, &mut gap);
            }
            blocks.extend(gap.into_iter().map(|(block, choice)| (block, Model::Transform(choice))));
            done = next.end;
            blocks.extend(array.map(|array| (next, Model::Records(array))));
        }
        blocks
    }

    /// Plans `stretch` with all transforms, and ends its blocks where the statistics change.
    pub fn again(
        &mut self,
        chunk: &[u8],
        stretch: Range<usize>,
        transformer: &mut Transformer,
    ) -> Vec<(Range<usize>, Choice)> {
        self.detector.start_chunk();
        let blocks = merging::plan(&chunk[stretch.clone()], &mut self.detector, transformer).into_iter();
        blocks.map(|(block, choice)| (stretch.start + block.start..stretch.start + block.end, choice)).collect()
    }

    /// About what `block` takes with its `model`, if that is not the plain one.
    pub fn cost(&mut self, block: &[u8], model: &Model) -> u64 {
        match model {
            // A sample may miss all that lies between the runs.
            Model::Transform(choice) if is_mostly_runs(block, choice.transform.width) => u64::MAX,
            Model::Transform(choice) => self.detector.cost(block, *choice),
            Model::Records(found) => found.cost,
        }
    }
}
