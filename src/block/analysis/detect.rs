//! Choosing a block's transform from a sample of its bytes.
//!
//! A cheap first test asks at which distances bytes resemble each other, which names the likely record widths and
//! lets text go at once. Only for those widths are transforms tried on the sample, and their planes costed.

use crate::block::entropy::cost::{self, BIT};
use crate::block::entropy::sample;
use crate::block::numeric::transform::{COMMON_WIDTH, Choice, FILTERS, Filter, Transform, Transformer, WIDTHS};
use crate::kernels::{Kernel, MAX_WIDTH, Sweep};
use crate::static_huffman::Histogram;

/// A sample is made of runs of this many bytes. They start at multiples of every width, so records stay in step.
const RUN: usize = 8 * COMMON_WIDTH;

/// Bytes further apart than this are simply different.
const NEAR: u8 = 16;

/// A width is worth a try if bytes that far apart are nearer than unrelated ones by one part in so many.
const LEAST_RESEMBLANCE: u32 = 32;

/// Distances that differ by less than one part in so many are as good as equal.
const NOISE: u32 = 64;

/// How hard to look.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Depth {
    /// The likely widths and phases, on 3 KiB.
    Quick,
    /// All widths that may be right, and all phases, on 12 KiB.
    Thorough,
}

/// A choice, what it costs on the sample, and the same for each plane.
#[derive(Clone, Copy)]
struct Trial {
    choice: Choice,
    cost: u64,
    planes: [u64; MAX_WIDTH],
}

/// What was found for the block before.
#[derive(Clone, Copy)]
struct Previous {
    /// With its phase counted from the start of the chunk.
    choice: Choice,
    cost: u64,
    narrowest: usize,
}

pub struct Detector {
    kernel: &'static Kernel,
    transformer: Transformer,
    sample: Vec<u8>,
    /// The length of the block that the sample stands for.
    len: usize,
    previous: Option<Previous>,
}

impl Detector {
    pub fn new(kernel: &'static Kernel) -> Self {
        Self { kernel, transformer: Transformer::new(kernel), sample: Vec::new(), len: 0, previous: None }
    }

    pub fn start_chunk(&mut self) {
        self.previous = None;
    }

    /// The transform for `block`, which starts `offset` bytes into its chunk.
    pub fn choose(&mut self, block: &[u8], offset: usize, depth: Depth) -> Choice {
        let previous = self.previous.take();
        if !self.take_sample(block, depth) {
            return Choice::PLAIN;
        }
        let widths = self.likely_widths(depth);
        let Some(&narrowest) = widths.first() else { return Choice::PLAIN };

        // Keeping a choice saves the search, and lets the planes keep their codes.
        let kept = previous.map(|found| (found, self.trial(found.choice.advanced(offset))));
        if let Some((found, trial)) = kept
            && depth == Depth::Quick
            && found.narrowest == narrowest
            && trial.cost.abs_diff(found.cost) <= found.cost / 16
        {
            self.previous = previous;
            return trial.choice;
        }
        let mut best = self.trial(Choice::PLAIN);
        widths.into_iter().for_each(|width| self.try_width(width, depth, &mut best));
        if let Some((_, trial)) = kept.filter(|(_, trial)| trial.cost <= best.cost + best.cost / 256) {
            best = trial;
        }
        let choice = best.choice.advanced(COMMON_WIDTH - offset % COMMON_WIDTH);
        self.previous = Some(Previous { choice, cost: best.cost, narrowest });
        best.choice
    }

    /// About what `block` takes with the transform that was chosen for it.
    pub fn cost(&mut self, block: &[u8], choice: Choice) -> u64 {
        if choice.transform == Transform::PLAIN || !self.take_sample(block, Depth::Quick) {
            return u64::MAX;
        }
        self.trial(choice).cost * block.len() as u64 / (self.sample.len() - COMMON_WIDTH) as u64
    }

    /// Whether `block` is long enough.
    fn take_sample(&mut self, block: &[u8], depth: Depth) -> bool {
        let runs = (block.len() / RUN).min(if depth == Depth::Quick { 16 } else { 64 });
        self.len = block.len();
        (runs >= 2).then(|| sample::take::<RUN, COMMON_WIDTH>(block, runs, &mut self.sample)).is_some()
    }

