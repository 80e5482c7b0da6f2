//! The one walk of the tree, in each direction.
//!
//! The bits of a slice are grouped by tree node, in pre-order. A fork has a bitmap that says, for each symbol that
//! passes through it, which way it goes; a group has the packed places of its symbols. The idea is from Marcin
//! Żukowski's PivCo-Huffman. Both walks keep a fork's right side, which is the deeper one, in the fork's own list,
//! and put the left side on a stack.

use super::code::{Code, ESCAPE_BITS, MAX_LENGTH, NO_RANK, Node};
use super::payload::Payload;
use crate::buffer::{Buffer, CACHE_LINE};
use crate::error::Damage;
use crate::kernels::{Group, Kernel, Left, MARGIN};

/// The symbols in a slice. Its lists then stay in cache, and the fill after each node costs about 0.1%.
pub const SLICE: usize = 32 << 10;

/// The room that decoding needs after its output: each level moves the right side up to a cache line further.
pub const DECODED_MARGIN: usize = MAX_LENGTH * CACHE_LINE + MARGIN;

/// The room in which any slice of `len` symbols can be written: the longest codes, the fill of each node, a margin.
pub const fn coded_room(len: usize) -> usize {
    len * (MAX_LENGTH + ESCAPE_BITS as usize) / 8 + 2 * 257 + MARGIN
}

/// The room for one list.
const fn list_room(len: usize) -> usize {
    len.next_multiple_of(CACHE_LINE) + MARGIN + DECODED_MARGIN
}

/// A code, and the kernel that walks it.
#[derive(Clone, Copy)]
pub struct Walk<'a> {
    pub kernel: &'static Kernel,
    pub code: &'a Code,
}

impl Walk<'_> {
    /// Writes `slice` to `out`, which has [`coded_room`], and gives the number of bytes. If the code is not known to
    /// cover the slice, `check` makes this give `None` at a byte that it lacks.
    pub fn encode(
        self,
        ranks: &[u8; 256],
        check: bool,
        slice: &[u8],
        out: &mut [u8],
        stack: &mut Buffer,
    ) -> Option<usize> {
        let room = list_room(slice.len());
        let (list, stack) = stack.room(room * (MAX_LENGTH + 1)).split_at_mut(room);
        self.kernel.map(ranks, slice, list);
        let lacking = check && memchr::memchr(NO_RANK, &list[..slice.len()]).is_some();
        (!lacking).then(|| self.encode_node(self.code.root(), list, slice.len(), out, stack))
    }

    /// Top down: splits the `len` ranks in `list` between the children.
    fn encode_node(self, mut node: usize, list: &mut [u8], mut len: usize, out: &mut [u8], stack: &mut [u8]) -> usize {
        let mut written = 0;
        while len > 0 {
            let (left, pivot) = match self.code.nodes[node] {
                Node::Fork { left, pivot } => (usize::from(left), pivot),
                Node::Group(group) => return written + self.encode_group(group, list, len, &mut out[written..]),
            };
            let has_list = self.leaf(left).is_none();
            let rights = self.kernel.partition(list, len, pivot, &mut out[written..], has_list.then_some(stack));
            written += len.div_ceil(8);
            if has_list {
                let (left_list, stack) = stack.split_at_mut(list_room(len - rights));
                written += self.encode_node(left, left_list, len - rights, &mut out[written..], stack);
            }
            (node, len) = (left + 1, rights);
        }
        written
    }

    fn encode_group(self, group: Group, list: &mut [u8], len: usize, out: &mut [u8]) -> usize {
        match self.code.symbols.first_chunk() {
            Some(symbols) if group.bits == ESCAPE_BITS => self.kernel.map(symbols, &list[..len], out),
            _ => self.kernel.pack(list, len, group, out),
        }
        (len * group.bits as usize).div_ceil(8)
    }

    /// Reads a slice of `len` symbols into `out`, which has [`DECODED_MARGIN`] after them.
    pub fn decode(self, payload: &mut Payload, len: usize, out: &mut [u8], stack: &mut Buffer) -> Result<(), Damage> {
        self.decode_node(self.code.root(), payload, len, out, stack.room(list_room(len) * MAX_LENGTH))
    }

    /// Bottom up: merges the children's lists. Their lengths are the bitmap's counts, so none is stored.
    fn decode_node(
        self,
        node: usize,
        payload: &mut Payload,
        len: usize,
        out: &mut [u8],
        stack: &mut [u8],
    ) -> Result<(), Damage> {
        if len == 0 {
            return Ok(());
        }
        let left = match self.code.nodes[node] {
            Node::Fork { left, .. } => usize::from(left),
            Node::Group(group) => return self.decode_group(group, payload, len, out),
        };
        let bitmap = self.kernel.bitmap(payload.take_bits(len)?, len);
        let lefts = len - bitmap.ones();
        let (side, stack) = match self.leaf(left) {
            Some(symbol) => (Left::Leaf(symbol), stack),
            None => {
                let (list, stack) = stack.split_at_mut(list_room(lefts));
                self.decode_node(left, payload, lefts, list, stack)?;
                (Left::List(list), stack)
            }
        };
        let right_at = lefts.next_multiple_of(CACHE_LINE);
        self.decode_node(left + 1, payload, bitmap.ones(), &mut out[right_at..], stack)?;
        self.kernel.merge(&bitmap, side, out, right_at);
        Ok(())
    }

    fn decode_group(self, group: Group, payload: &mut Payload, len: usize, out: &mut [u8]) -> Result<(), Damage> {
        let packed = payload.take_bits(len * group.bits as usize)?;
        match self.code.symbols[group.first.into()..].first_chunk() {
            Some(symbols) if group.bits < ESCAPE_BITS => self.kernel.unpack(packed, len, group.bits, symbols, out),
            _ => out[..len].copy_from_slice(&packed[..len]),
        }
        Ok(())
    }

    /// The symbol of `node`, if it is a lone leaf.
    fn leaf(self, node: usize) -> Option<u8> {
        match self.code.nodes[node] {
            Node::Group(Group { first, bits: 0 }) => Some(self.code.symbols[usize::from(first)]),
            _ => None,
        }
    }
}
