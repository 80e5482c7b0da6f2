//! Taking a block through its stages.

use super::columns::Columns;
use super::field::{Scratch, Sink, write_field};
use super::planes::{self, Writer};
use super::{Layout, TRANSFORM, corrections, description, width, words};
use crate::bits::varint;
use crate::block::plane::{self, Settings};
use crate::buffer::Buffer;
use crate::kernels::Kernel;

/// Writes blocks of records. It keeps only working memory from one to the next.
pub struct Encoder {
    kernel: &'static Kernel,
    columns: Columns,
    scratch: Scratch,
    unpadded: Buffer,
    corrections: Buffer,
    /// For the tiles of the records, and then for planes.
    room: Buffer,
}

impl Encoder {
    pub fn new(kernel: &'static Kernel) -> Self {
        let (columns, scratch, unpadded, corrections, room) = Default::default();
        Self { kernel, columns, scratch, unpadded, corrections, room }
    }

    /// By how much a block of `len` bytes may overrun the room of a plane of that length, before it is given up.
    pub const fn excess(len: usize) -> usize {
        planes::excess(len)
    }

    /// Writes `block` from its size on, and gives the number of bytes. Gives up, as a candidate of a
    /// [`Trial`](crate::block::entropy::Trial) may, if it has no record or takes more than `most`.
    pub fn encode(
        &mut self,
        block: &[u8],
        layout: &Layout,
        planes: &mut plane::Encoder,
        settings: Settings,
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
        let mut writer = Writer { kernel, planes, settings, room: &mut self.room, out, written, most, number: 0 };
        [&raw, head, tail].into_iter().try_for_each(|bytes| writer.bytes(bytes))?;
        for (index, field) in fields.iter().enumerate() {
            let numbers = if is_column { records } else { self.columns.numbers(index) };
            write_field(&mut writer, field, numbers, self.columns.before(index), &mut self.scratch)?;
        }
        for (index, place) in corrections::places(fields) {
            place.write(&mut writer, records, self.columns.numbers(index), &mut self.corrections)?;
        }
        if layout.padding.is_some() {
            writer.numbers(1, padding, false)?;
        }
        Some(writer.written)
    }
}
