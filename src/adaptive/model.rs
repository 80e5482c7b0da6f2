//! Coding whole messages: a [`Coder`], and short cuts past it that give the same bits and the same tree.

use super::route::{Guesses, Routes};
use super::tree::ROOT;
use super::{Coder, Node, Rule};
use crate::bits::{BitReader, BitWriter};
use crate::error::Damage;

/// Either end of an adaptive Huffman code for bytes, by FGK or Vitter.
#[derive(Clone)]
pub struct Model {
    pub(crate) coder: Coder,
    routes: Routes,
    guesses: Guesses,
}

impl Model {
    /// A model that has seen no byte. It is built apart and boxed, since a caller touches each page of its stack frame.
    #[inline(never)]
    pub fn new(rule: Rule) -> Box<Self> {
        assert_ne!(rule, Rule::LevelOrder, "it counts in another way");
        Box::new(Self { coder: Coder::with_alphabet(rule, 256), routes: Routes::new(), guesses: Guesses::new() })
    }

    /// Writes the codes of `message`.
    pub fn encode(&mut self, message: &[u8], writer: &mut BitWriter) {
        for &symbol in message {
            match self.coder.tree.leaf(symbol).and_then(|leaf| Some((leaf, self.routes.get(leaf)?))) {
                Some((leaf, route)) => {
                    writer.put(route.path(leaf), route.length.into());
                    if let Some(node) = route.count(leaf, &mut self.coder.tree) {
                        self.coder.count_from(node, &mut self.routes);
                    }
                }
                None => self.encode_slowly(symbol, writer),
            }
        }
    }

    #[inline(never)]
    fn encode_slowly(&mut self, symbol: u8, writer: &mut BitWriter) {
        if let Some(leaf) = self.coder.tree.leaf(symbol) {
            self.routes.learn(leaf, &self.coder.tree);
        }
        self.coder.encode_symbol(symbol, writer, &mut self.routes);
    }

    /// Reads as many symbols as `message` has room for. A code that causes an error is not counted.
    pub fn decode(&mut self, reader: &mut BitReader, message: &mut [u8]) -> Result<(), Damage> {
        // A copy that no other function sees can stay in registers.
        let mut bits = *reader;
        for out in message {
            if let Some((leaf, route)) = self.guesses.confirm(bits.peek(), &self.routes)
                && let Node::Leaf(symbol) = self.coder.tree.node(leaf)
            {
                bits.skip(route.length.into());
                if bits.overran() {
                    return Err(Damage::CodesCutShort);
                }
                *out = symbol;
                if let Some(node) = route.count(leaf, &mut self.coder.tree) {
                    self.coder.count_from(node, &mut self.routes);
                }
            } else {
                *reader = bits;
                *out = self.decode_slowly(reader)?;
                bits = *reader;
            }
        }
        *reader = bits;
        Ok(())
    }

    #[inline(never)]
    fn decode_slowly(&mut self, reader: &mut BitReader) -> Result<u8, Damage> {
        let (start, ahead) = (reader.position(), reader.peek());
        let leaf = self.coder.read_path(reader);
        if leaf != ROOT {
            self.guesses.learn(ahead, self.routes.learn(leaf, &self.coder.tree).length, leaf);
        }
        self.coder.decode_at(leaf, start, reader, &mut self.routes)
    }

    /// Counts the symbols of a message that travels uncoded.
    pub(crate) fn learn(&mut self, message: &[u8]) {
        message.iter().for_each(|&symbol| self.coder.update(symbol, &mut self.routes));
    }
}
