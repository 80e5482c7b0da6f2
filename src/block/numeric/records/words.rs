//! From records to a column of little-endian words for each field, and back.
//!
//! A few records at a time are split into a row for each of their bytes, and a field's rows are joined in the order
//! of their weight. So one mechanism serves all widths, sizes and byte orders. The [`values`](super::values) stage
//! runs on the words while they are in the first-level cache.

use std::array::from_fn;

use super::columns::Columns;
use super::values::{Forward, Values};
use super::{Field, width};
use crate::buffer::{Buffer, CACHE_LINE};
use crate::kernels::{Kernel, MAX_WIDTH, Serial, Sweep, Word, with_word};

/// About so many bytes of records are taken at a time.
const TILE: usize = 8 << 10;

/// How records of some width are taken.
struct Tiles {
    width: usize,
    /// The records in a tile.
    len: usize,
    /// The distance between two rows: an odd number of cache lines.
    stride: usize,
}

impl Tiles {
    fn new(fields: &[Field]) -> Self {
        let width = width(fields);
        let len = (TILE / width).next_multiple_of(CACHE_LINE).max(4 * CACHE_LINE);
        Self { width, len, stride: len | CACHE_LINE }
    }

    /// The rows of a tile, a spare row for the fourth byte of a word of three, and room for one field's words.
    fn room<'a>(&self, buffer: &'a mut Buffer) -> [&'a mut [u8]; 3] {
        let (rows, rest) =
            buffer.room((self.width + 1 + MAX_WIDTH) * self.stride).split_at_mut(self.width * self.stride);
        let (spare, words) = rest.split_at_mut(self.stride);
        [rows, spare, words]
    }

    /// Whether the compiler's own shuffles beat a transposition.
    fn are_narrow(&self) -> bool {
        matches!(self.width, 2 | 3 | 4 | 8)
    }

    /// The rows of `field`, lowest byte first, and then `spare`.
    #[inline(always)]
    fn ordered<T: Default>(field: &Field, rows: impl Iterator<Item = T>, spare: T) -> [T; MAX_WIDTH] {
        let mut rows = rows.take(field.size).chain([spare]);
        let mut ordered: [T; MAX_WIDTH] = from_fn(|_| rows.next().unwrap_or_default());
        if field.big_endian {
            ordered[..field.size].reverse();
        }
        ordered
    }
}

/// A record that is one word of a size that the processor has needs no rows.
fn is_one_word(fields: &[Field]) -> bool {
    matches!(fields, [field] if field.size == field.word_len())
}

/// Whether records of these `fields` are a column of numbers as they lie.
pub fn are_numbers(fields: &[Field]) -> bool {
    is_one_word(fields) && !fields[0].big_endian && fields[0].values == Values::Plain
}

