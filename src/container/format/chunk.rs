//! A data chunk, and what it shares with others: a static tree or an adaptive model.

use std::sync::Arc;

use super::header::{self, Header};
use super::reach::Reach;
use crate::bits::{BitReader, varint};
use crate::error::{Damage, Fault};
use crate::input::BaseId;
use crate::options::Method;
use crate::{adaptive, static_huffman};

/// The payload of a tree chunk. It is small, and tables are built from it only where a chunk is decoded.
#[derive(Clone, PartialEq, Eq)]
pub struct Tree(Arc<[u8]>);

impl Tree {
    /// Verifies the payload of a tree chunk.
    pub fn new(header: &Header, payload: &[u8]) -> Result<Self, Fault> {
        if header::checksum(0, payload) != header.crc {
            return Err(Damage::Checksum.into());
        }
        Self::read(payload).map(|_| Self(payload.into()))
    }

    pub fn parsed(&self) -> Result<static_huffman::Tree, Fault> {
        Self::read(&self.0)
    }

    fn read(payload: &[u8]) -> Result<static_huffman::Tree, Fault> {
        let mut reader = BitReader::new(payload);
        let tree = static_huffman::Tree::read_header(&mut reader)?;
        reader.finish()?;
        Ok(tree)
    }
}

/// The payload of the base chunk for `base`.
pub fn write_base(base: BaseId) -> Vec<u8> {
    let mut number = [0; varint::MAX_LEN];
    let len = varint::write(base.len, &mut number);
    [&number[..len], &base.crc.to_le_bytes()].concat()
}

/// Verifies the payload of a base chunk.
pub fn read_base(header: &Header, payload: &[u8]) -> Result<BaseId, Damage> {
    if header::checksum(0, payload) != header.crc {
        return Err(Damage::Checksum);
    }
    let (len, at) = varint::read(payload).filter(|&(len, _)| len <= BaseId::MAX_LEN).ok_or(Damage::ChunkSize)?;
    Ok(BaseId { len, crc: u32::from_le_bytes(payload[at..].try_into().map_err(|_| Damage::ChunkSize)?) })
}

/// A data chunk, with all that it takes to decode its payload.
#[derive(Clone)]
pub struct Chunk {
    /// Where its header is in the input.
    pub at: u64,
    pub header: Header,
    pub method: Method,
    /// The original bytes before it in its stream.
    pub offset: u64,
    /// These three are its stream's.
    pub stream: u64,
    pub window: u64,
    pub base: Option<BaseId>,
    pub tree: Option<Tree>,
    /// Whether it shares an adaptive model with the chunk before it, or may do so with the one after it.
    pub shares_model: bool,
}

impl Chunk {
    pub fn is_stored(&self) -> bool {
        self.header.coded == self.header.uncoded
    }

    pub fn has_copies(&self) -> bool {
        self.header.history.is_some()
    }

    pub fn reach(&self) -> Reach {
        Reach { offset: self.offset, window: self.window, base_len: self.base.map_or(0, |base| base.len) }
    }
}

/// The adaptive model in `slot` for a chunk that `continues` the last one, and otherwise a new one.
pub fn model(slot: &mut Option<Box<adaptive::Model>>, rule: adaptive::Rule, continues: bool) -> &mut adaptive::Model {
    slot.take_if(|_| !continues);
    slot.get_or_insert_with(|| adaptive::Model::new(rule))
}
