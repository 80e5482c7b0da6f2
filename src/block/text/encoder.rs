//! Writing a block of text: first its rows, then its columns, then its templates.

use super::column::{self, Entries};
use super::indices::Codes;
use super::limits::{LONGEST_BLOCK, MOST_COLUMNS, MOST_VALUES, TRANSFORM};
use super::pool::{self, Section, Settings};
use super::rows::{self, Part};
use crate::bits::varint;
use crate::block::numeric::records::Field;
use crate::block::plane;
use crate::kernels::Kernel;

/// A column's indices, and how many entries they name.
pub struct Indexing<'a> {
    /// How many columns back the key is, or 0 for none.
    pub key: usize,
    pub codes: &'a Codes,
    pub entries: usize,
}

/// What a block has so far.
#[derive(Clone, Copy, Default)]
struct Counts {
    rows: usize,
    templates: usize,
    columns: usize,
    values: usize,
}

/// Writes blocks of text. It keeps only working memory from one to the next.
pub struct Encoder {
    kernel: &'static Kernel,
    pool: pool::Writer,
    columns: column::Writer,
    counts: Counts,
}

impl Encoder {
    pub fn new(kernel: &'static Kernel) -> Self {
        Self { kernel, pool: pool::Writer::new(kernel), columns: column::Writer::default(), counts: Counts::default() }
    }

    /// Starts a block with the codes of its `rows`, which name so many `templates`.
    pub fn start(&mut self, rows: &Codes, templates: usize) {
        self.pool.clear();
        self.counts = Counts { rows: rows.codes.len(), templates, ..Counts::default() };
        rows.write(&mut self.pool);
    }

    /// Adds a column of so many `values`. The `entries` lie in `text`, and `field` is for their numbers if they have any.
    pub fn column(
        &mut self,
        values: usize,
        indexing: Option<Indexing>,
        text: &[u8],
        entries: &Entries,
        field: Option<Field>,
    ) {
        self.pool.put(Section::Descriptions, indexing.as_ref().map_or(0, |indexing| indexing.entries));
        if let Some(Indexing { key, codes, .. }) = indexing {
            self.pool.put(Section::Descriptions, key);
            codes.write(&mut self.pool);
        }
        self.columns.write(self.kernel, text, entries, field, &mut self.pool);
        self.counts.columns += 1;
        self.counts.values += values;
    }

    /// The columns so far.
    pub fn columns(&self) -> usize {
        self.counts.columns
    }

    /// Adds the next template, after all columns.
    pub fn template<'a>(&mut self, parts: impl Iterator<Item = Part<'a>>) {
        rows::write_template(parts, self.counts.columns, &mut self.pool);
    }

    /// Writes the block, which stands for `size` bytes, from its size on. Gives up, as a candidate of a
    /// [`Trial`](crate::block::entropy::Trial) may, if it breaks a limit or does not shrink.
    pub fn finish(
        &mut self,
        size: usize,
        planes: &mut plane::Encoder,
        settings: (Settings, plane::Settings),
        out: &mut [u8],
    ) -> Option<usize> {
        let Counts { rows, templates, columns, values } = self.counts;
        (size <= LONGEST_BLOCK && rows.max(values) <= size.min(MOST_VALUES) && columns <= MOST_COLUMNS).then_some(())?;
        let mut written = varint::write(size as u64, out);
        out[written] = TRANSFORM;
        written += 1;
        [rows, templates, columns]
            .into_iter()
            .for_each(|count| written += varint::write(count as u64, &mut out[written..]));
        written += self.pool.write(size, planes, settings, &mut out[written..])?;
        (written < size).then_some(written)
    }
}
