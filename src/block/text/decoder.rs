//! Reading a block of text.

use super::column;
use super::indices::{self, Indices};
use super::limits::{LONGEST_BLOCK, MOST_COLUMNS, MOST_VALUES, longest_pool, require, take};
use super::pool::{self, Reader, Section};
use super::printing::{PRINTED_MARGIN, Printing, TABLE_BYTES};
use super::rows::Templates;
use super::value::{Placed, room};
use crate::block::entropy::DECODED_MARGIN;
use crate::block::entropy::payload::Payload;
use crate::block::plane;
use crate::error::{Damage, Fault};
use crate::kernels::Kernel;

/// The room for the printed numbers of a block of `size` bytes.
const fn printed_room(size: usize) -> usize {
    size + TABLE_BYTES + PRINTED_MARGIN
}

const _: () = assert!(longest_pool(LONGEST_BLOCK) + DECODED_MARGIN + printed_room(LONGEST_BLOCK) <= Placed::STARTS);

/// Reads blocks of text. It keeps only working memory from one to the next.
pub struct Decoder {
    kernel: &'static Kernel,
    /// The pool, and then the printed numbers.
    memory: Vec<u8>,
    templates: Templates,
    columns: column::Reader,
    /// Those of all columns, one column after the other.
    values: Vec<Placed>,
    indexed: Indexed,
}

/// The columns that have indices.
#[derive(Default)]
struct Indexed {
    /// For each column so far: where its indices lie, and its entries.
    columns: Vec<(std::ops::Range<usize>, usize)>,
    indices: Vec<u32>,
    entries: Vec<Placed>,
    predictions: Vec<u32>,
}

impl Decoder {
    pub fn new(kernel: &'static Kernel) -> Self {
        let (memory, templates, columns, values, indexed) = Default::default();
        Self { kernel, memory, templates, columns, values, indexed }
    }

    /// Reads what follows the transform byte of a block of `size` bytes. `out` has a margin after them.
    pub fn decode(
        &mut self,
        planes: &mut plane::Decoder,
        payload: &mut Payload,
        size: usize,
        out: &mut [u8],
    ) -> Result<(), Fault> {
        require(size <= LONGEST_BLOCK)?;
        let (kernel, most) = (self.kernel, size.min(MOST_VALUES));
        let rows = take(payload, 1..=most)?;
        let (templates, columns) =
            (take(payload, 1..=rows.min(indices::HELD))?, take(payload, ..=MOST_COLUMNS.min(most))?);
        let ends = pool::decode(planes, payload, size, &mut self.memory, printed_room(size))?;
        let (pool, printed) = self.memory.split_at_mut(ends.with_margin());
        let mut printing = Printing { bytes: &mut printed[..printed_room(size)], base: pool.len(), len: 0, tabled: 0 };
        let mut pool = Reader::new(kernel, pool, ends);

        self.templates.rows.resize(rows, 0);
        indices::read(&mut pool, templates, None, &mut self.indexed.predictions, &mut self.templates.rows)?;
        self.templates.read(&mut pool, templates, columns)?;
        let borders = self.templates.count_values(columns, most)?;
        let values = room(&mut self.values, borders[columns] as usize);
        self.indexed.columns.clear();
        for border in borders.windows(2) {
            let values = &mut values[border[0] as usize..border[1] as usize];
            let entries = take(pool.section(Section::Descriptions), ..=values.len())?;
            let (indices, placed) = self.indexed.read(&mut pool, entries, values.len())?;
            if entries == 0 {
                self.columns.read(kernel, &mut pool, &mut printing, values)?;
            } else {
                self.columns.read(kernel, &mut pool, &mut printing, placed)?;
                look_up(placed, indices, values);
            }
        }
        pool.finish()?;
        Ok(self.templates.rebuild(kernel, &self.memory, values, out, size)?)
    }
}

impl Indexed {
    /// Reads the indices of the next column, which has `count` values, and gives them with room for its `entries`. If
    /// those are 0, it has no indices.
    fn read(&mut self, pool: &mut Reader, entries: usize, count: usize) -> Result<(&[u32], &mut [Placed]), Damage> {
        let start = self.columns.last().map_or(0, |(last, _)| last.end);
        let end = if entries == 0 { start } else { start + count };
        let (earlier, own) = room(&mut self.indices, end).split_at_mut(start);
        if entries > 0 {
            let (back, mut key) = (take(pool.section(Section::Descriptions), ..=self.columns.len())?, None);
            if back > 0 {
                let (range, entries) = self.columns[self.columns.len() - back].clone();
                require(range.len() == count)?;
                key = Some(Indices { indices: &earlier[range], entries });
            }
            indices::read(pool, entries, key, &mut self.predictions, own)?;
        }
        self.columns.push((start..end, entries));
        Ok((own, room(&mut self.entries, entries)))
    }
}

fn look_up(entries: &[Placed], indices: &[u32], values: &mut [Placed]) {
    for (value, &index) in values.iter_mut().zip(indices) {
        *value = entries[index as usize];
    }
}
