//! From a region of text to the blocks that are written for it.

use std::ops::Range;

use super::columns;
use super::distinct::are_equal;
use super::names::OTHERS;
use super::settings::Settings;
use super::style::Style;
use super::table::Table;
use crate::block::entropy::cost::BIT;
use crate::block::shares::Shares;
use crate::block::text::Encoder;
use crate::block::text::indices::Indices;
use crate::block::text::limits::LONGEST_BLOCK;
use crate::block::text::rows::Part;
use crate::block::text::value::{Value, prefetch_ahead};
use crate::block::{matches, plane};
use crate::kernels::Kernel;
use crate::kernels::bytes::{Bytes, with_bytes};

/// Columns with fewer values share one.
const FEWEST_VALUES: usize = 16;

/// What becomes of a column of the table.
#[derive(Clone, Copy)]
enum Fate {
    /// It has only this value, which goes into the templates.
    Constant(Value),
    /// It is this column of the block.
    Written(usize),
    Shared,
}

/// For one region.
pub struct Modeller {
    kernel: &'static Kernel,
    table: Table,
    encoder: Encoder,
    matches: matches::Encoder,
}

impl Modeller {
    pub fn new(kernel: &'static Kernel) -> Self {
        Self { kernel, table: Table::default(), encoder: Encoder::new(kernel), matches: matches::Encoder::new(kernel) }
    }

    /// Writes `region` as one or more blocks of text. Gives up, as a candidate of a
    /// [`Trial`](crate::block::entropy::Trial) may, if it has no rows to speak of.
    pub fn write(
        &mut self,
        chunk: &[u8],
        mut region: Range<usize>,
        style: Style,
        (settings, plane_settings): (&Settings, plane::Settings),
        planes: &mut plane::Encoder,
        out: &mut [u8],
    ) -> Option<(usize, Shares)> {
        let (mut written, mut shares) = (0, Shares::default());
        while !region.is_empty() {
            let most = region.len().div_ceil(region.len().div_ceil(LONGEST_BLOCK));
            let len = self.model(chunk, region.start..region.start + most, style, settings)?;
            written += self.encoder.finish(len, planes, (settings.pool, plane_settings), &mut out[written..])?;
            let columns = self.encoder.columns();
            shares.count(format!("text: {columns} column{}", if columns == 1 { "" } else { "s" }), len as u64);
            region.start += len;
        }
        Some((written, shares))
    }

    /// Whether matches might take less for `region` than the bytes that were `written` for it.
    pub fn is_in_doubt(&mut self, region: &[u8], written: usize, settings: &Settings) -> bool {
        /// Matches are tried on so many bytes, after as many that they can copy from.
        const SAMPLE: usize = 16 << 10;
        let Some(rest) = region.len().checked_sub(4 * SAMPLE) else { return true };
        let (sample, search) = (&region[rest / 2..][..2 * SAMPLE], settings.pool.strings);
        self.matches.start_window(sample);
        self.matches.parse(search, sample, 0..SAMPLE, || u64::MAX);
        let cost = self.matches.parse(search, sample, SAMPLE..2 * SAMPLE, || u64::MAX).map(|parse| parse.cost());
        cost.is_none_or(|cost| {
            written as u64 * 100 > cost / (8 * BIT) * region.len() as u64 / SAMPLE as u64 * settings.doubt
        })
    }

    /// Gives the encoder the rows, columns and templates of the start of `block` of `text`, and says how long that is.
    fn model(&mut self, text: &[u8], block: Range<usize>, style: Style, settings: &Settings) -> Option<usize> {
        let Self { kernel, table, encoder, .. } = self;
        let len = table.cut(kernel, style, text, block)?;

        let mut columns = columns::Chooser::default();
        let entries = table.template_count();
        columns.keys.choose(kernel, Indices { indices: &table.rows, entries }, 0, settings);
        encoder.start(&columns.keys.codes, entries);
        let (mut fates, mut shared) = (Vec::new(), Vec::new());
        for (number, values) in std::mem::take(&mut table.columns).into_iter().enumerate() {
            let values = &values[..];
            fates.push(match values.first() {
                Some(&first) if with_bytes!(kernel, |ops| are_all(ops, text, values, first)) => Fate::Constant(first),
                _ if values.len() < FEWEST_VALUES || number == usize::from(OTHERS) => {
                    shared.extend(values);
                    Fate::Shared
                }
                _ => {
                    columns.write(kernel, text, values, settings, encoder);
                    Fate::Written(encoder.columns() - 1)
                }
            });
        }
        if !shared.is_empty() {
            shared.sort_unstable();
            columns.write(kernel, text, &shared, settings, encoder);
        }
        let last = encoder.columns().saturating_sub(1);
        let filling = |column: usize| match fates[column] {
            Fate::Constant(value) => Part::Literal(value.of(text)),
            Fate::Written(column) => Part::Hole(column),
            Fate::Shared => Part::Hole(last),
        };
        for template in 0..entries {
            encoder.template(
                table
                    .parts(template)
                    .flat_map(|(literal, hole)| [Part::Literal(literal)].into_iter().chain(hole.map(filling))),
            );
        }
        Some(len)
    }
}

#[inline(always)]
fn are_all(ops: impl Bytes, text: &[u8], values: &[Value], first: Value) -> bool {
    for (at, &value) in values.iter().enumerate() {
        prefetch_ahead(ops, text, values, at);
        if value.len() != first.len() || !are_equal(ops, &text[value.start()..], &text[first.start()..], first.len()) {
            return false;
        }
    }
    true
}
