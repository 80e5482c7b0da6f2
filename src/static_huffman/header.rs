//! The tree header: the nodes in pre-order, 0 for an inner node, 1 and nine bits of symbol for a leaf.

use super::{Node, PSEUDO_EOF, SYMBOLS, Tree};
use crate::bits::{BitReader, BitWriter};
use crate::error::Damage;

const SYMBOL_BITS: u32 = 9;

/// A tree with one leaf for each symbol is no deeper than this.
const MAX_DEPTH: usize = SYMBOLS - 1;

impl Tree {
    /// Writes the header.
    pub fn write_header(&self, writer: &mut BitWriter) {
        let mut pending = vec![self.root()];
        while let Some(index) = pending.pop() {
            match self.nodes[index] {
                Node::Leaf(symbol) => writer.put(1 << SYMBOL_BITS | u64::from(symbol), 1 + SYMBOL_BITS),
                Node::Inner([left, right]) => {
                    writer.put(0, 1);
                    pending.extend([right, left]);
                }
            }
        }
    }

    /// Reads a header. The tree has a pseudo-EOF leaf.
    pub fn read_header(reader: &mut BitReader) -> Result<Self, Damage> {
        let mut tree = Self { nodes: Vec::new() };
        let mut seen = [false; SYMBOLS];
        tree.read_subtree(reader, 0, &mut seen)?;
        if seen[usize::from(PSEUDO_EOF)] { Ok(tree) } else { Err(Damage::NoPseudoEof) }
    }

    fn read_subtree(&mut self, reader: &mut BitReader, depth: usize, seen: &mut [bool]) -> Result<usize, Damage> {
        let leaf = (reader.take(1) == 1).then(|| reader.take(SYMBOL_BITS) as u16);
        if reader.overran() {
            return Err(Damage::TreeCutShort);
        }
        let node = match leaf {
            Some(symbol) => match seen.get_mut(usize::from(symbol)).map(|seen| std::mem::replace(seen, true)) {
                None => return Err(Damage::UnknownSymbol(symbol)),
                Some(true) => return Err(Damage::RepeatedSymbol(symbol)),
                Some(false) => Node::Leaf(symbol),
            },
            None if depth == MAX_DEPTH => return Err(Damage::TreeTooDeep),
            None => {
                Node::Inner([self.read_subtree(reader, depth + 1, seen)?, self.read_subtree(reader, depth + 1, seen)?])
            }
        };
        self.nodes.push(node);
        Ok(self.root())
    }
}
