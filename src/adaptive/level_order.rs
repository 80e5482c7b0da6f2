//! The level-order rule: count the symbol, then exchange nodes until the tree is sorted level by level.
//!
//! Here the node array only gives each node a place. The order that the rule keeps is [`Tree::breadth_first`].

use super::tree::ROOT;
use super::{Node, Observer, Step, Tree};

impl Tree {
    /// All nodes, level by level from the root down, and from right to left within a level.
    pub fn breadth_first(&self) -> Vec<usize> {
        let mut nodes = Vec::with_capacity(ROOT + 1);
        nodes.push(ROOT);
        let mut next = 0;
        while let Some(&node) = nodes.get(next) {
            if let Node::Inner(left) = self.node(node) {
                nodes.extend([left + 1, left]);
            }
            next += 1;
        }
        nodes
    }
}

/// Adds one to `leaf`, and restores the order.
///
/// The loop ends: an exchange either lifts the heavier node to a higher level, which lowers the cost of the code, or
/// moves it right within its level, which keeps the cost and makes the list of weights lexicographically greater.
#[inline(never)]
pub fn count(tree: &mut Tree, leaf: usize, observer: &mut impl Observer) {
    tree.increment(leaf);
    reweigh_above(tree, leaf);
    while let Some((node, with)) = misplaced(tree) {
        tree.exchange(node, with);
        reweigh_above(tree, node);
        reweigh_above(tree, with);
        observer.step(Step::Exchange { node, with }, tree);
    }
}

/// The last node that is heavier than the one before it, and the earliest of the unbroken run of lighter nodes before
/// it. Neither holds the other, since an ancestor is never lighter and a descendant never earlier.
fn misplaced(tree: &Tree) -> Option<(usize, usize)> {
    let nodes = tree.breadth_first();
    let before = nodes.windows(2).rposition(|pair| tree.weight(pair[1]) > tree.weight(pair[0]))?;
    let node = nodes[before + 1];
    let lighter = nodes[..=before].iter().rev().take_while(|&&other| tree.weight(other) < tree.weight(node));
    Some((node, *lighter.last()?))
}

/// Makes each ancestor of `node` as heavy as its two children.
fn reweigh_above(tree: &mut Tree, mut node: usize) {
    while node != ROOT {
        let weight = tree.weight(node) + tree.weight(node ^ 1);
        node = tree.parent(node);
        tree.set_weight(node, weight);
    }
}

#[cfg(test)]
mod tests {
    use crate::adaptive::{Coder, Node, Rule};
    use crate::samples;

    #[test]
    fn every_update_leaves_the_levels_sorted() {
        for seed in 0..20 {
            let alphabet = [2, 3, 7, 26, 256][seed as usize % 5];
            let mut coder = Coder::with_alphabet(Rule::LevelOrder, alphabet);
            let mut counts = [0; 256];
            for symbol in samples::skewed(seed, 400, alphabet) {
                coder.update(symbol, &mut ());
                counts[usize::from(symbol)] += 1;
                let (tree, nodes) = (&coder.tree, coder.tree.breadth_first());
                assert!(nodes.is_sorted_by(|&a, &b| tree.weight(a) >= tree.weight(b)));
                for node in nodes {
                    let expected = match tree.node(node) {
                        Node::Nyt => 0,
                        Node::Leaf(symbol) => counts[usize::from(symbol)],
                        Node::Inner(left) => tree.weight(left) + tree.weight(left + 1),
                    };
                    assert_eq!(tree.weight(node), expected);
                }
            }
        }
    }
}
