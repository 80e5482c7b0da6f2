//! One field's column of numbers to planes, and back.

use super::columns::{self, Earlier};
use super::linear::Fitter;
use super::predictor::{self, Predictor};
use super::values::{self, Values};
use super::{Field, mix};
use crate::buffer::Buffer;
use crate::error::{Damage, Fault};
use crate::kernels::{Kernel, LEAD, Short};

/// Where a field goes.
pub trait Sink {
    fn kernel(&self) -> &'static Kernel;

    fn bytes(&mut self, bytes: &[u8]) -> Option<()>;

    /// Writes a plane for each of the `len` bytes of `numbers`, after putting them in `zigzag` form if that is asked.
    fn numbers(&mut self, len: usize, numbers: &[u8], zigzag: bool) -> Option<()>;

    /// The same for the residuals of `field`.
    fn residuals(&mut self, len: usize, numbers: &[u8], field: &Field) -> Option<()> {
        self.numbers(len, numbers, field.is_zigzag())
    }

    /// Writes the first number of a column that is predicted, and clears it. Left in, it would be the one odd byte in
    /// planes that are constant otherwise.
    fn first(&mut self, number: &mut [u8]) -> Option<()> {
        self.bytes(number)?;
        number.fill(0);
        Some(())
    }
}

/// Where a field comes from.
pub trait Source<'a> {
    fn kernel(&self) -> &'static Kernel;

    fn bytes(&mut self, len: usize) -> Result<&'a [u8], Fault>;

    /// Undoes [`Sink::numbers`] for `count` numbers. `out` has a decoder's margin after them.
    fn numbers(&mut self, len: usize, count: usize, zigzag: bool, out: &mut [u8]) -> Result<(), Fault>;
}

/// The working memory of [`write_field`].
#[derive(Default)]
pub struct Scratch {
    fitter: Fitter,
    mixed: Buffer,
    residuals: Buffer,
}

/// Writes the field's dictionary and its `numbers`, unless the block outgrows its room.
pub fn write_field(
    writer: &mut impl Sink,
    field: &Field,
    numbers: &[u8],
    earlier: Earlier,
    scratch: &mut Scratch,
) -> Option<()> {
    let (kernel, len, mut numbers) = (writer.kernel(), field.number_len(), numbers);
    if let Values::Dictionary(entries) = &field.values {
        let differences = &mut scratch.residuals.room(entries.len())[..entries.len()];
        Predictor::LEFT.subtract(kernel, field.word_len(), entries, differences);
        writer.first(&mut differences[..field.word_len()])?;
        writer.numbers(field.word_len(), differences, true)?;
    }
    if !field.references.is_empty() {
        let mixed = &mut scratch.mixed.room(numbers.len())[..numbers.len()];
        mix::subtract(kernel, &field.references, earlier, len, numbers, mixed);
        numbers = mixed;
    }
    if field.predictor != Predictor::None {
        let residuals = &mut scratch.residuals.room(numbers.len())[..numbers.len()];
        field.predictor.subtract(kernel, len, numbers, residuals);
        writer.first(&mut residuals[..len])?;
        if let Predictor::Differences(times) = field.predictor {
            (1..times).for_each(|_| predictor::subtract_again(kernel, len, residuals));
        } else if let Predictor::Linear(shape) = field.predictor {
            let mut coefficients = Vec::new();
            scratch.fitter.subtract(kernel, shape, len, residuals, &mut coefficients);
            writer.numbers(size_of::<Short>(), &coefficients, true)?;
        }
        numbers = residuals;
    }
    writer.residuals(len, numbers, field)
}

/// Fills in the field's dictionary, and puts its `count` numbers in the room of `column`.
pub fn read_field<'a>(
    reader: &mut impl Source<'a>,
    field: &mut Field,
    count: usize,
    earlier: Earlier,
    column: &mut [u8],
    spare: &mut Buffer,
) -> Result<(), Fault> {
    let (kernel, word_len, word) = (reader.kernel(), field.word_len(), field.number_len());
    if let Values::Dictionary(entries) = &mut field.values {
        let len = entries.len();
        let (differences, sums) = spare.room(2 * columns::room(len)).split_at_mut(columns::room(len));
        let first = reader.bytes(word_len)?;
        reader.numbers(word_len, len / word_len, true, &mut differences[LEAD..])?;
        predictor::add_left(kernel, first, len, differences, sums);
        entries.copy_from_slice(&sums[LEAD..][..len]);
    }
    let len = count * word;
    let first = reader.bytes(if field.predictor == Predictor::None { 0 } else { word })?;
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
