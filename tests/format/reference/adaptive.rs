//! "Methods 3 and 4: fgk and vitter".
//!
//! The order grows at its front, so places are numbered from its end: the root's is 0, and "up the order" is down by 1.

use super::bits::Source;
use super::{Result, Rule, must};

const ROOT: usize = 0;

#[derive(Clone, Copy)]
enum Kind {
    Nyt,
    Leaf(u8),
    /// The places of the left and the right child.
    Inner([usize; 2]),
}

#[derive(Clone, Copy)]
struct Node {
    kind: Kind,
    weight: u32,
}

pub struct Tree {
    /// The node in each place.
    nodes: Vec<Node>,
    /// For each place, the place of its parent.
    parents: Vec<usize>,
    /// For each byte, the place of its leaf.
    leaves: [Option<usize>; 256],
    /// Counts the leaf in a place, given whether it is new.
    rule: fn(&mut Self, usize, bool),
}

impl Tree {
    pub fn fgk() -> Self {
        Self::new(Self::count_fgk)
    }

    pub fn vitter() -> Self {
        Self::new(Self::count_vitter)
    }

    fn new(rule: fn(&mut Self, usize, bool)) -> Self {
        Self { nodes: vec![Node { kind: Kind::Nyt, weight: 0 }], parents: vec![ROOT], leaves: [None; 256], rule }
    }

    /// Decodes the payload of a data chunk.
    pub fn decode(&mut self, source: &mut Source, uncoded: usize) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        for _ in 0..uncoded {
            let byte = self.byte(source, ROOT)?;
            self.count(byte);
            bytes.push(byte);
        }
        source.high_first_fill()?;
        Ok(bytes)
    }

    fn byte(&self, source: &mut Source, place: usize) -> Result<u8> {
        match self.nodes[place].kind {
            Kind::Inner(children) => {
                let side = source.high_first(1)?;
                self.byte(source, children[side])
            }
            Kind::Leaf(byte) => Ok(byte),
            Kind::Nyt => {
                let byte = source.high_first(8)?;
                must(self.leaves[byte].is_none(), Rule::NewByteIsNew)?;
                Ok(byte as u8)
            }
        }
    }

    /// Updates the tree after a byte, coded or stored.
    pub fn count(&mut self, byte: u8) {
        let old = self.leaves[usize::from(byte)];
        let leaf = old.unwrap_or_else(|| self.split_nyt(byte));
        (self.rule)(self, leaf, old.is_none());
    }

    /// NYT is always at the very front of the order.
    fn nyt(&self) -> usize {
        self.nodes.len() - 1
    }

    fn split_nyt(&mut self, byte: u8) -> usize {
        let parent = self.nyt();
        let (left, right) = (parent + 2, parent + 1);
        self.nodes[parent].kind = Kind::Inner([left, right]);
        self.nodes.extend([Kind::Leaf(byte), Kind::Nyt].map(|kind| Node { kind, weight: 0 }));
        self.parents.extend([parent, parent]);
        self.leaves[usize::from(byte)] = Some(right);
        right
    }

    fn exchange(&mut self, a: usize, b: usize) {
        self.nodes.swap(a, b);
        for place in [a, b] {
            match self.nodes[place].kind {
                Kind::Inner(children) => children.into_iter().for_each(|child| self.parents[child] = place),
                Kind::Leaf(byte) => self.leaves[usize::from(byte)] = Some(place),
                Kind::Nyt => unreachable!("neither rule moves NYT"),
            }
        }
    }

    fn is_leaf(&self, place: usize) -> bool {
        !matches!(self.nodes[place].kind, Kind::Inner(_))
    }

    /// Goes up the order from `place` while the next place passes `test`, and returns the last place reached.
    fn go_up(mut place: usize, test: impl Fn(usize) -> bool) -> usize {
        while place != ROOT && test(place - 1) {
            place -= 1;
        }
        place
    }

    fn count_fgk(&mut self, leaf: usize, new: bool) {
        let mut place = leaf;
        if new {
            self.nodes[leaf].weight = 1;
            place = self.parents[leaf];
        }
        while place != ROOT {
            let mut found = Self::go_up(place, |next| self.nodes[next].weight == self.nodes[place].weight);
            if found == self.parents[place] {
                found += 1;
            }
            self.exchange(place, found);
            self.nodes[found].weight += 1;
            place = self.parents[found];
        }
        self.nodes[ROOT].weight += 1;
    }

    /// Returns the place of the node to go on to.
    fn slide_and_increment(&mut self, start: usize) -> usize {
        let (leaf, weight, former_parent) = (self.is_leaf(start), self.nodes[start].weight, self.parents[start]);
        let passed_weight = if leaf { weight } else { weight + 1 };
        let end = Self::go_up(start, |next| self.is_leaf(next) != leaf && self.nodes[next].weight == passed_weight);
        for place in (end..start).rev() {
            self.exchange(place + 1, place);
        }
        self.nodes[end].weight += 1;
        if leaf { self.parents[end] } else { former_parent }
    }

    fn count_vitter(&mut self, mut leaf: usize, new: bool) {
        if !new {
            let last =
                Self::go_up(leaf, |next| self.is_leaf(next) && self.nodes[next].weight == self.nodes[leaf].weight);
            self.exchange(leaf, last);
            leaf = last;
        }
        let beside_nyt = self.parents[leaf] == self.parents[self.nyt()];
        let mut place = if beside_nyt { self.parents[leaf] } else { leaf };
        while place != ROOT {
            place = self.slide_and_increment(place);
        }
        self.nodes[ROOT].weight += 1;
        if beside_nyt {
            self.slide_and_increment(leaf);
        }
    }
}
