//! Decoding and verifying one chunk's payload: the dispatch to the methods.

use crate::bits::BitReader;
use crate::block::{self, Kernel};
use crate::buffer::{Buffer, Renewable};
use crate::container::format::chunk::{Chunk, Tree, model};
use crate::container::format::header::{self, Header};
use crate::error::{Damage, Error, Fault};
use crate::options::Method;
use crate::{adaptive, static_huffman};

/// One thread's tools for extraction.
#[derive(Default)]
pub struct Decoder {
    block: Renewable<block::Decoder>,
    model: Option<Box<adaptive::Model>>,
    /// The tables of the static method, and the tree that they were built from.
    tables: Option<(Tree, Box<static_huffman::Decoder>)>,
}

impl Decoder {
    /// The bytes that must follow a payload, and the room for its original bytes. The latter may be overwritten.
    pub const MARGIN: usize = block::Decoder::MARGIN;

    /// Decodes and verifies `chunk`. Its payload is at the start of `coded`, with a margin after it.
    pub fn decode<'a>(&mut self, chunk: &Chunk, coded: &'a [u8], out: &'a mut Buffer) -> Result<&'a [u8], Error> {
        self.decode_to(
            chunk,
            coded,
            out.room(if chunk.is_stored() { 0 } else { chunk.header.uncoded + Self::MARGIN }),
        )?;
        Ok(decoded(chunk, coded, out))
    }

    /// As [`decode`](Self::decode), with a margin after the room in `out`. A stored chunk is only verified.
    pub fn decode_to(&mut self, chunk: &Chunk, coded: &[u8], out: &mut [u8]) -> Result<(), Error> {
        if !chunk.is_stored() {
            self.decode_payload(chunk, coded, out).map_err(|fault| fault.at(chunk.at))?;
        }
        let bytes = decoded(chunk, coded, out);
        if header::checksum(chunk.offset, bytes) != chunk.header.crc {
            return Err(Fault::from(Damage::Checksum).at(chunk.at));
        }
        if let Some(rule) = chunk.method.rule().filter(|_| chunk.is_stored() && chunk.shares_model) {
            model(&mut self.model, rule, chunk.header.place.is_none()).learn(bytes);
        }
        Ok(())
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
                let new = || block::Decoder::new(Kernel::selected());
                return self.block.run(uncoded, new, |block| block.decode(coded, len, out, uncoded));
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

/// Where [`Decoder::decode`] left the bytes of `chunk`: a stored chunk is not copied.
pub fn decoded<'a>(chunk: &Chunk, coded: &'a [u8], out: &'a [u8]) -> &'a [u8] {
    &(if chunk.is_stored() { coded } else { out })[..chunk.header.uncoded]
}
