//! Sending and receiving symbols.

use super::fixed_code::FixedCode;
use super::tree::ROOT;
use super::{Node, Observer, Step, Tree, fgk, level_order, vitter};
use crate::bits::{BitReader, BitWriter, WORD_BITS};
use crate::error::Damage;

/// How the tree is updated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    /// Algorithm FGK.
    Fgk,
    /// Vitter's Algorithm Λ.
    Vitter,
    /// A rule taught in some courses. It visits the whole tree for each symbol, and no file format uses it.
    LevelOrder,
}

/// Either end of an adaptive Huffman code.
#[derive(Clone)]
pub struct Coder {
    rule: Rule,
    pub(crate) fixed: FixedCode,
    pub(crate) tree: Tree,
}

impl Coder {
    /// A coder for the symbols below `symbols`, which is 2 to 256.
    pub fn with_alphabet(rule: Rule, symbols: usize) -> Self {
        assert!((2..=256).contains(&symbols));
        Self { rule, fixed: FixedCode::new(symbols), tree: Tree::new() }
    }

    /// Writes the code of one symbol and updates the tree.
    #[inline(always)]
    pub fn encode_symbol(&mut self, symbol: u8, writer: &mut BitWriter, observer: &mut impl Observer) {
        let leaf = self.tree.leaf(symbol);
        let path_bits = self.write_path(leaf.unwrap_or(self.tree.nyt()), writer);
        let mut fixed_bits = 0;
        if leaf.is_none() {
            let code;
            (code, fixed_bits) = self.fixed.of(symbol);
            writer.put(code, fixed_bits);
        }
        observer.step(Step::Coded { symbol, path_bits, fixed_bits }, &self.tree);
        self.update(symbol, observer);
    }

    /// Reads one symbol and updates the tree. After an error the tree is as it was.
    #[cfg(any(test, feature = "cli"))]
    pub fn decode_symbol(&mut self, reader: &mut BitReader, observer: &mut impl Observer) -> Result<u8, Damage> {
        let start = reader.position();
        self.decode_at(self.read_path(reader), start, reader, observer)
    }

    /// The rest of `decode_symbol`, once the bits from `start` on have led to `leaf`.
    #[inline(always)]
    pub(super) fn decode_at(
        &mut self,
        leaf: usize,
        start: usize,
        reader: &mut BitReader,
        observer: &mut impl Observer,
    ) -> Result<u8, Damage> {
        let known = if let Node::Leaf(symbol) = self.tree.node(leaf) { Some(symbol) } else { None };
        let path_bits = (reader.position() - start) as u32;
        let symbol = known.unwrap_or_else(|| self.fixed.read(reader));
        if reader.overran() {
            return Err(Damage::CodesCutShort);
        }
        if known.is_none() && self.tree.leaf(symbol).is_some() {
            return Err(Damage::RepeatedSymbol(symbol.into()));
        }
        let fixed_bits = (reader.position() - start) as u32 - path_bits;
        observer.step(Step::Coded { symbol, path_bits, fixed_bits }, &self.tree);
        self.update(symbol, observer);
        Ok(symbol)
    }

    /// Writes the path from the root to `node`, and gives its length.
    #[inline(always)]
    fn write_path(&self, node: usize, writer: &mut BitWriter) -> u32 {
        let (mut order, mut path, mut length) = (node, 0, 0);
        while order != ROOT {
            if length == WORD_BITS {
                let path = self.tree.path(node);
                writer.put_bits(&path);
                return path.len() as u32;
            }
            path |= (order as u64 & 1) << length;
            length += 1;
            order = self.tree.parent(order);
        }
        writer.put(path, length);
        length
    }

    /// Follows bits down from the root to a leaf or to NYT, and gives its order.
    #[inline(always)]
    pub(super) fn read_path(&self, reader: &mut BitReader) -> usize {
        let mut order = ROOT;
        loop {
            let mut ahead = reader.peek();
            for _ in 0..WORD_BITS {
                let Node::Inner(left) = self.tree.node(order) else { return order };
                order = left + (ahead >> 63) as usize;
                ahead <<= 1;
                reader.skip(1);
            }
        }
    }

    /// Counts one more of `symbol`.
    #[inline(always)]
    pub(super) fn update(&mut self, symbol: u8, observer: &mut impl Observer) {
        if let Some(leaf) = self.tree.leaf(symbol) {
            return self.count_from(leaf, observer);
        }
        let tree = &mut self.tree;
        let leaf = tree.split_nyt(symbol);
        observer.step(Step::Split { leaf }, tree);
        match self.rule {
            Rule::Fgk => fgk::count_new(tree, leaf, observer),
            Rule::Vitter => vitter::count_beside_nyt(tree, leaf, observer),
            Rule::LevelOrder => level_order::count(tree, leaf, observer),
        }
    }

    /// Adds one to `node` and to all that lies above it.
    #[inline(never)]
    pub(super) fn count_from(&mut self, node: usize, observer: &mut impl Observer) {
        match self.rule {
            Rule::Fgk => fgk::count_from(&mut self.tree, node, observer),
            Rule::Vitter => vitter::count_from(&mut self.tree, node, observer),
            Rule::LevelOrder => level_order::count(&mut self.tree, node, observer),
        }
    }
}
