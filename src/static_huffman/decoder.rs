//! From codes to bytes.

use super::{Node, PSEUDO_EOF, Tree};
use crate::bits::{BitReader, WORD_BITS};
use crate::error::Damage;

/// The table is indexed by so many bits. It then takes 16 KiB, and stays in the first-level cache.
const TABLE_BITS: u32 = 12;

/// One peek has the bits for so many lookups.
const LOOKUPS: usize = (WORD_BITS / TABLE_BITS) as usize;

/// An entry holds at most so many bytes.
const ENTRY_BYTES: usize = 3;

/// A round of lookups writes no further than this: each stores a whole entry, and the next overwrites the excess.
const ROUND_MARGIN: usize = LOOKUPS * ENTRY_BYTES + 1;

/// The bytes whose codes lie wholly in some `TABLE_BITS` bits: the length of those codes in bits 0-5, their number
/// in bits 6-7, and the bytes above. It is zero where the first code is longer, or is the pseudo-EOF.
type Entry = u32;

/// A tree with a lookup table for its short codes.
pub struct Decoder {
    tree: Tree,
    table: Box<[Entry; 1 << TABLE_BITS]>,
}

impl Decoder {
    /// Builds the table for `tree`.
    pub fn new(tree: Tree) -> Self {
        let mut table = Box::new([0; 1 << TABLE_BITS]);
        fill(&tree, tree.root(), 0, 0, &mut table[..]);
        Self { tree, table }
    }

    /// Reads as many codes as `message` has room for, and then the pseudo-EOF.
    pub fn decode(&self, reader: &mut BitReader, message: &mut [u8]) -> Result<(), Damage> {
        let ended = self.decode_bytes(reader, message) == message.len() && self.tree.read_symbol(reader) == PSEUDO_EOF;
        match (reader.overran(), ended) {
            (true, _) => Err(Damage::CodesCutShort),
            (false, false) => Err(Damage::MisplacedPseudoEof),
            (false, true) => Ok(()),
        }
    }

    /// Reads codes until `bytes` is full, a pseudo-EOF was read or the input is found to have ended, and gives the
    /// number of bytes.
    pub(crate) fn decode_bytes(&self, source: &mut BitReader, bytes: &mut [u8]) -> usize {
        let mut done = 0;
        while done < bytes.len() && !source.overran() {
            done = self.look_up(source, bytes, done);
            match u8::try_from(self.tree.read_symbol(source)) {
                Ok(byte) => bytes[done] = byte,
                Err(_) => break,
            }
            done += 1;
        }
        done
    }

    /// Decodes by table from `bytes[done]` on, up to a code that the table lacks. Leaves room for one more byte.
    #[inline(always)]
    fn look_up(&self, source: &mut BitReader, bytes: &mut [u8], mut done: usize) -> usize {
        let mut reader = *source;
        while let Some(round) = bytes[done..].first_chunk_mut::<ROUND_MARGIN>() {
            let mut ahead = reader.peek();
            let (mut written, mut entry) = (0, 0);
            for _ in 0..LOOKUPS {
                entry = self.table[(ahead >> (64 - TABLE_BITS)) as usize];
                round[written..written + 4].copy_from_slice(&(entry >> 8).to_le_bytes());
                written += (entry >> 6 & 3) as usize;
                ahead <<= entry & 63;
                reader.skip(entry & 63);
            }
            done += written;
            // An empty entry consumes nothing, so once one is met it is also the last of its round.
            if entry == 0 {
                break;
            }
        }
        *source = reader;
        done
    }
}

/// Fills `rows`, the part of the table whose first `depth` bits spell the bytes in `entry` and then lead to `node`.
fn fill(tree: &Tree, node: usize, depth: u32, entry: Entry, rows: &mut [Entry]) {
    let count = entry >> 6 & 3;
    match tree.nodes[node] {
        Node::Leaf(byte) if byte != PSEUDO_EOF && (count as usize) < ENTRY_BYTES => {
            let longer = entry & !0xff | u32::from(byte) << (8 + 8 * count) | (count + 1) << 6 | depth;
            fill(tree, tree.root(), depth, longer, rows);
        }
        Node::Inner([left, right]) if rows.len() > 1 && (count as usize) < ENTRY_BYTES => {
            let (zeros, ones) = rows.split_at_mut(rows.len() / 2);
            fill(tree, left, depth + 1, entry, zeros);
            fill(tree, right, depth + 1, entry, ones);
        }
        _ => rows.fill(entry),
    }
}