    /// The widths worth a try, narrowest first.
    fn likely_widths(&self, depth: Depth) -> Vec<usize> {
        // The sample is compared with itself, so one length serves all lags. The last lag is a prime that reaches
        // into another run, and stands for unrelated bytes.
        const UNRELATED: usize = RUN + 1;
        let a = &self.sample[UNRELATED..];
        let distance = |lag: usize| {
            let mut sum = 0;
            self.kernel.sweep(Sweep::Distance { a, b: &self.sample[UNRELATED - lag..], cap: NEAR, sum: &mut sum });
            sum
        };
        let unrelated = distance(UNRELATED);
        let resemblances = WIDTHS.map(|width| (width, unrelated.saturating_sub(distance(width))));
        let most = resemblances.iter().map(|&(_, resemblance)| resemblance).max().unwrap_or(0);
        let (mut widths, mut bar) = (Vec::new(), if depth == Depth::Quick { most - most / 4 } else { most / 2 });
        for (width, resemblance) in resemblances {
            if resemblance >= bar && most > unrelated / LEAST_RESEMBLANCE {
                widths.push(width);
                // Multiples of the true width resemble as much, give or take the noise, and are slower.
                bar = if depth == Depth::Quick { most.max(resemblance + unrelated / NOISE) } else { bar };
            }
        }
        widths
    }

    /// Improves `best` with the transforms of one width.
    fn try_width(&mut self, width: usize, depth: Depth, best: &mut Trial) {
        let mut attempt = |filter: Filter, phase: usize| {
            let trial = self.trial(Choice { transform: Transform::new(width, filter)?, phase });
            if trial.cost < best.cost {
                *best = trial;
            }
            Some(trial)
        };
        let (Some(planes), Some(bytes)) = (attempt(Filter::None, 0), attempt(Filter::Difference(1), 0)) else { return };
        // Where differences of bytes do far worse than the bytes, neighbours are unrelated, and the other way round.
        let related = bytes.cost < planes.cost + planes.cost / 128;
        let unrelated = planes.cost < bytes.cost + bytes.cost / 16;
        for filter in FILTERS {
            let phases = match filter {
                Filter::Rotate if unrelated || depth == Depth::Thorough => 0..1,
                Filter::Colour if related => 0..width,
                Filter::Difference(word @ 2..) if depth == Depth::Thorough => 0..word,
                Filter::Difference(word @ 2..) if related && width.is_multiple_of(word) => {
                    let phase = likely_phase(&bytes.planes[..width], word);
                    phase..phase + 1
                }
                _ => 0..0,
            };
            phases.for_each(|phase| _ = attempt(filter, phase));
        }
    }

    fn trial(&mut self, choice: Choice) -> Trial {
        // The same number of records for every choice, so that their costs compare.
        let Choice { transform, phase } = choice;
        let start = COMMON_WIDTH - transform.width + phase;
        let bytes = &self.sample[start - transform.reach()..start + self.sample.len() - COMMON_WIDTH];
        let mut planes = [0; MAX_WIDTH];
        for (cost, plane) in planes.iter_mut().zip(self.transformer.forward(transform, bytes)) {
            let histogram = Histogram::of(plane);
            let table = cost::of_table(&histogram) * self.sample.len() as u64 / self.len as u64;
            *cost = (cost::of_sample(&histogram) + table)
                .saturating_sub(cost::sparse_gain(&histogram))
                .min(plane.len() as u64 * 8 * BIT);
        }
        let cost: u64 = planes.iter().sum();
        Trial { choice, cost: cost + cost * handicap(transform) / 1024, planes }
    }
}

/// What a transform must gain to be chosen, in parts of 1024. It covers the noise in a sample's cost, and the time.
/// Floats gain little from the rotation, too little for a sample to show, so it has the benefit of the doubt.
/// So has the wider word, as a sample may show no carry.
fn handicap(transform: Transform) -> u64 {
    match transform.filter {
        _ if transform == Transform::PLAIN => 0,
        Filter::Rotate => 12 + 2 * transform.width as u64,
        Filter::Difference(word) => 16 + 2 * transform.width as u64 - u64::from(word.ilog2()),
        _ => 16 + 2 * transform.width as u64,
    }
}

/// A word starts where the cost of the planes jumps: at its noisy low byte, after the quiet high byte of another.
fn likely_phase(planes: &[u64], word: usize) -> usize {
    let cost = |place: usize| planes.iter().skip(place % word).step_by(word).sum::<u64>() as i64;
    (0..word).max_by_key(|&phase| cost(phase) - cost(phase + word - 1)).unwrap_or(0)
}
