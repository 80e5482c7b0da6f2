//! Reading the steps of static coding off the tree and the bits that the real coder made.

use std::ops::Range;

use super::coding::{Coding, StaticCode};
use super::header::{self, Field};
use super::picture::{Kind, Node, Picture};
use super::quality::{self, Quality};
use super::request::Method;
use super::weights::Weight;
use crate::static_huffman::{self, Histogram, PSEUDO_EOF, Tree};

/// The steps of static coding. A tree that was read from a header has no `heap` and no `merges`.
pub struct Steps {
    pub picture: Picture,
    /// The leaves, in the order in which they leave the heap.
    pub heap: Vec<usize>,
    pub merges: Vec<Merge>,
    /// The code table, by symbol.
    pub codes: Vec<Code>,
    /// Only for the plain algorithm, since a pseudo-EOF distorts it.
    pub quality: Option<Quality>,
    pub header: Vec<Field>,
    /// Each symbol of the message and then any pseudo-EOF, with the place of its code in the bit string.
    pub message: Vec<(u16, Range<usize>)>,
}

/// Two trees left the heap and came back as one. Nodes are indices into the picture.
pub struct Merge {
    pub children: [usize; 2],
    pub parent: usize,
    /// The trees in the heap afterwards, in the order in which they leave it.
    pub heap: Vec<usize>,
}

pub struct Code {
    pub symbol: u16,
    /// How often the message has it.
    pub count: u64,
    pub weight: Option<Weight>,
    pub bits: String,
    pub canonical: String,
}

impl Steps {
    pub fn of(coding: &Coding, code: &StaticCode) -> Self {
        let (tree, framed, codes) = (&code.tree, coding.method == Method::Static, codes(coding, code));
        let mut position = coding.model_bits;
        let place = |symbol: u16| {
            let start = position;
            position += codes.iter().find(|code| code.symbol == symbol).map_or(0, |code| code.bits.len());
            (symbol, start..position)
        };
        let symbols = coding.message.iter().map(|&symbol| symbol.into()).chain(framed.then_some(PSEUDO_EOF));
        let message = symbols.map(place).collect();
        let leaves: Option<Vec<_>> = codes.iter().map(|code| Some((code.weight?, code.bits.len()))).collect();
        let quality = leaves.filter(|_| !framed).map(|leaves| Quality::of(&leaves));
        let (heap, merges) = if code.weights.is_some() { merges(tree) } else { Default::default() };
        let header = if framed { header::fields(tree, coding.model_bits) } else { Vec::new() };
        Self { picture: picture(code), heap, merges, codes, quality, header, message }
    }

    /// Whether some merge had a choice, between equal weights, of which trees to take or of which to put left.
    pub fn has_ties(&self) -> bool {
        let weight = |node: usize| self.picture.nodes[node].weight;
        let mut heaps = [&self.heap].into_iter().chain(self.merges.iter().map(|merge| &merge.heap));
        heaps.any(|heap| heap.windows(2).take(2).any(|pair| weight(pair[0]) == weight(pair[1])))
    }
}

fn codes(coding: &Coding, code: &StaticCode) -> Vec<Code> {
    let (histogram, words) = (Histogram::of(&coding.message), code.words());
    let canonical = quality::canonical(&words.iter().map(|(_, bits)| bits.len()).collect::<Vec<_>>());
    let row = |((symbol, bits), canonical): ((u16, String), String)| {
        let count = histogram.counts.get(usize::from(symbol)).copied().unwrap_or(1);
        Code { symbol, count, weight: code.weight(symbol), bits, canonical }
    };
    words.into_iter().zip(canonical).map(row).collect()
}

fn picture(code: &StaticCode) -> Picture {
    let mut nodes: Vec<Node> = Vec::new();
    for &node in &code.tree.nodes {
        let (kind, weight) = match node {
            static_huffman::Node::Leaf(symbol) => (Kind::Leaf(symbol), code.weight(symbol)),
            static_huffman::Node::Inner(children @ [left, right]) => {
                let both = nodes[left].weight.zip(nodes[right].weight);
                (Kind::Inner(children), both.map(|(left, right)| Weight { units: left.units + right.units, ..left }))
            }
        };
        nodes.push(Node { kind, weight, number: weight.map(|_| nodes.len() + 1) });
    }
    Picture { nodes, root: code.tree.root() }
}

/// The first heap and the merges of a tree that lists its leaves and then its merges, as a built one does.
fn merges(tree: &Tree) -> (Vec<usize>, Vec<Merge>) {
    let pairs = tree.nodes.iter().filter_map(|node| match *node {
        static_huffman::Node::Inner(children) => Some(children),
        static_huffman::Node::Leaf(_) => None,
    });
    let leaves = tree.nodes.len().div_ceil(2);
    let leaving: Vec<usize> = pairs.clone().flatten().chain([tree.root()]).collect();
    let heap_after =
        |merges: usize| leaving[2 * merges..].iter().copied().filter(|&node| node < leaves + merges).collect();
    let merge = |(done, children)| Merge { children, parent: leaves + done, heap: heap_after(done + 1) };
    (heap_after(0), pairs.enumerate().map(merge).collect())
}
