//! Finding the arrays in a chunk, and a [`Layout`] for each, from samples of the bytes alone.
//!
//! Cheap questions come first, so that text and noise leave at once. Each step has a file:
//!
//! | Step | Asks |
//! |---|---|
//! | [`stretches`] | Where do bytes of one kind start and end? |
//! | [`width`] | At which distance do they resemble each other? |
//! | [`row`] | Do they so again much further off? |
//! | [`words`] | Which bytes of a record belong together? |
//! | [`values`] | Have the words a divisor, or few distinct values? |
//! | [`fields`] | Which predictor and references do best on [`patches`] of records? |
//! | [`layouts`] | Which of the candidates is the cheapest? |

mod distance;
mod fields;
mod fit;
mod layouts;
mod patches;
mod row;
mod stretches;
mod values;
mod width;
mod words;

use std::ops::Range;

use crate::block::entropy::{cost, sample};
use crate::block::matches::Probe;
use crate::block::numeric::records::predictor::Predictor;
use crate::block::numeric::records::values::Values;
use crate::block::numeric::records::{self, Field, Layout};
use crate::block::numeric::transform::WIDTHS;
use crate::kernels::Kernel;
use crate::static_huffman::Histogram;
use layouts::{Candidate, Chooser};
use stretches::Stretch;

/// No shorter stretch is looked at.
const SHORTEST: usize = 4 << 10;

/// A block's columns and planes should stay near the processor, but a plane should be long beside its code.
const BLOCK: usize = 512 << 10;
const SHORT_PLANE: usize = 64 << 10;

/// Looking at a stretch takes about as long as searching this much of it for matches. So a shorter one among other
/// things is left to them if they promise to save so many percent, as they do on the tables of programs and databases.
const SHORT: usize = 512 << 10;
const ENOUGH_SAVED: u64 = 20;

/// How hard to look, and which of the slower stages to use.
#[derive(Clone, Copy)]
pub struct Thoroughness {
    /// The widest record, in bytes.
    pub widest: usize,
    /// The records that predictors are tried on, if they are narrow.
    pub sample: usize,
    /// A field may draw on so many fields before it.
    pub reach: usize,
    /// The coefficients of a linear filter.
    pub order: usize,
    /// A slower stage must save this much on each number, or a multiple of that, in units of [`cost::BIT`].
    pub toll: u64,
    /// Whether to try what seldom pays, such as text as a table with lines of one length, references between any
    /// bytes, and matches among the residuals of an image.
    pub is_exhaustive: bool,
}

impl Thoroughness {
    pub const QUICK: Self =
        Self { widest: 256, sample: 1024, reach: 2, order: 12, toll: cost::BIT / 40, is_exhaustive: false };
    pub const FULL: Self =
        Self { widest: 1024, sample: 4096, reach: 12, order: 32, toll: cost::BIT / 400, is_exhaustive: true };
}

/// A block of records.
pub struct Found {
    pub range: Range<usize>,
    pub layout: Layout,
    /// What the block is expected to take if its planes have no matches, in units of [`cost::BIT`].
    pub cost: u64,
}

/// Keeps only working memory from one chunk to the next.
pub struct Finder {
    kernel: &'static Kernel,
    chooser: Chooser,
    probe: Probe,
}

impl Finder {
    pub fn new(kernel: &'static Kernel) -> Self {
        Self { kernel, chooser: Chooser::new(kernel), probe: Probe::new(kernel) }
    }

    /// The blocks of `chunk` that are worth seeing as records, in order.
    pub fn find(&mut self, chunk: &[u8], how: &Thoroughness) -> Vec<Found> {
        let mut found = Vec::new();
        for Stretch { range, widths } in stretches::find(self.kernel, chunk, how) {
            // One at either end of the chunk may be part of something longer.
            let is_short = range.len() < SHORT && range.start > 0 && range.end < chunk.len();
            if how.is_exhaustive || !is_short || self.probe.saving(&chunk[range.clone()]) < ENOUGH_SAVED {
                self.examine(chunk, range, &widths, how, &mut found);
            }
        }
        found
    }

