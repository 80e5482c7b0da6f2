//! Finding the arrays in a chunk, and a [`Layout`] for each, from samples of the bytes alone.
//!
//! Cheap questions come first, so that text and noise leave at once. Each step has a file:
//!
//! | Step | Asks |
//! |---|---|
//! | [`regions`] | Where do bytes of one kind start and end? |
//! | [`width`] | At which distance do they resemble each other? |
//! | [`row`] | Do they so again much further off? |
//! | [`words`] | Which bytes of a record belong together? |
//! | [`values`] | Have the words a divisor, or few distinct values? |
//! | [`decimals`] | Are they floats with few decimal digits? |
//! | [`fields`] | Which predictor and references do best on [`patches`] of records? |
//! | [`layouts`] | Which of the candidates is the cheapest? |
//!
//! [`rules`] has the exceptions.

mod decimals;
mod distance;
mod fields;
mod fit;
mod layouts;
mod patches;
mod regions;
mod row;
mod rules;
mod settings;
mod values;
mod width;
mod words;

use std::ops::Range;

use crate::block::entropy::{cost, sample};
use crate::block::matches::Probe;
use crate::block::numeric::records::values::Values;
use crate::block::numeric::records::{self, Layout};
use crate::kernels::Kernel;
use crate::static_huffman::Histogram;
use layouts::{Candidate, Chooser};
use regions::Region;
pub use regions::has_records;
pub use rules::is_mostly_runs;
pub use settings::Settings;

/// A block's columns and planes should stay near the processor, but a plane should be long beside its code.
const BLOCK: usize = 512 << 10;
const SHORT_PLANE: usize = 64 << 10;

/// A block of records.
pub struct Array {
    pub range: Range<usize>,
    pub layout: Layout,
    /// What the block is expected to take if its planes have no matches, in units of [`cost::BIT`].
    pub cost: u64,
}

/// Keeps only working memory from one chunk to the next.
pub struct ArrayFinder {
    kernel: &'static Kernel,
    chooser: Chooser,
    probe: Probe,
}

impl ArrayFinder {
    pub fn new(kernel: &'static Kernel) -> Self {
        Self { kernel, chooser: Chooser::new(kernel), probe: Probe::new(kernel) }
    }

    /// The blocks of `chunk` that are worth seeing as records, in order.
    pub fn find(&mut self, chunk: &[u8], settings: &Settings) -> Vec<Array> {
        let mut found = Vec::new();
        for Region { range, widths } in regions::find(self.kernel, chunk, settings) {
            if settings.is_exhaustive || !rules::is_table_among_matches(&mut self.probe, chunk, range.clone()) {
                self.examine(chunk, range, &widths, settings, &mut found);
            }
        }
        found
    }

    fn examine(
        &mut self,
        chunk: &[u8],
        region: Range<usize>,
        widths: &[usize],
        settings: &Settings,
        found: &mut Vec<Array>,
    ) {
        let bytes = &chunk[region.clone()];
        let (kernel, [plain, differences]) = (self.kernel, plain_costs(bytes));
        if rules::are_unrelated_bytes(widths, plain, differences)
            || rules::is_nearly_blank(widths[0], plain)
            || rules::is_mostly_runs(bytes, widths[0])
            || rules::is_one_pattern(bytes, widths[0])
        {
            return;
        }
        let Candidate { mut layout, cost } = self.chooser.choose(bytes, widths, settings);
        if cost + 2 * settings.penalty >= plain {
            return;
        }
        let width = records::width(&layout.fields);
        if let Some(border) = layout.stride().and_then(|stride| row::border(kernel, bytes, width, stride)) {
            for part in [region.start..region.start + border, region.start + border..region.end] {
                self.examine(chunk, part, widths, settings, found);
            }
            return;
        }
        if rules::suits_a_transform(&layout) {
            return;
        }
        let header = rules::header_len(&bytes[layout.head..], width);
        let region = region.start + header..region.end;
        let is_whole = layout.fields.iter().any(|field| matches!(field.values, Values::Dictionary(_)));
        let parts = if is_whole { 1 } else { region.len().div_ceil(BLOCK.max(width * SHORT_PLANE)) };
        // Blocks that start whole rows apart have the same layout.
        let step =
            region.len().div_ceil(parts).next_multiple_of(layout.padding.map_or(width, |padding| padding.period));
        fields::fit_segments(&mut layout.fields, step / width);
        for start in region.clone().step_by(step) {
            let range = start..region.end.min(start + step);
            found.push(Array { cost: cost * range.len() as u64, range, layout: layout.clone() });
        }
    }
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
