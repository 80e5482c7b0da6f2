//! A chunk's blocks, each with the numeric model that suits it best. Whether matches do better is decided later.

use std::ops::Range;

use super::detect::Detector;
use super::halving::{self, BLOCK};
use super::merging;
use super::records::{self, Array, ArrayFinder, is_mostly_runs};
use crate::block::matches::Parse;
use crate::block::numeric::transform::{Choice, Transformer};
use crate::kernels::Kernel;

/// How a chunk is cut into blocks, and which models they may get.
#[derive(Clone, Copy)]
pub struct Settings {
    /// Whether transforms are chosen from small samples, and a block is halved where its bytes change their kind.
    pub transforms: bool,
    /// Whether plain neighbours of one kind are joined. Matches leave few symbols for the time of a table.
    pub joins_plain: bool,
    /// Whether what has no other model is [planned again](Planner::again).
    pub plans_again: bool,
    /// How arrays are looked for, if they are.
    pub records: Option<records::Settings>,
}

/// How a block becomes planes.
pub enum Model<'a> {
    Transform(Choice),
    Records(Array),
    Matches(Parse<'a>),
}

pub struct Planner {
    detector: Detector,
    finder: ArrayFinder,
    transformer: Transformer,
}

impl Planner {
    pub fn new(kernel: &'static Kernel) -> Self {
        Self {
            detector: Detector::new(kernel),
            finder: ArrayFinder::new(kernel),
            transformer: Transformer::new(kernel),
        }
    }

    /// The blocks of `region` of `chunk`.
    pub fn plan(
        &mut self,
        chunk: &[u8],
        region: Range<usize>,
        settings: &Settings,
    ) -> Vec<(Range<usize>, Model<'static>)> {
        let mut arrays =
            settings.records.map_or(Vec::new(), |records| self.finder.find(&chunk[region.clone()], &records));
        arrays
            .iter_mut()
            .for_each(|array| array.range = region.start + array.range.start..region.start + array.range.end);
        let (mut blocks, mut done) = (Vec::new(), region.start);
        self.detector.start_chunk();
        for array in arrays.into_iter().map(Some).chain([None]) {
            let next = array.as_ref().map_or(region.end..region.end, |array| array.range.clone());
            let mut gap = Vec::new();
            for block in (done..next.start).step_by(BLOCK).map(|at| at..next.start.min(at + BLOCK)) {
                match settings.transforms {
                    false => gap.push((block, Choice::PLAIN)),
                    true => halving::plan(chunk, block, &mut self.detector, &mut gap),
                }
            }
            if settings.joins_plain {
                halving::join_plain(chunk, &mut gap);
            }
            blocks.extend(gap.into_iter().map(|(block, choice)| (block, Model::Transform(choice))));
            done = next.end;
            blocks.extend(array.map(|array| (next, Model::Records(array))));
        }
        blocks
    }

    /// Plans `region` with all transforms, and ends its blocks where the statistics change.
    pub fn again(&mut self, chunk: &[u8], region: Range<usize>) -> Vec<(Range<usize>, Choice)> {
        self.detector.start_chunk();
        let blocks = merging::plan(&chunk[region.clone()], &mut self.detector, &mut self.transformer).into_iter();
        blocks.map(|(block, choice)| (region.start + block.start..region.start + block.end, choice)).collect()
    }

    /// About what `block` takes with its `model`, if that is a numeric one.
    pub fn cost(&mut self, block: &[u8], model: &Model) -> u64 {
        match model {
            // A sample may miss all that lies between the runs.
            Model::Transform(choice) if is_mostly_runs(block, choice.transform.width) => u64::MAX,
            Model::Transform(choice) => self.detector.cost(block, *choice),
            Model::Records(array) => array.cost,
            Model::Matches(_) => u64::MAX,
        }
    }
}
