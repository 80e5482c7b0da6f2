//! From bytes to codes.

use bitvec::field::BitField;

use super::{PSEUDO_EOF, SYMBOLS, Tree};
use crate::bits::{BitWriter, Bits, WORD_BITS};

/// So many codes are joined into one word when they fit, as common codes do.
const BATCH: usize = 4;

/// The length that stands in the word table for a code that no word holds, or for none. No batch with it fits.
const NOT_A_WORD: u32 = WORD_BITS + 1;

/// The code table of a tree.
pub struct Encoder {
    /// Each symbol's code, however long.
    codes: Vec<Option<Bits>>,
    /// Each byte's code as a word, and its length.
    words: [(u64, u32); 256],
}

impl Encoder {
    /// Reads the codes off `tree`.
    pub fn new(tree: &Tree) -> Self {
        let mut encoder = Self { codes: vec![None; SYMBOLS], words: [(0, NOT_A_WORD); 256] };
        for (symbol, code) in tree.codes() {
            if symbol != PSEUDO_EOF && (1..=WORD_BITS as usize).contains(&code.len()) {
                encoder.words[usize::from(symbol)] = (code.load_be(), code.len() as u32);
            }
            encoder.codes[usize::from(symbol)] = Some(code);
        }
        encoder
    }

    /// The code of `symbol`, if the tree has a leaf for it.
    pub(crate) fn code(&self, symbol: u16) -> Option<&Bits> {
        self.codes[usize::from(symbol)].as_ref()
    }

    /// Writes the codes of `message` and of the pseudo-EOF. Gives up with `None` at a symbol that has no leaf.
    pub fn encode(&self, message: &[u8], writer: &mut BitWriter) -> Option<()> {
        self.encode_bytes(message, writer)?;
        self.encode_symbol(PSEUDO_EOF, writer)
    }

    /// As [`encode`](Self::encode), without the pseudo-EOF.
    pub(crate) fn encode_bytes(&self, bytes: &[u8], writer: &mut BitWriter) -> Option<()> {
        let (batches, rest) = bytes.as_chunks::<BATCH>();
        for batch in batches {
            let (joined, length) = batch.iter().fold((0, 0), |(joined, total): (u64, u32), &byte| {
                let (code, length) = self.words[usize::from(byte)];
                (joined << length | code, total + length)
            });
            if length <= WORD_BITS {
                writer.put(joined, length);
            } else {
                batch.iter().try_for_each(|&byte| self.encode_symbol(byte.into(), writer))?;
            }
        }
        rest.iter().try_for_each(|&byte| self.encode_symbol(byte.into(), writer))
    }

    #[inline(never)]
    fn encode_symbol(&self, symbol: u16, writer: &mut BitWriter) -> Option<()> {
        match self.words.get(usize::from(symbol)) {
            Some(&(code, length)) if length != NOT_A_WORD => writer.put(code, length),
            _ => writer.put_bits(self.code(symbol)?),
        }
        Some(())
    }
}
