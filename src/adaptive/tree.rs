//! The node array that all update rules share.

use crate::bits::Bits;

/// The root's order. Below it is room for 256 leaves, NYT and their parents.
pub const ROOT: usize = 512;

/// A power of two above the root, so that masking an order takes the place of a bounds check.
const SLOTS: usize = 1024;

/// There are so many places above the root whose weight means nothing, and that never have to move.
pub const IDLE_PLACES: usize = 14;

pub const fn idle_place(index: usize) -> usize {
    ROOT + 2 + index
}

/// In `content`, this plus a symbol is that symbol's leaf. Anything less is the order of a left child.
const LEAF: u16 = SLOTS as u16;

/// NYT is kept as the leaf of a symbol after the last.
const NYT: u16 = 256;

/// What is found at some order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Node {
    /// The leaf of weight 0 that stands for all symbols not yet transmitted.
    Nyt,
    /// A symbol's leaf.
    Leaf(u8),
    /// An inner node, with the order of its left child. The right child is next in order.
    Inner(usize),
}

/// A tree whose nodes are stored by their order: bottom up, and left to right.
///
/// Weights never decrease along the order and siblings are neighbours in it, which is Gallager's sibling property.
/// A left child has an even order, so the lowest bit of an order is the bit that leads to it. A place keeps its
/// parent for ever; subtrees move between places.
#[derive(Clone)]
pub struct Tree {
    /// A node's *key* is twice its weight, plus one for an inner node: what Vitter's invariant sorts by. Kept here is
    /// the key that it will have when its credit is spent. A weight counts symbols, so 60 bits last for centuries.
    /// Above the root lies the largest key, at which every search stops.
    ceilings: [i64; SLOTS],
    /// How much weight a node is known to be able to gain where it is. Gaining is then one step, without a look at
    /// the next in order, whose weight never falls. Below zero, the node has gained more than was known.
    credits: [i64; SLOTS],
    parents: [u16; SLOTS],
    content: [u16; SLOTS],
    /// The order of each symbol's leaf, and last of NYT. For a symbol without a leaf, `SLOTS - 1`.
    leaves: [u16; NYT as usize + 1],
}

/// No node lives here.
pub const NOWHERE: usize = SLOTS - 1;

impl Tree {
    /// A lone NYT node.
    pub(super) fn new() -> Self {
        let (parents, leaves) = ([ROOT as u16; _], [NOWHERE as u16; _]);
        let mut tree = Self { ceilings: [0; _], credits: [0; _], parents, content: [0; _], leaves };
        tree.ceilings[ROOT + 1] = i64::MAX;
        (0..IDLE_PLACES).for_each(|index| tree.credits[idle_place(index)] = i64::MAX);
        tree.place(ROOT, LEAF + NYT, 0);
        tree
    }

    /// The order of the root.
    #[cfg(any(test, feature = "cli"))]
    pub fn root(&self) -> usize {
        ROOT
    }

    /// The order of NYT.
    pub fn nyt(&self) -> usize {
        self.leaves[usize::from(NYT)].into()
    }

    /// The order of the leaf for `symbol`, if it has been transmitted.
    #[inline(always)]
    pub fn leaf(&self, symbol: u8) -> Option<usize> {
        Some(self.place_of(symbol)).filter(|&order| order != NOWHERE)
    }

    /// The order of the leaf for `symbol`, or `NOWHERE`.
    #[inline(always)]
    pub(super) fn place_of(&self, symbol: u8) -> usize {
        self.leaves[usize::from(symbol)].into()
    }

    #[inline(always)]
    pub fn node(&self, order: usize) -> Node {
        match self.content[order % SLOTS] {
            left @ ..LEAF => Node::Inner(left.into()),
            leaf => u8::try_from(leaf - LEAF).map_or(Node::Nyt, Node::Leaf),
        }
    }

