//! Taking a block back through its stages.

use super::columns::{self, Columns, Earlier};
use super::planes::Reader;
use super::predictor::{self, Predictor};
use super::values::{self, Values};
use super::{Field, description, mix, width, words};
use crate::block::entropy::DECODED_MARGIN;
use crate::block::entropy::payload::Payload;
use crate::block::plane;
use crate::buffer::Buffer;
use crate::error::{Damage, Fault};
use crate::kernels::{Kernel, LEAD, Short};

/// Reads blocks of records. It keeps only working memory from one to the next.
pub struct Decoder {
    kernel: &'static Kernel,
    columns: Columns,
    spare: Buffer,
    /// For planes, and then for the tiles of the records.
    room: Buffer,
}

impl Decoder {
    pub fn new(kernel: &'static Kernel) -> Self {
        Self { kernel, columns: Columns::default(), spare: Buffer::default(), room: Buffer::default() }
    }

    /// Reads what follows the transform byte of a block of `size` bytes. It may overwrite any of `out` after them.
    pub fn decode(
        &mut self,
        planes: &mut plane::Decoder,
        payload: &mut Payload,
        size: usize,
        out: &mut [u8],
    ) -> Result<(), Fault> {
        let mut layout = description::read(payload, size)?;
        let (width, padding_len) = (width(&layout.fields), layout.padding.map_or(0, |padding| padding.total(size)));
        let (count, rest) = ((size - padding_len - layout.head) / width, (size - padding_len - layout.head) % width);
        out[..layout.head].copy_from_slice(payload.take(layout.head)?);
        let tail = payload.take(rest)?;

        self.columns.arrange(&layout.fields, count);
        let mut reader = Reader { kernel: self.kernel, planes, room: &mut self.room, payload, number: 0 };
        for (index, field) in layout.fields.iter_mut().enumerate() {
            let (earlier, column) = self.columns.split(index);
            read_field(&mut reader, field, count, earlier, column, &mut self.spare)?;
        }
        let padding = self.spare.room(padding_len + DECODED_MARGIN);
        if layout.padding.is_some() {
            reader.numbers(1, padding_len, false, padding)?;
        }
        words::join(self.kernel, &layout.fields, &self.columns, count, &mut out[layout.head..], &mut self.room);
        out[layout.head + count * width..][..rest].copy_from_slice(tail);
        if let Some(layout) = layout.padding {
            layout.restore(&mut out[..size], &padding[..padding_len]);
        }
        Ok(())
    }
}

/// Fills in the field's dictionary, and puts its `count` numbers in the room of `column`.
fn read_field(
    reader: &mut Reader,
    field: &mut Field,
    count: usize,
    earlier: Earlier,
    column: &mut [u8],
    spare: &mut Buffer,
) -> Result<(), Fault> {
    let (kernel, word_len, word) = (reader.kernel, field.word_len(), field.number_len());
    if let Values::Dictionary(entries) = &mut field.values {
        let len = entries.len();
        let (differences, sums) = spare.room(2 * columns::room(len)).split_at_mut(columns::room(len));
        let first = reader.payload.take(word_len)?;
        reader.numbers(word_len, len / word_len, true, &mut differences[LEAD..])?;
        predictor::add_left(kernel, first, len, differences, sums);
        entries.copy_from_slice(&sums[LEAD..][..len]);
    }
    let len = count * word;
    let first = reader.payload.take(if field.predictor == Predictor::None { 0 } else { word })?;
    match field.predictor {
        Predictor::None => reader.numbers(word, count, field.is_zigzag(), &mut column[LEAD..])?,
        Predictor::Rows(rows) => {
            reader.numbers(word, count, true, &mut column[LEAD..])?;
            predictor::add_rows(kernel, rows, first, len, column);
        }
        Predictor::Differences(times) => {
            // Each sum goes to the other room, and the last one to the column.
            let (mut from, mut to) = (spare.room(columns::room(len)), &mut *column);
            if times.is_multiple_of(2) {
                std::mem::swap(&mut from, &mut to);
            }
            reader.numbers(word, count, true, &mut from[LEAD..])?;
            for _ in 1..times {
                predictor::add_left(kernel, &[0; size_of::<u64>()][..word], len, from, to);
                std::mem::swap(&mut from, &mut to);
            }
            predictor::add_left(kernel, first, len, from, to);
        }
        Predictor::Linear(shape) => {
            let coefficients_len = shape.coefficients(count) * size_of::<Short>();
            let room = spare.room(columns::room(len) + columns::room(coefficients_len));
            let (differences, coefficients) = room.split_at_mut(columns::room(len));
            reader.numbers(size_of::<Short>(), shape.coefficients(count), true, coefficients)?;
            reader.numbers(word, count, true, &mut differences[LEAD..])?;
            shape.add(kernel, &coefficients[..coefficients_len], word, len, differences);
            predictor::add_left(kernel, first, len, differences, column);
        }
    }
    let numbers = &mut column[LEAD..][..len];
    if !field.references.is_empty() {
        mix::add(kernel, &field.references, earlier, word, numbers);
    }
    match &field.values {
        Values::Dictionary(entries) if !values::are_within(kernel, numbers, entries.len() / word_len) => {
            Err(Damage::DictionaryIndex.into())
        }
        _ => Ok(()),
    }
}
