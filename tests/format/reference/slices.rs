//! The rest of method 1: "The table of code lengths", "The tree of a table" and "Slices".

use super::bits::{Source, unzigzag};
use super::{Part, Result, Rule, Used, must, note_if};

const LONGEST: usize = 24;
const SLICE: usize = 32_768;

#[derive(Clone)]
pub enum Node {
    Fork(Box<[Node; 2]>),
    Group(Group),
}

#[derive(Clone)]
pub struct Group {
    depth: usize,
    bits: usize,
    values: Vec<u8>,
    escape: bool,
}

/// Reads a table and returns the root of its tree.
pub fn read_code(source: &mut Source, used: &mut Used) -> Result<Node> {
    let escape = source.high_first(5)?;
    must(escape <= LONGEST, Rule::EscapeLength)?;
    let k = source.high_first(2)?;
    used.insert(Part::RiceParameter(k));
    let lengths = runs(source, k)?;
    source.high_first_fill()?;
    let root = tree(groups(&lengths, escape)?)?;
    note_if(used, matches!(root, Node::Group(_)), Part::RootGroup);
    Ok(root)
}

/// The code length of each byte value.
fn runs(source: &mut Source, k: usize) -> Result<Vec<Option<usize>>> {
    let mut lengths = Vec::new();
    let mut previous = 8;
    for number in 0.. {
        let height = zeros(source)?;
        must(height <= 8, Rule::RunsCover256)?;
        let run = (1 << height) + source.high_first(height)? - usize::from(number == 0);
        must(lengths.len() + run <= 256, Rule::RunsCover256)?;
        for _ in 0..run {
            if number % 2 == 0 {
                lengths.push(None);
            } else {
                previous += unzigzag(((zeros(source)? << k) + source.high_first(k)?) as u64);
                must((1..=LONGEST as i64).contains(&previous), Rule::CodeLength)?;
                lengths.push(Some(previous as usize));
            }
        }
        if lengths.len() == 256 {
            break;
        }
    }
    Ok(lengths)
}

/// Counts zeros, and reads the one that ends them.
fn zeros(source: &mut Source) -> Result<usize> {
    let mut count = 0;
    while source.high_first(1)? == 0 {
        count += 1;
    }
    Ok(count)
}

/// Steps 1 and 2 of making the tree.
fn groups(lengths: &[Option<usize>], escape: usize) -> Result<Vec<Group>> {
    let mut groups = Vec::new();
    for length in 1..=LONGEST {
        let mut values: Vec<u8> = (0..=255).filter(|&value| lengths[usize::from(value)] == Some(length)).collect();
        while !values.is_empty() {
            let bits = values.len().ilog2() as usize;
            must(bits <= length, Rule::GroupDepth)?;
            groups.push(Group {
                depth: length - bits,
                bits,
                values: values.drain(..1 << bits).collect(),
                escape: false,
            });
        }
    }
    if escape > 0 {
        must(lengths.contains(&None), Rule::EscapeNeeded)?;
        groups.push(Group { depth: escape, bits: 8, values: (0..=255).collect(), escape: true });
    }
    Ok(groups)
}

/// Steps 3 and 4.
fn tree(mut groups: Vec<Group>) -> Result<Node> {
    groups.sort_by_key(|group| group.bits);
    let mut list: Vec<Node> = Vec::new();
    for depth in (0..=LONGEST).rev() {
        must(list.len().is_multiple_of(2), Rule::EvenList)?;
        let forks = list.chunks(2).map(|pair| Node::Fork(Box::new([pair[0].clone(), pair[1].clone()])));
        list = groups.iter().filter(|group| group.depth == depth).cloned().map(Node::Group).chain(forks).collect();
    }
    must(list.len() == 1, Rule::OneRoot)?;
    Ok(list.remove(0))
}

impl Node {
    /// Decodes the slices of a plane of `n` bytes.
    pub fn decode(&self, source: &mut Source, n: usize, used: &mut Used) -> Result<Vec<u8>> {
        note_if(used, n > SLICE, Part::SeveralSlices);
        let mut plane = Vec::new();
        while plane.len() < n {
            plane.extend(self.bytes(source, SLICE.min(n - plane.len()), used)?);
        }
        Ok(plane)
    }

    /// The `n` bytes of a slice that pass through this node.
    fn bytes(&self, source: &mut Source, n: usize, used: &mut Used) -> Result<Vec<u8>> {
        if n == 0 {
            return Ok(Vec::new());
        }
        match self {
            Self::Group(group) => {
                note_if(used, group.escape, Part::Escape);
                note_if(used, !group.escape && group.depth + group.bits == LONGEST, Part::LongestCode);
                Ok(numbers(source, n, group.bits)?.into_iter().map(|place| group.values[place]).collect())
            }
            Self::Fork(children) => {
                let sides = numbers(source, n, 1)?;
                let ones: usize = sides.iter().sum();
                let left = children[0].bytes(source, n - ones, used)?;
                let right = children[1].bytes(source, ones, used)?;
                let mut queues = [left.into_iter(), right.into_iter()];
                Ok(sides.into_iter().filter_map(|side| queues[side].next()).collect())
            }
        }
    }
}

/// Reads `n` numbers of `bits` low-first bits each, then fill.
fn numbers(source: &mut Source, n: usize, bits: usize) -> Result<Vec<usize>> {
    let numbers = (0..n).map(|_| source.low_first(bits)).collect::<Result<_>>()?;
    source.low_first_fill()?;
    Ok(numbers)
}
