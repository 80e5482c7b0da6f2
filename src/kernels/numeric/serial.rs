//! The loops that a compiler does not turn into vector code. Each is written once plainly, and once in
//! `lanes` for any processor's vector.

use super::filter::{self, Filters, MAX_ORDER, PREDICTION_UNIT, SEGMENT_UNIT, Short};
use super::rows::Rows;
use super::word::{Word, with_word};
use crate::kernels::MARGIN;

/// The room before the numbers of a column. What it holds never affects a result.
pub const LEAD: usize = 64;

/// One pass. A *column* is [`LEAD`], `len` bytes of numbers of `word` bytes, and the margin.
pub enum Serial<'a> {
    /// Splits `count` records of `width` bytes into rows that are `stride` apart, one for each of their bytes.
    ToRows { records: &'a [u8], count: usize, width: usize, rows: &'a mut [u8], stride: usize },
    /// Undoes `ToRows`. It may overwrite any bytes that follow the records.
    FromRows { rows: &'a [u8], stride: usize, count: usize, width: usize, records: &'a mut [u8] },
    /// Undoes [`Rows::subtract`] on numbers of up to 4 bytes.
    AddRows { column: &'a mut [u8], len: usize, word: usize, rows: Rows },
    /// Makes a multiple of [`PREDICTION_UNIT`] predictions, each from [`MAX_ORDER`] numbers from its own index on.
    Convolve { history: &'a [Short], coefficients: &'a [Short], predictions: &'a mut [Short] },
    /// Adds the predictions of filters to their residuals, which have 2 or 4 bytes.
    AddFilters { column: &'a mut [u8], len: usize, word: usize, filters: Filters<'a> },
}

impl Serial<'_> {
    /// Whether all has the sizes that the vector code relies on.
    pub(super) fn is_sound(&self) -> bool {
        let is_column = |column: &[u8], len: usize| column.len() >= LEAD + len + MARGIN;
        let are_rows = |rows: &[u8], stride, count, width| count <= stride && rows.len() >= width * stride;
        match *self {
            Self::ToRows { records, count, width, ref rows, stride } => {
                are_rows(rows, stride, count, width) && width > 0 && records.len() >= count * width
            }
            Self::FromRows { rows, stride, count, width, ref records } => {
                are_rows(rows, stride, count, width) && width > 0 && records.len() >= count * width
            }
            Self::AddRows { ref column, len, word, rows } => {
                is_column(column, len) && matches!(word, 1 | 2 | 4) && (1..=len).contains(&rows.len)
            }
            Self::Convolve { history, coefficients, ref predictions } => {
                predictions.len().is_multiple_of(PREDICTION_UNIT)
                    && history.len() >= predictions.len() + MAX_ORDER
                    && coefficients.len() <= MAX_ORDER
            }
            Self::AddFilters { ref column, len, word, filters } => {
                is_column(column, len)
                    && matches!((word, filters.shift), (2, 0) | (4, ..=16))
                    && (1..=MAX_ORDER).contains(&filters.order)
                    && (1..len + SEGMENT_UNIT).contains(&filters.segment)
                    && filters.segment.is_multiple_of(SEGMENT_UNIT)
            }
        }
    }

    pub(super) fn run_plainly(self) {
        fn add_rows<W: Word>(rows: Rows, bytes: &mut [u8]) {
            rows.add::<W>(bytes);
        }
        fn add_filters<W: Word>(filters: Filters, bytes: &mut [u8]) {
            filters.add::<W>(bytes);
        }
        match self {
            Self::ToRows { records, count, width, rows, stride } => {
                for (byte, row) in rows.chunks_mut(stride).take(width).enumerate() {
                    row[..count].iter_mut().zip(records.chunks_exact(width)).for_each(|(to, from)| *to = from[byte]);
                }
            }
            Self::FromRows { rows, stride, count, width, records } => {
                for (byte, row) in rows.chunks(stride).take(width).enumerate() {
                    records.chunks_exact_mut(width).zip(&row[..count]).for_each(|(to, &from)| to[byte] = from);
                }
            }
            Self::AddRows { column, len, word, rows } => with_word!(word, add_rows(rows, &mut column[LEAD..][..len])),
            Self::Convolve { history, coefficients, predictions } => {
                filter::convolve(history, coefficients, predictions);
            }
            Self::AddFilters { column, len, word, filters } => {
                with_word!(word, add_filters(filters, &mut column[LEAD..][..len]));
            }
        }
    }
}
