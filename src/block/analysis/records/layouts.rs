//! The best layout for one region of bytes.

use std::cell::LazyCell;
use std::cmp::min_by_key;

use super::patches::Patches;
use super::values::{self, Variety, Words};
use super::words::{self, Cut};
use super::{Settings, fields, row, rules};
use crate::block::numeric::records::predictor::Predictor;
use crate::block::numeric::records::values::{MOST_ENTRIES, Values};
use crate::block::numeric::records::{self, Field, Layout};
use crate::buffer::Buffer;
use crate::kernels::Kernel;

/// Of more channels than this, it matters little which comes first.
const FEW_CHANNELS: usize = 16;

pub struct Candidate {
    pub layout: Layout,
    /// For each byte, in units of [`BIT`](crate::block::entropy::cost::BIT).
    pub cost: u64,
}

impl Candidate {
    /// A sample flatters wide records, whose short planes have more codes to fit it.
    fn handicapped(&self) -> u64 {
        self.cost + self.cost * u64::from(records::width(&self.layout.fields).ilog2()) / 256
    }
}

/// Keeps only working memory from one region to the next.
pub struct Chooser {
    kernel: &'static Kernel,
    patches: Patches,
    unpadded: Buffer,
}

impl Chooser {
    pub fn new(kernel: &'static Kernel) -> Self {
        Self { kernel, patches: Patches::new(kernel), unpadded: Buffer::default() }
    }

    /// For records of one of these `widths`, which are at least one, narrowest first.
    pub fn choose(&mut self, bytes: &[u8], widths: &[usize], settings: &Settings) -> Candidate {
        let kernel = self.kernel;
        let stride = LazyCell::new(|| row::stride(kernel, bytes, widths[0]));
        let mut best = self.of_width(bytes, widths[0], &|| *stride, settings);
        for &width in &widths[1..] {
            // What seemed a wide record may be a short row.
            if best.layout.stride() != Some(width) {
                let other = self.of_width(bytes, width, &|| row::stride(kernel, bytes, width), settings);
                best = min_by_key(best, other, Candidate::handicapped);
            }
        }
        if let [field @ Field { size: 2..=4, predictor: Predictor::LEFT | Predictor::Linear(_), .. }] =
            &best.layout.fields[..]
            && !matches!(field.values, Values::Dictionary(_))
            && !widths.contains(&(2 * field.size))
            && words::may_be_pairs(Words::first(&bytes[best.layout.head..], field.size, field))
        {
            let cut = words::Costs::measure(kernel, bytes, 2 * field.size).uniform(field.size).1;
            best = min_by_key(best, complete(&mut self.patches, bytes, cut, None, 0, settings), Candidate::handicapped);
        }
        best
    }

    /// `stride` searches the bytes for rows.
    fn of_width(
        &mut self,
        bytes: &[u8],
        width: usize,
        stride: &dyn Fn() -> Option<usize>,
        settings: &Settings,
    ) -> Candidate {
        let stride = LazyCell::new(stride);
        let padding =
            if width.is_power_of_two() { None } else { stride.and_then(|stride| row::padding(bytes, width, stride)) };
        let bytes = padding.map_or(bytes, |padding| padding.remove(bytes, self.unpadded.room(bytes.len())).0);
        let costs = words::Costs::measure(self.kernel, bytes, width);
        let (first, runners_up) = costs.cuts();

        let words = Words::of_each(&bytes[first.head..], &first.fields).max_by_key(|words| words.field.size);
        let words = words.filter(|words| words.field.size > 1 && width <= row::WIDEST_PIXEL);
        let by_bytes = || stride.filter(|stride| stride.is_multiple_of(width)).map(|stride| stride / width);
        let row = match (padding, words) {
            (Some(padding), _) => Some(padding.period / width),
            (None, Some(words)) => {
                row::of_words(self.kernel, words).or_else(|| settings.is_exhaustive.then(by_bytes)?)
            }
            (None, None) => by_bytes(),
        };
        let mut best = complete(&mut self.patches, bytes, first.clone(), row, MOST_ENTRIES, settings);
        let most = rules::most_entries(&best.layout, row.is_some());

        // A runner-up has a chance if it is one long word, or if its words turn out to have few values.
        let special = |field: &Field| if field.values == Values::Plain { 0 } else { field.size };
        let special = best.layout.fields.iter().map(special).min().unwrap_or(0);
        for cut in runners_up.into_iter().filter(|cut| cut.fields[0].size > special.min(width - 1)) {
            let size = cut.fields[0].size;
            // Differences say little about where such words start. Their values are fewest at the right place.
            let places = if size == width && size >= 4 { costs.whole_words() } else { vec![cut] };
            let varieties: Vec<_> =
                places.iter().map(|cut| Variety::of(&bytes[cut.head..], &cut.fields, settings)).collect();
            let least = Variety::least(&varieties);
            let cut = places[least].clone();
            if cut != first && (size == 8 || varieties[least].is_special(most)) {
                best = min_by_key(best, complete(&mut self.patches, bytes, cut, row, most, settings), |one| one.cost);
            }
        }
        Candidate { layout: Layout { padding, ..best.layout }, ..best }
    }
}

/// The best stages for the words of a `cut`.
fn complete(
    patches: &mut Patches,
    bytes: &[u8],
    mut cut: Cut,
    row: Option<usize>,
    most_entries: usize,
    settings: &Settings,
) -> Candidate {
    let width = records::width(&cut.fields);
    if cut.is_uniform() && cut.fields.len() <= FEW_CHANNELS {
        patches.take(&bytes[cut.head..], &cut.fields, None, settings.sample);
        cut.head = (cut.head + fields::first_channel(patches, cut.fields.len()) * cut.fields[0].size) % width;
    }
    let records = &bytes[cut.head..];
    let choices = values::choices(records, cut.fields, most_entries, settings)
        .into_iter()
        .map(|words| fields::choose(patches, records, words, row, settings));
    let (fields, cost) = choices.min_by_key(|&(_, cost)| cost).expect("words can stay as they are");
    Candidate { layout: Layout { padding: None, head: cut.head, fields }, cost: cost / width as u64 }
}
