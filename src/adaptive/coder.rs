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
    /// A coder for bytes that has seen none.
    pub fn new(rule: Rule) -> Self {
        Self::with_alphabet(rule, 256)
    }

    /// A coder for the symbols below `symbols`, which is 2 to 256.
    pub(crate) fn with_alphabet(rule: Rule, symbols: usize) -> Self {
        assert!((2..=256).contains(&symbols));
        Self { rule, fixed: FixedCode::new(symbols), tree: Tree::new() }
    }

    /// Writes the codes of `message`.
    pub fn encode(&mut self, message: &[u8], writer: &mut BitWriter) {
        message.iter().for_each(|&symbol| self.encode_symbol(symbol, writer, &mut ()));
    }

    /// Reads as many symbols as `message` has room for.
    pub fn decode(&mut self, reader: &mut BitReader, message: &mut [u8]) -> Result<(), Damage> {
        for symbol in message {
            *symbol = self.decode_symbol(reader, &mut ())?;
        }
        Ok(())
    }

    /// Counts the symbols of a message that travels uncoded.
    pub(crate) fn learn(&mut self, message: &[u8]) {
        message.iter().for_each(|&symbol| self.update(symbol, &mut ()));
    }

    /// Writes the code of one symbol and updates the tree.
    #[inline(always)]
    pub(crate) fn encode_symbol(&mut self, symbol: u8, writer: &mut BitWriter, observer: &mut impl Observer) {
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
    #[inline(always)]
    pub(crate) fn decode_symbol(&mut self, reader: &mut BitReader, observer: &mut impl Observer) -> Result<u8, Damage> {
        let start = reader.position();
        let known = self.read_path(reader);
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

    /// Follows bits down from the root to a leaf, and gives its symbol, or `None` for NYT.
    #[inline(always)]
    fn read_path(&self, reader: &mut BitReader) -> Option<u8> {
        let mut order = ROOT;
        loop {
            let mut ahead = reader.peek();
            for _ in 0..WORD_BITS {
                match self.tree.node(order) {
                    Node::Inner(left) => order = left + (ahead >> 63) as usize,
                    Node::Leaf(symbol) => return Some(symbol),
                    Node::Nyt => return None,
                }
                ahead <<= 1;
                reader.skip(1);
            }
        }
    }

    #[inline(always)]
    fn update(&mut self, symbol: u8, observer: &mut impl Observer) {
        let tree = &mut self.tree;
        let Some(mut node) = tree.leaf(symbol) else {
            let leaf = tree.split_nyt(symbol);
            observer.step(Step::Split { leaf }, tree);
            return match self.rule {
                Rule::Fgk => fgk::count_new(tree, leaf, observer),
                Rule::Vitter => vitter::count_beside_nyt(tree, leaf, observer),
                Rule::LevelOrder => level_order::count(tree, leaf, observer),
            };
        };
        // FGK and Vitter differ only from the first node that has to move, and for most symbols there is none.
        while self.rule != Rule::LevelOrder && tree.stays(node) {
            tree.increment(node);
            if node == ROOT {
                return;
            }
            node = tree.parent(node);
        }
        match self.rule {
            Rule::Fgk => fgk::count_from(tree, node, observer),
            Rule::Vitter => vitter::count_from(tree, node, observer),
            Rule::LevelOrder => level_order::count(tree, node, observer),
        }
    }
}
