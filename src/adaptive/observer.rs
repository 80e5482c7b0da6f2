//! Watching a coder at work.

use super::Tree;

/// Something that a coder did. Nodes are named by their order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// A symbol's bits were written or read: a path, and for a new symbol its fixed code. The update follows.
    Coded { symbol: u8, path_bits: u32, fixed_bits: u32 },
    /// NYT got two children: the new NYT, and the leaf at this order.
    Split { leaf: usize },
    /// The subtrees at two orders changed places.
    Exchange { node: usize, with: usize },
    /// A subtree slid up the order, and those that it passed moved down one place each.
    Slide { from: usize, to: usize },
}

/// Hears of each step, and sees the tree right after it.
pub trait Observer {
    /// Called once for each step.
    fn step(&mut self, step: Step, tree: &Tree);
}

/// Nobody listens, and the calls compile to nothing.
impl Observer for () {
    #[inline(always)]
    fn step(&mut self, _: Step, _: &Tree) {}
}
