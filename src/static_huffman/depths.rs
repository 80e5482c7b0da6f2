//! The shape of an optimal code, for coders that need only its lengths.

/// A leaf is a weight, shifted left by this, and its symbol.
pub const SYMBOL_BITS: u32 = 9;

/// The largest alphabet, which is DEFLATE's.
pub const MAX_LEAVES: usize = 288;

/// Huffman's algorithm on sorted leaves needs no heap: the merged trees come out sorted too (van Leeuwen, 1976).
///
/// There are at least two `leaves`. Those that lie at `DEPTHS` or deeper are not counted.
pub fn leaves_per_depth<const DEPTHS: usize>(leaves: &[u32]) -> [u16; DEPTHS] {
    const NONE: u32 = u32::MAX;
    let mut weights = [NONE; MAX_LEAVES + 1];
    weights.iter_mut().zip(leaves).for_each(|(weight, leaf)| *weight = leaf >> SYMBOL_BITS);
    let mut merged = [NONE; MAX_LEAVES];
    // How many trees had been merged into others when each one was about to be made.
    let mut trees_used = [0; MAX_LEAVES];
    let (mut leaf, mut tree) = (0, 0);
    for next in 0..leaves.len() - 1 {
        trees_used[next] = tree;
        let mut lightest = || {
            let (is_leaf, weight) = (weights[leaf] <= merged[tree], weights[leaf].min(merged[tree]));
            leaf += usize::from(is_leaf);
            tree += usize::from(!is_leaf);
            weight
        };
        merged[next] = lightest() + lightest();
    }
    // The trees of one depth are a run of the queue, and their inner children are the run before it.
    let mut counts = [0; DEPTHS];
    let mut level = leaves.len() - 2..leaves.len() - 1;
    for count in &mut counts[1..] {
        let children = trees_used[level.start]..level.start;
        *count = (2 * level.len() - children.len()) as u16;
        level = children;
    }
    counts
}