    fn examine(
        &mut self,
        chunk: &[u8],
        stretch: Range<usize>,
        widths: &[usize],
        how: &Thoroughness,
        found: &mut Vec<Found>,
    ) {
        let bytes = &chunk[stretch.clone()];
        let (kernel, [plain, differences]) = (self.kernel, plain_costs(bytes));
        // Single bytes that are best as they are have no rows either, and what is nearly blank is best left to matches.
        if widths == [1] && differences >= plain
            || widths[0] > row::WIDEST_PIXEL && plain < 2 * cost::BIT
            || is_mostly_runs(bytes, widths[0])
        {
            return;
        }
        let Candidate { mut layout, cost } = self.chooser.choose(bytes, widths, how);
        if cost + 2 * how.toll >= plain {
            return;
        }
        let (width, has) = (records::width(&layout.fields), |test: fn(&Field) -> bool| layout.fields.iter().any(test));
        if let Some(border) = layout.stride().and_then(|stride| row::border(kernel, bytes, width, stride)) {
            for part in [stretch.start..stretch.start + border, stretch.start + border..stretch.end] {
                self.examine(chunk, part, widths, how, found);
            }
            return;
        }
        // The simple transforms make the same planes faster, and know a trick for floating point.
        if WIDTHS.contains(&width) && !has(|field| field.predictor != Predictor::None || field.values != Values::Plain)
        {
            return;
        }
        let header = if width > row::WIDEST_PIXEL { header_len(&bytes[layout.head..], width) } else { 0 };
        let stretch = stretch.start + header..stretch.end;
        let is_whole = has(|field| matches!(field.values, Values::Dictionary(_)));
        let parts = if is_whole { 1 } else { stretch.len().div_ceil(BLOCK.max(width * SHORT_PLANE)) };
        // Blocks that start whole rows apart have the same layout.
        let step =
            stretch.len().div_ceil(parts).next_multiple_of(layout.padding.map_or(width, |padding| padding.period));
        fields::fit_segments(&mut layout.fields, step / width);
        for start in stretch.clone().step_by(step) {
            let range = start..stretch.end.min(start + step);
            found.push(Found { cost: cost * range.len() as u64, range, layout: layout.clone() });
        }
    }
}

/// `records` of `width` bytes without the first few, which may be a file's header and would mislead a small sample.
fn past_header(records: &[u8], width: usize) -> &[u8] {
    &records[records.len() / width / 24 * width..]
}

/// The bytes of whole records at the start of `records` that are unlike the rest, as a file's header is. In the short
/// planes of wide records, a few odd bytes cost much.
fn header_len(records: &[u8], width: usize) -> usize {
    const LONGEST: usize = 8 << 10;
    let count = records.len() / width;
    let equal = |record: usize| {
        let (this, next) = records[record * width..].split_at(width);
        this.iter().zip(next).filter(|(a, b)| a == b).count()
    };
    let usual = sample::starts(count / 2, 8, 1).map(|record| equal(count / 4 + record)).min().unwrap_or(0);
    let last_odd = (0..(LONGEST / width).min(count / 8)).rev().find(|&record| equal(record) < usual * 3 / 4);
    // The first record may be only partly a header, and costs its bytes anyway.
    (last_odd.unwrap_or(0) + 1) * width
}

/// Whether records of `width` bytes mostly come many times in a row, as the pixels of a screenshot do.
pub fn is_mostly_runs(bytes: &[u8], width: usize) -> bool {
    const PLACES: usize = 64;
    let len = (4 * width).max(32);
    let starts = sample::starts(bytes.len().saturating_sub(width), PLACES.min(bytes.len() / (len + width)), len);
    starts.filter(|&at| bytes[at..at + len] == bytes[at + width..][..len]).count() > PLACES * 3 / 4
}

/// What each of `bytes` costs in one plane, as it is and as a difference.
fn plain_costs(bytes: &[u8]) -> [u64; 2] {
    let mut runs = Vec::new();
    sample::take::<32, 1>(bytes, 96, &mut runs);
    let differences = runs[1..].iter().zip(&runs).map(|(byte, &before)| byte.wrapping_sub(before)).collect();
    [runs, differences].map(|bytes| {
        let histogram = Histogram::of(&bytes);
        cost::of_sample(&histogram).saturating_sub(cost::sparse_gain(&histogram)) / histogram.total()
    })
}