    #[inline(always)]
    pub fn weight(&self, order: usize) -> u64 {
        self.key(order) / 2
    }

    /// The parent of any node but the root.
    #[inline(always)]
    pub fn parent(&self, order: usize) -> usize {
        self.parents[order % SLOTS].into()
    }

    /// The bits that lead from the root to a node, however many.
    pub fn path(&self, order: usize) -> Bits {
        let upwards = std::iter::successors(Some(order), |&order| Some(self.parent(order)));
        let mut path: Bits = upwards.take_while(|&order| order != ROOT).map(|order| order % 2 == 1).collect();
        path.reverse();
        path
    }

    /// Twice the weight, plus one for an inner node.
    #[inline(always)]
    pub(super) fn key(&self, order: usize) -> u64 {
        (self.ceilings[order % SLOTS] - 2 * self.credits[order % SLOTS]) as u64
    }

    /// Adds one to a node if it can gain weight where it is, under FGK and Vitter alike: the next in order is heavier,
    /// and is no leaf that an inner node would have to pass.
    #[inline(always)]
    pub(super) fn increment_in_place(&mut self, order: usize) -> bool {
        self.increment(order);
        self.credits[order % SLOTS] >= 0 || self.renew_credit(order)
    }

    /// Gives a node that has overdrawn its credit all that the next in order allows, or else takes its gain back.
    #[cold]
    #[inline(never)]
    fn renew_credit(&mut self, order: usize) -> bool {
        let key = self.key(order) as i64;
        let credit = (self.key(order + 1) as i64 - key) >> 1;
        if credit < 0 {
            self.credits[order % SLOTS] += 1;
        } else {
            (self.ceilings[order % SLOTS], self.credits[order % SLOTS]) = (key + 2 * credit, credit);
        }
        credit >= 0
    }

    #[inline(always)]
    pub(super) fn increment(&mut self, order: usize) {
        self.credits[order % SLOTS] -= 1;
    }

    /// The last of the unbroken run of nodes, from `order` on, whose keys are at most `key`.
    #[inline(always)]
    pub(super) fn last_up_to(&self, mut order: usize, key: u64) -> usize {
        while self.key(order + 1) <= key {
            order += 1;
        }
        order
    }

    /// Makes NYT the parent of a new NYT and of a leaf for `symbol`, all of weight 0, and gives the leaf's order.
    pub(super) fn split_nyt(&mut self, symbol: u8) -> usize {
        let parent = self.nyt();
        // Children take the two places below all others, wherever their parent is.
        let left = ROOT - 2 * (1 + self.leaves[..256].iter().filter(|&&order| usize::from(order) != NOWHERE).count());
        self.place(left, LEAF + NYT, 0);
        self.place(left + 1, LEAF + u16::from(symbol), 0);
        self.place(parent, left as u16, 1);
        left + 1
    }

    /// Lets two subtrees, of which neither holds the other, change places.
    #[inline]
    pub(super) fn exchange(&mut self, a: usize, b: usize) {
        let (content, key) = (self.content[a % SLOTS], self.key(a));
        self.place(a, self.content[b % SLOTS], self.key(b));
        self.place(b, content, key);
    }

    #[inline(always)]
    fn place(&mut self, order: usize, content: u16, key: u64) {
        self.content[order % SLOTS] = content;
        self.set_key(order, key);
        match content.checked_sub(LEAF) {
            Some(symbol) => self.leaves[usize::from(symbol)] = order as u16,
            None => self.parents[usize::from(content)..][..2].fill(order as u16),
        }
    }

    /// Sets a weight outright.
    pub(super) fn set_weight(&mut self, order: usize, weight: u64) {
        self.set_key(order, 2 * weight + self.key(order) % 2);
    }

    #[inline(always)]
    fn set_key(&mut self, order: usize, key: u64) {
        (self.ceilings[order % SLOTS], self.credits[order % SLOTS]) = (key as i64, 0);
    }
}