/// Fills `columns` with the numbers of whole `records`.
pub fn split(kernel: &Kernel, fields: &[Field], records: &[u8], columns: &mut Columns, buffer: &mut Buffer) {
    let tiles @ Tiles { width, stride, .. } = &Tiles::new(fields);
    let (width, stride) = (*width, *stride);
    columns.arrange(fields.iter().map(|field| records.len() / width * field.number_len()));
    let [rows, spare, room] = tiles.room(buffer);
    let mut stages: Vec<Forward> = fields.iter().map(|field| Forward::new(&field.values, field.word_len())).collect();
    for first in (0..records.len() / width).step_by(tiles.len) {
        let (count, records) = (tiles.len.min(records.len() / width - first), &records[first * width..]);
        let tile = &records[..count * width];
        if is_one_word(fields) {
            let words = if fields[0].big_endian { swapped(kernel, width, tile, room) } else { tile };
            stages[0].apply(kernel, words, &mut columns.numbers_mut(0)[first * fields[0].number_len()..]);
            continue;
        } else if tiles.are_narrow() {
            let mut rows = rows.chunks_mut(stride);
            let mut planes: [_; MAX_WIDTH] = from_fn(|_| rows.next().unwrap_or_default());
            kernel.sweep(Sweep::Split { records: tile, planes: &mut planes[..width] });
        } else {
            kernel.serial(Serial::ToRows { records, count, width, rows, stride });
        }
        let mut rows = rows.chunks(stride);
        for (index, (field, stage)) in fields.iter().zip(&mut stages).enumerate() {
            let mut planes = Tiles::ordered(field, &mut rows, &[][..]);
            if field.size == 3 {
                spare.iter_mut().zip(&planes[2][..count]).for_each(|(sign, &top)| *sign = (top as i8 >> 7) as u8);
                planes[3] = spare;
            }
            let (planes, len) = (&planes[..field.word_len()], count * field.word_len());
            let numbers = &mut columns.numbers_mut(index)[first * field.number_len()..];
            if field.size == 1 {
                stage.apply(kernel, &planes[0][..count], numbers);
            } else if field.values == Values::Plain {
                kernel.sweep(Sweep::Join { planes, records: &mut numbers[..len] });
            } else {
                kernel.sweep(Sweep::Join { planes, records: &mut room[..len] });
                stage.apply(kernel, &room[..len], numbers);
            }
        }
    }
}

/// Undoes [`split`] for `total` records. It may overwrite any bytes of `out` after them.
pub fn join(kernel: &Kernel, fields: &[Field], columns: &Columns, total: usize, out: &mut [u8], buffer: &mut Buffer) {
    let tiles @ Tiles { width, stride, .. } = &Tiles::new(fields);
    let (width, stride) = (*width, *stride);
    // The columns of a pixel's colours are its rows already.
    if tiles.are_narrow() && fields.iter().all(|field| field.size == 1 && field.values == Values::Plain) {
        let planes: [_; MAX_WIDTH] = from_fn(|byte| columns.numbers(byte % width));
        return kernel.sweep(Sweep::Join { planes: &planes[..width], records: &mut out[..total * width] });
    }
    let [rows, spare, room] = tiles.room(buffer);
    for first in (0..total).step_by(tiles.len) {
        let (count, records) = (tiles.len.min(total - first), &mut out[first * width..]);
        let mut empty_rows = rows.chunks_mut(stride);
        for (index, field) in fields.iter().enumerate() {
            let numbers = &columns.numbers(index)[first * field.number_len()..][..count * field.number_len()];
            let words = field.values.restore(kernel, field.word_len(), numbers, room);
            if is_one_word(fields) && field.big_endian {
                swapped(kernel, width, words, records);
            } else if is_one_word(fields) {
                records[..words.len()].copy_from_slice(words);
            } else {
                match &mut Tiles::ordered(field, empty_rows.by_ref().map(|row| &mut *row), &mut *spare)
                    [..field.word_len()]
                {
                    [row] => row[..count].copy_from_slice(words),
                    planes => kernel.sweep(Sweep::Split { records: words, planes }),
                }
            }
        }
        if is_one_word(fields) {
            continue;
        } else if tiles.are_narrow() {
            let planes: [_; MAX_WIDTH] = from_fn(|byte| &rows[byte % width * stride..]);
            kernel.sweep(Sweep::Join { planes: &planes[..width], records: &mut records[..count * width] });
        } else {
            kernel.serial(Serial::FromRows { rows, stride, count, width, records });
        }
    }
}

/// Copies `words` of `len` bytes to `out` in the other byte order.
fn swapped<'a>(kernel: &Kernel, len: usize, words: &[u8], out: &'a mut [u8]) -> &'a [u8] {
    #[inline(always)]
    fn swap<W: Word>(words: &[u8], out: &mut [u8]) {
        W::all_mut(out).iter_mut().zip(W::all(words)).for_each(|(out, word)| *out = word.swap_bytes());
    }
    kernel.compiled(
        #[inline(always)]
        || with_word!(len, swap(words, out)),
    );
    &out[..words.len()]
}
