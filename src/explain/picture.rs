//! A tree at one moment, in the one form that every view draws.

use super::alphabet::Alphabet;
use super::weights::Weight;

/// The nodes of a tree, or of the heap's trees while a static one is being built.
#[derive(Clone, Default)]
pub struct Picture {
    pub nodes: Vec<Node>,
    /// The index of the root of the finished tree.
    pub root: usize,
}

/// A tree that was read from a header has neither weights nor numbers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Node {
    pub kind: Kind,
    pub weight: Option<Weight>,
    /// The order number in an adaptive tree. In a static one, nodes are numbered as they are made.
    pub number: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Nyt,
    Leaf(u16),
    /// The indices of the left and the right child.
    Inner([usize; 2]),
}

impl Picture {
    /// The node at which a path of `0`s and `1`s from the root ends.
    pub fn follow(&self, path: &str) -> usize {
        path.bytes().fold(self.root, |index, digit| match self.nodes[index].kind {
            Kind::Inner(children) => children[usize::from(digit == b'1')],
            _ => index,
        })
    }
}

impl Node {
    /// The weight, or nothing if it has none.
    pub fn weight_text(&self) -> String {
        self.weight.map(|weight| weight.to_string()).unwrap_or_default()
    }

    /// What a leaf is called in a box of its own.
    pub fn label(&self, alphabet: &Alphabet) -> Option<String> {
        if let Kind::Leaf(symbol) = self.kind { Some(alphabet.label(symbol)) } else { self.name(alphabet) }
    }

    /// What a leaf is called in running text.
    pub fn name(&self, alphabet: &Alphabet) -> Option<String> {
        match self.kind {
            Kind::Nyt => Some("NYT".to_owned()),
            Kind::Leaf(symbol) => Some(alphabet.name(symbol)),
            Kind::Inner(_) => None,
        }
    }
}
