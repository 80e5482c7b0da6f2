//! Decoding and verifying one chunk's payload: the dispatch to the methods.

use crate::bits::BitReader;
use crate::block::{self, Kernel};
use crate::buffer::Renewable;
use crate::container::far::copies::{Columns, Copy};
use crate::container::far::payload::Payload;
use crate::container::format::chunk::{Chunk, Tree, model};
use crate::container::format::header::{self, Header};
use crate::error::{Damage, Fault};
use crate::options::Method;
use crate::{adaptive, static_huffman};

/// One thread's tools for extraction.
#[derive(Default)]
pub struct Decoder {
    block: Renewable<block::Decoder>,
    columns: Columns,
    model: Option<Box<adaptive::Model>>,
    /// The tables of the static method, and the tree that they were built from.
    tables: Option<(Tree, Box<static_huffman::Decoder>)>,
}

impl Decoder {
    /// The bytes that must follow a payload, and the room for its original bytes. The latter may be overwritten.
    pub const MARGIN: usize = block::Decoder::MARGIN;

    /// Decodes and verifies a `chunk` without copies. Its payload is at the start of `coded`. Both that and the room in
    /// `out` have a margin after them. A stored chunk is only verified.
    pub fn decode(&mut self, chunk: &Chunk, coded: &[u8], out: &mut [u8]) -> Result<(), Fault> {
        if !chunk.is_stored() {
            self.decode_payload(chunk, coded, out)?;
        }
        let bytes = &(if chunk.is_stored() { coded } else { out })[..chunk.header.uncoded];
        if header::checksum(chunk.offset, bytes) != chunk.header.crc {
            return Err(Damage::Checksum.into());
        }
        if let Some(rule) = chunk.method.rule().filter(|_| chunk.is_stored() && chunk.shares_model) {
            model(&mut self.model, rule, chunk.header.place.is_none()).learn(bytes);
        }
        Ok(())
    }

    /// Decodes and verifies the `copies` of a chunk, and its remainder if `out` then gives room for the chunk.
    pub fn decode_with_copies<'o>(
        &mut self,
        chunk: &Chunk,
        coded: &[u8],
        copies: &mut Vec<Copy>,
        out: impl FnOnce(&[Copy]) -> Option<&'o mut [u8]>,
    ) -> Result<(), Fault> {
        self.block.run(chunk.header.uncoded, new_block_decoder, |block| {
            let mut payload = Payload::new(&chunk.header, coded);
            payload.read_copies(block, chunk.reach(), &mut self.columns, copies)?;
            out(copies).map_or(Ok(()), |out| payload.read_remainder(block, copies, out))
        })
    }

    fn decode_payload(&mut self, chunk: &Chunk, coded: &[u8], out: &mut [u8]) -> Result<(), Fault> {
        let Header { uncoded, coded: len, place, .. } = chunk.header;
        let mut reader = BitReader::new(&coded[..len]);
        match chunk.method.rule() {
            Some(rule) => model(&mut self.model, rule, place.is_none()).decode(&mut reader, &mut out[..uncoded])?,
            None if chunk.method == Method::Static => {
                self.tables(chunk.tree.as_ref().ok_or(Damage::MissingTree)?)?
                    .decode(&mut reader, &mut out[..uncoded])?;
            }
            None => {
                return self.block.run(uncoded, new_block_decoder, |block| block.decode(coded, len, out, uncoded));
            }
        }
        Ok(reader.finish()?)
    }

    fn tables(&mut self, tree: &Tree) -> Result<&mut static_huffman::Decoder, Fault> {
        let tables = match self.tables.take().filter(|(built_from, _)| built_from == tree) {
            Some(tables) => tables,
            None => (tree.clone(), Box::new(static_huffman::Decoder::new(tree.parsed()?))),
        };
        Ok(&mut self.tables.insert(tables).1)
    }
}

fn new_block_decoder() -> block::Decoder {
    block::Decoder::new(Kernel::selected())
}
