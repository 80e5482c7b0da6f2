//! Coding one chunk's payload: the dispatch to the methods.

use crate::bits::BitWriter;
use crate::block::{self, Kernel, Level, Shares};
use crate::buffer::{Buffer, Renewable};
use crate::container::far::copies::Copy;
use crate::container::far::payload;
use crate::container::format::chunk::model;
use crate::container::format::header::{self, MAX_CHUNK};
use crate::{adaptive, static_huffman};

/// How a stream's chunks are coded.
pub enum Coding {
    Block(Level),
    /// Without a tree, everything is stored.
    Static(Option<Box<static_huffman::Encoder>>),
    Adaptive(adaptive::Rule),
}

impl Coding {
    /// The bytes in a chunk.
    pub fn chunk_len(&self) -> usize {
        if let Self::Block(level) = self { level.chunk_len() } else { MAX_CHUNK }
    }
}

/// A chunk after coding.
#[derive(Default)]
pub struct Encoded {
    buffer: Buffer,
    /// `None` if the chunk is stored, and the buffer does not have it.
    len: Option<usize>,
    pub uncoded: usize,
    pub crc: u32,
    pub transforms: Shares,
    /// That of its stream, or 0.
    pub window: u64,
    pub has_copies: bool,
}

impl Encoded {
    /// The payload of `chunk`, from which this was made.
    pub fn payload<'a>(&'a self, chunk: &'a [u8]) -> &'a [u8] {
        self.len.map_or(chunk, |len| &self.buffer[..len])
    }

    /// If the chunk is stored, has `put` bring it into the buffer. The payload then needs no chunk.
    pub fn store_with(&mut self, put: impl FnOnce(&mut Buffer)) {
        if self.len.is_none() {
            put(&mut self.buffer);
            self.len = Some(self.uncoded);
        }
    }
}

/// One thread's tools for compression.
#[derive(Default)]
pub struct Encoder {
    block: Renewable<block::Encoder>,
    model: Option<Box<adaptive::Model>>,
    bits: BitWriter,
    far: payload::Encoder,
}

impl Encoder {
    /// Codes the chunk at `offset`. It may continue the one that this encoder coded last. Its `copies` are used
    /// if they make it shrink.
    pub fn encode(
        &mut self,
        coding: &Coding,
        chunk: &[u8],
        copies: &[Copy],
        offset: u64,
        continues: bool,
        out: &mut Encoded,
    ) {
        (out.uncoded, out.crc) = (chunk.len(), header::checksum(offset, chunk));
        out.has_copies = false;
        self.bits.clear();
        let coded = match coding {
            Coding::Block(level) => {
                let new = || block::Encoder::new(Kernel::selected());
                let coded = self.block.run(chunk.len(), new, |block| {
                    let cut = (!copies.is_empty())
                        .then(|| self.far.encode((block, *level), (chunk, out.crc), copies, &mut out.buffer));
                    let cut = cut.filter(|(len, _)| *len < chunk.len());
                    out.has_copies = cut.is_some();
                    cut.or_else(|| block.encode(chunk, *level, out.buffer.room(block::Encoder::room(chunk.len()))))
                });
                (out.len, out.transforms) = (coded.as_ref().map(|coded| coded.0), coded.unwrap_or_default().1);
                return;
            }
            // A byte that the first pass did not see has no code, and the chunk is stored.
            Coding::Static(encoder) => {
                encoder.as_ref().and_then(|encoder| encoder.encode(chunk, &mut self.bits)).is_some()
            }
            Coding::Adaptive(rule) => {
                model(&mut self.model, *rule, continues).encode(chunk, &mut self.bits);
                true
            }
        };
        let payload = self.bits.finish();
        out.len = (coded && payload.len() < chunk.len()).then(|| {
            out.buffer.room(payload.len())[..payload.len()].copy_from_slice(payload);
            payload.len()
        });
    }
}
