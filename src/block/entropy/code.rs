//! The tree that a table of code lengths stands for.
//!
//! The symbols of each length are cut into groups of 2^d, largest first. A group is a complete subtree, so its
//! symbols need d plain bits each and no forks. At each depth the groups stand on the left, smallest first.

use crate::error::Damage;
use crate::kernels::Group;

/// The longest code.
pub const MAX_LENGTH: usize = 24;

/// The escape is a group of this many bits: the byte itself.
pub const ESCAPE_BITS: u32 = 8;

/// The last rank, which is free in any code that cannot send every byte.
pub const NO_RANK: u8 = 255;

/// The length of each byte's code, or 0. Bytes without a code can be sent through the escape, if its length is not 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lengths {
    pub bytes: [u8; 256],
    pub escape: u8,
}

#[derive(Clone, Copy, Debug)]
pub enum Node {
    /// Ranks from `pivot` on go right, to the node after `left`. Only a left child is ever a lone leaf, as a depth
    /// has at most one and it comes first.
    Fork { left: u16, pivot: u8 },
    /// A group of 0 bits is a leaf, and one of [`ESCAPE_BITS`] holds plain bytes.
    Group(Group),
}

/// A complete prefix code. Its leaves, numbered from left to right, are the *ranks*.
#[derive(Clone)]
pub struct Code {
    pub lengths: Lengths,
    /// The root is last.
    pub nodes: Vec<Node>,
    /// The symbol of each rank, and room to read a table of 128 from any of them.
    pub symbols: [u8; 256 + 128],
}

impl Code {
    /// `lengths` are at most [`MAX_LENGTH`].
    pub fn new(lengths: Lengths) -> Result<Self, Damage> {
        let (sorted, starts) = by_length(&lengths.bytes);
        let count = |length: usize| starts.get(length + 1).map_or(0, |end| end - starts[length]);
        // Bit d of a depth's entry says that a group of d bits hangs there.
        let mut groups = [0u32; MAX_LENGTH + 1];
        for length in 1..=MAX_LENGTH {
            for bits in ones(count(length) as u32) {
                groups[length.checked_sub(bits as usize).ok_or(Damage::CodeLengths)?] |= 1 << bits;
            }
        }
        if lengths.escape > 0 {
            if count(0) == 0 {
                return Err(Damage::CodeLengths);
            }
            groups[usize::from(lengths.escape)] |= 1 << ESCAPE_BITS;
        }

        let mut symbols = [0; 256 + 128];
        let mut nodes = Vec::with_capacity(64);
        let mut firsts: Vec<u8> = Vec::with_capacity(64);
        let mut rank = 256 - if lengths.escape > 0 { 0 } else { count(0) };
        let mut below = 0..0;
        // Bottom up, which is also from the highest rank down.
        for depth in (0..=groups.iter().rposition(|&sizes| sizes > 0).unwrap_or(0)).rev() {
            let members = |bits: u32| match depth + bits as usize {
                _ if bits == ESCAPE_BITS && count(0) > 0 => &sorted[..count(0)],
                length => &sorted[starts[length] + (count(length) >> (bits + 1) << (bits + 1))..][..1 << bits],
            };
            rank -= ones(groups[depth]).map(|bits| members(bits).len()).sum::<usize>();
            let (level, mut first) = (nodes.len(), rank);
            for bits in ones(groups[depth]) {
                symbols[first..][..members(bits).len()].copy_from_slice(members(bits));
                nodes.push(Node::Group(Group { first: first as u8, bits }));
                firsts.push(first as u8);
                first += members(bits).len();
            }
            if below.len() % 2 == 1 {
                return Err(Damage::CodeLengths);
            }
            for left in below.step_by(2) {
                nodes.push(Node::Fork { left: left as u16, pivot: firsts[left + 1] });
                firsts.push(firsts[left]);
            }
            below = level..nodes.len();
        }
        if below.len() == 1 { Ok(Self { lengths, nodes, symbols }) } else { Err(Damage::CodeLengths) }
    }

    pub fn root(&self) -> usize {
        self.nodes.len() - 1
    }

    /// The rank of each byte, or [`NO_RANK`] for one that cannot be sent.
    pub fn ranks(&self) -> [u8; 256] {
        let sendable = self.lengths.bytes.iter().filter(|&&length| length > 0 || self.lengths.escape > 0).count();
        let mut ranks = [NO_RANK; 256];
        self.symbols[..sendable].iter().zip(0..=255).for_each(|(&symbol, rank)| ranks[usize::from(symbol)] = rank);
        ranks
    }
}

/// The positions of the ones in `mask`, lowest first.
pub fn ones(mut mask: u32) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let lowest = (mask > 0).then(|| mask.trailing_zeros());
        mask &= mask.wrapping_sub(1);
        lowest
    })
}

/// The bytes sorted by length and then by value, and where each length starts among them.
fn by_length(lengths: &[u8; 256]) -> ([u8; 256], [usize; MAX_LENGTH + 2]) {
    // Four quarters with counters of their own, since neighbours tend to have the same length.
    let quarters = lengths.as_chunks::<64>().0;
    let mut places = [[0u16; 4]; 32];
    for index in 0..64 {
        for (quarter, lengths) in quarters.iter().enumerate() {
            places[usize::from(lengths[index] % 32)][quarter] += 1;
        }
    }
    let (mut starts, mut next) = ([0; MAX_LENGTH + 2], 0);
    for (start, places) in starts.iter_mut().zip(&mut places) {
        *start = next.into();
        places.iter_mut().for_each(|place| next += std::mem::replace(place, next));
    }
    let mut sorted = [0; 256];
    for index in 0..64 {
        for (quarter, lengths) in quarters.iter().enumerate() {
            let place = &mut places[usize::from(lengths[index] % 32)][quarter];
            sorted[usize::from(*place % 256)] = (64 * quarter + index) as u8;
            *place += 1;
        }
    }
    (sorted, starts)
}
