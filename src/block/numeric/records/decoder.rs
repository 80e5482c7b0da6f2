//! Taking a block back through its stages.

use super::columns::Columns;
use super::field::{Source, read_field};
use super::planes::Reader;
use super::{corrections, description, width, words};
use crate::block::entropy::DECODED_MARGIN;
use crate::block::entropy::payload::Payload;
use crate::block::plane;
use crate::buffer::Buffer;
use crate::error::Fault;
use crate::kernels::Kernel;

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

        self.columns.arrange(layout.fields.iter().map(|field| count * field.number_len()));
        let mut reader = Reader { kernel: self.kernel, planes, room: &mut self.room, payload, number: 0 };
        for (index, field) in layout.fields.iter_mut().enumerate() {
            let (earlier, column) = self.columns.split(index);
            read_field(&mut reader, field, count, earlier, column, &mut self.spare)?;
        }
        words::join(self.kernel, &layout.fields, &self.columns, count, &mut out[layout.head..], reader.room);
        for (_, place) in corrections::places(&layout.fields) {
            place.read(&mut reader, &mut out[layout.head..][..count * width], &mut self.spare)?;
        }
        let padding = self.spare.room(padding_len + DECODED_MARGIN);
        if layout.padding.is_some() {
            reader.numbers(1, padding_len, false, padding)?;
        }
        out[layout.head + count * width..][..rest].copy_from_slice(tail);
        if let Some(layout) = layout.padding {
            layout.restore(&mut out[..size], &padding[..padding_len]);
        }
        Ok(())
    }
}
