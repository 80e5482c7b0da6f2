//! Optimal prefix codes with a limit on their length.

use crate::static_huffman::depths::{MAX_LEAVES, SYMBOL_BITS, leaves_per_depth};

pub const MAX_CODE_LEN: usize = 15;

/// How many codes there are of each length.
type Shape = [u16; MAX_CODE_LEN + 1];

/// Sets the `lengths` that take the fewest bits for `counts`, which add up to less than 2²³. None is above `limit`.
/// At least two symbols get a code, since some inflaters take no code that is incomplete.
pub fn set_lengths(counts: &[u32], limit: usize, lengths: &mut [u8]) {
    let (mut leaves, mut len) = ([0; MAX_LEAVES], 0);
    let mut missing = 2usize.saturating_sub(counts.iter().filter(|&&count| count > 0).count());
    for (symbol, &count) in (0..).zip(counts) {
        leaves[len] = count << SYMBOL_BITS | symbol;
        let fills_up = missing > 0 && count == 0;
        missing -= usize::from(fills_up);
        len += usize::from(count > 0 || fills_up);
    }
    let leaves = &mut leaves[..len];
    leaves.sort_unstable();

    let mut shape: Shape = leaves_per_depth(leaves);
    if usize::from(shape[..=limit].iter().sum::<u16>()) < len {
        shape = package_merge(leaves, limit);
    }
    lengths.fill(0);
    let mut heaviest_first = leaves.iter().rev().map(|leaf| leaf % (1 << SYMBOL_BITS));
    for (length, count) in (0..).zip(shape) {
        heaviest_first.by_ref().take(count.into()).for_each(|symbol| lengths[symbol as usize] = length);
    }
}

/// The algorithm of Larmore and Hirschberg (1990). Each depth has a sorted list of the leaves and of *packages*, which are the
/// pairs of the next deeper list. The first 2n - 2 items at depth 1 are taken, with all that is packed in them, and a
/// leaf's length is the number of depths at which it is taken.
fn package_merge(leaves: &[u32], limit: usize) -> Shape {
    const NONE: u32 = u32::MAX;
    let mut weights = [NONE; MAX_LEAVES + 1];
    weights.iter_mut().zip(leaves).for_each(|(weight, leaf)| *weight = leaf >> SYMBOL_BITS);
    // By depth, how many leaves there are among so many first items.
    let mut leaves_before = [[0u16; 2 * MAX_LEAVES]; MAX_CODE_LEN + 1];
    let (mut packages, mut package_count) = ([NONE; MAX_LEAVES + 1], 0);
    for depth in (1..=limit).rev() {
        let (mut items, len) = ([0; 2 * MAX_LEAVES], leaves.len() + package_count);
        let mut leaf = 0;
        for index in 0..len {
            let (of_leaf, of_package) = (weights[leaf], packages[index - leaf]);
            items[index] = of_leaf.min(of_package);
            leaf += usize::from(of_leaf <= of_package);
            leaves_before[depth][index + 1] = leaf as u16;
        }
        package_count = len / 2;
        packages.iter_mut().zip(items[..len].as_chunks().0).for_each(|(package, [a, b])| *package = a + b);
    }
    let (mut shape, mut taken) = (Shape::default(), 2 * leaves.len() - 2);
    for depth in 1..=limit {
        let this_deep = leaves_before[depth][taken];
        shape[depth] = this_deep;
        shape[depth - 1] = shape[depth - 1].saturating_sub(this_deep);
        taken = 2 * (taken - usize::from(this_deep));
    }
    shape
}

/// Sets the canonical `codes` for `lengths`, each with its first bit lowest.
pub fn set_codes(lengths: &[u8], codes: &mut [u16]) {
    let mut shape = Shape::default();
    lengths.iter().for_each(|&length| shape[usize::from(length)] += 1);
    let mut next = [0u32; MAX_CODE_LEN + 1];
    (2..=MAX_CODE_LEN).for_each(|length| next[length] = (next[length - 1] + u32::from(shape[length - 1])) << 1);
    for (code, &length) in codes.iter_mut().zip(lengths) {
        let next = &mut next[usize::from(length)];
        *code = (u64::from(next.reverse_bits()) >> (32 - length)) as u16;
        *next += 1;
    }
}

/// The bits that the codes of `counts` take.
pub fn cost(counts: &[u32], lengths: &[u8]) -> usize {
    counts.iter().zip(lengths).map(|(count, &length)| count * u32::from(length)).sum::<u32>() as usize
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The least cost of the heaviest-first `weights`, with so many `free` nodes at this depth and `deeper` ones to go.
    fn least_cost(weights: &[u32], free: usize, deeper: usize) -> Option<usize> {
        let here = weights.iter().sum::<u32>() as usize;
        if weights.len() <= free {
            return Some(here);
        }
        let deeper = deeper.checked_sub(1)?;
        (0..free)
            .filter_map(|leaves| least_cost(&weights[leaves..], 2 * (free - leaves), deeper))
            .min()
            .map(|rest| here + rest)
    }

    #[test]
    fn lengths_are_complete_and_as_good_as_any_within_the_limit() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let (len, limit) = (random.usize(2..14), random.usize(4..8));
            let mut counts: Vec<u32> = (0..len).map(|_| 1 + (random.u32(..1 << 14) >> random.u8(..14))).collect();
            let mut lengths = vec![0; len];
            set_lengths(&counts, limit, &mut lengths);
            assert_eq!(lengths.iter().map(|&length| 1 << (limit - usize::from(length))).sum::<u32>(), 1 << limit);
            let found = cost(&counts, &lengths);
            counts.sort_by(|a, b| b.cmp(a));
            assert_eq!(Some(found), least_cost(&counts, 2, limit - 1), "{counts:?}");
        }
    }

    #[test]
    fn a_lone_symbol_and_none_still_get_a_complete_code() {
        for (counts, expected) in [([0, 0, 7], [1, 0, 1]), ([0; 3], [1, 1, 0])] {
            let mut lengths = [9; 3];
            set_lengths(&counts, 7, &mut lengths);
            assert_eq!(lengths, expected);
        }
    }

    #[test]
    fn codes_are_those_of_the_example_in_the_rfc() {
        let (lengths, mut codes) = ([3, 3, 3, 3, 3, 2, 4, 4], [0; 8]);
        set_codes(&lengths, &mut codes);
        assert_eq!(codes, [0b010, 0b110, 0b001, 0b101, 0b011, 0b00, 0b0111, 0b1111]);
    }
}
