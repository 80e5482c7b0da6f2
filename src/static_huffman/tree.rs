//! The Huffman tree, built with a binary heap.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Histogram, SYMBOLS};
use crate::bits::{BitReader, Bits};

/// A node of a [`Tree`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Node {
    /// A leaf, with its symbol.
    Leaf(u16),
    /// An inner node, with the indices of its left child (bit 0) and its right child (bit 1).
    Inner([usize; 2]),
}

/// A prefix code of any depth.
#[derive(Clone, Debug)]
pub struct Tree {
    /// Children come before their parent, so the root is last. Never empty, and no symbol has two leaves.
    pub(crate) nodes: Vec<Node>,
}

impl Tree {
    /// The optimal tree for the counted bytes and one pseudo-EOF.
    pub fn with_pseudo_eof(histogram: &Histogram) -> Self {
        let mut weights = [1; SYMBOLS];
        weights[..256].copy_from_slice(&histogram.counts);
        Self::build(&weights)
    }

    /// The optimal tree for `weights`, which is indexed by symbol and has at least one weight above zero. The other
    /// symbols get no leaf.
    pub(crate) fn build(weights: &[u64]) -> Self {
        Self::of_leaves((0..).zip(weights.iter().map(|&weight| weight.into())).filter(|&(_, weight)| weight > 0))
    }

    /// Huffman's algorithm: merge the two lightest trees until one is left. `leaves` gives at least one symbol and its
    /// weight.
    ///
    /// `nodes` lists the leaves as given and then the merges in the order in which they were made. Of two equal
    /// weights the earlier in that list leaves the heap first, and the first to leave goes left.
    pub(crate) fn of_leaves(leaves: impl Iterator<Item = (u16, u128)>) -> Self {
        let mut nodes = Vec::new();
        let mut heap = BinaryHeap::new();
        for (symbol, weight) in leaves {
            heap.push(Reverse((weight, nodes.len())));
            nodes.push(Node::Leaf(symbol));
        }
        while let (Some(Reverse(left)), Some(Reverse(right))) = (heap.pop(), heap.pop()) {
            heap.push(Reverse((left.0 + right.0, nodes.len())));
            nodes.push(Node::Inner([left.1, right.1]));
        }
        Self { nodes }
    }

    /// The index of the root.
    pub(crate) fn root(&self) -> usize {
        self.nodes.len() - 1
    }

    /// Each leaf's symbol and code, from left to right.
    pub(crate) fn codes(&self) -> Vec<(u16, Bits)> {
        let mut codes = Vec::new();
        let mut pending = vec![(self.root(), Bits::new())];
        while let Some((index, code)) = pending.pop() {
            match self.nodes[index] {
                Node::Leaf(symbol) => codes.push((symbol, code)),
                Node::Inner([left, right]) => {
                    for (child, bit) in [(right, true), (left, false)] {
                        let mut longer = code.clone();
                        longer.push(bit);
                        pending.push((child, longer));
                    }
                }
            }
        }
        codes
    }

    /// The bits that the counted bytes take in this code.
    pub(crate) fn cost(&self, histogram: &Histogram) -> u128 {
        let count = |symbol: u16| histogram.counts.get(usize::from(symbol)).copied().unwrap_or(0);
        self.codes().iter().map(|(symbol, code)| u128::from(count(*symbol)) * code.len() as u128).sum()
    }

    /// Reads one code by walking down from the root, a bit at a time.
    #[cfg(any(test, feature = "cli"))]
    pub(crate) fn read_symbol(&self, reader: &mut BitReader) -> u16 {
        self.read_from(self.root(), reader)
    }

    /// Reads the rest of a code whose first bits have led to the node at `index`.
    pub(super) fn read_from(&self, mut index: usize, reader: &mut BitReader) -> u16 {
        loop {
            match self.nodes[index] {
                Node::Leaf(symbol) => return symbol,
                Node::Inner(children) => index = children[reader.take(1) as usize],
            }
        }
    }
}
