//! Taking a block through its stages.

use super::columns::Columns;
use super::linear::Fitter;
use super::planes::{self, Writer};
use super::predictor::{self, Predictor};
use super::values::Values;
use super::{Layout, TRANSFORM, description, mix, width, words};
use crate::bits::varint;
use crate::block::plane::{self, Care};
use crate::buffer::Buffer;
use crate::kernels::{Kernel, Short};

/// Writes blocks of records. It keeps only working memory from one to the next.
pub struct Encoder {
    kernel: &'static Kernel,
    columns: Columns,
    fitter: Fitter,
    unpadded: Buffer,
    mixed: Buffer,
    residuals: Buffer,
    /// For the tiles of the records, and then for planes.
    room: Buffer,
}

impl Encoder {
    pub fn new(kernel: &'static Kernel) -> Self {
        let [unpadded, mixed, residuals, room] = Default::default();
        Self { kernel, columns: Columns::default(), fitter: Fitter::default(), unpadded, mixed, residuals, room }
    }

    /// By how much a block of `len` bytes may overrun the room of a plane of that length, before it is given up.
    pub const fn excess(len: usize) -> usize {
        planes::excess(len)
    }

    /// Writes `block` from its size on, and gives the number of bytes, unless it has no record or does not shrink.
    pub fn encode(
        &mut self,
        block: &[u8],
        layout: &Layout,
        planes: &mut plane::Encoder,
        care: Care,
        out: &mut [u8],
    ) -> Option<usize> {
        let written = self.write(block, layout, planes, care, block.len(), out);
        if written.is_none() {
            // The decoder will never see the codes that were made.
            planes.forget_codes();
        }
        written
    }

    /// As [`encode`](Self::encode), if the block takes at `most` so many bytes.
    pub(super) fn write(
        &mut self,
        block: &[u8],
        layout: &Layout,
        planes: &mut plane::Encoder,
        care: Care,
        most: usize,
        out: &mut [u8],
    ) -> Option<usize> {
        let (kernel, fields) = (self.kernel, &layout.fields);
        let (bytes, padding) = match layout.padding {
            Some(padding) => padding.remove(block, self.unpadded.room(block.len())),
            None => (block, &[][..]),
        };
        let mut raw = vec![TRANSFORM];
        description::write(layout, &mut raw);
        let (head, rest) = bytes.split_at_checked(layout.head).filter(|(_, rest)| rest.len() >= width(fields))?;
        // A layout that the decoder would refuse must never reach an archive.
        let is_sound = description::is_sound(&raw[1..], block.len());
        debug_assert!(is_sound, "{layout:?}");
        is_sound.then_some(())?;
        let (records, tail) = rest.split_at(rest.len() - rest.len() % width(fields));
        let is_column = words::are_numbers(fields);
        if !is_column {
            words::split(kernel, fields, records, &mut self.columns, &mut self.room);
        }

        let written = varint::write(block.len() as u64, out);
        let mut writer = Writer { kernel, planes, care, room: &mut self.room, out, written, most, number: 0 };
        [&raw, head, tail].into_iter().try_for_each(|bytes| writer.bytes(bytes))?;
        for (index, field) in fields.iter().enumerate() {
            if let Values::Dictionary(entries) = &field.values {
                let differences = &mut self.residuals.room(entries.len())[..entries.len()];
                Predictor::LEFT.subtract(kernel, field.word_len(), entries, differences);
                writer.first(&mut differences[..field.word_len()])?;
                writer.numbers(field.word_len(), differences, true)?;
            }
            let (len, mut numbers) =
                (field.number_len(), if is_column { records } else { self.columns.numbers(index) });
            if !field.references.is_empty() {
                let mixed = &mut self.mixed.room(numbers.len())[..numbers.len()];
                mix::subtract(kernel, &field.references, self.columns.before(index), len, numbers, mixed);
                numbers = mixed;
            }
            if field.predictor != Predictor::None {
                let residuals = &mut self.residuals.room(numbers.len())[..numbers.len()];
                field.predictor.subtract(kernel, len, numbers, residuals);
                writer.first(&mut residuals[..len])?;
                if let Predictor::Differences(times) = field.predictor {
                    (1..times).for_each(|_| predictor::subtract_again(kernel, len, residuals));
                } else if let Predictor::Linear(shape) = field.predictor {
                    raw.clear();
                    self.fitter.subtract(kernel, shape, len, residuals, &mut raw);
                    writer.numbers(size_of::<Short>(), &raw, true)?;
                }
                numbers = residuals;
            }
            writer.care.search = care.search.filter(|_| field.may_repeat);
            writer.numbers(len, numbers, field.is_zigzag())?;
            writer.care = care;
        }
        if layout.padding.is_some() {
            writer.numbers(1, padding, false)?;
        }
        Some(writer.written)
    }
}
