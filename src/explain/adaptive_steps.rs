//! Watching an adaptive coder, one symbol at a time.

use std::ops::Range;

use super::alphabet::Alphabet;
use super::coding::{Coding, pack};
use super::picture::{Kind, Node, Picture};
use super::request::Direction;
use super::weights::Weight;
use crate::adaptive::{self, Coder, Observer, Rule, Step, Tree};
use crate::bits::{BitReader, BitWriter};

/// All that happens for one symbol.
#[derive(Default)]
pub struct SymbolSteps {
    pub symbol: u16,
    /// Where the path lies in the bit string.
    pub path: Range<usize>,
    /// Where the fixed code lies. It is empty unless the symbol is new.
    pub fixed: Range<usize>,
    /// The tree that the path leads through.
    pub before: Picture,
    pub changes: Vec<Change>,
    pub after: Picture,
}

impl SymbolSteps {
    pub fn is_new(&self) -> bool {
        !self.fixed.is_empty()
    }
}

/// One change to the shape of the tree.
pub struct Change {
    pub action: Action,
    /// The tree right after it, in which some weights may still wait for their increment.
    pub picture: Picture,
    /// The indices in `picture` of the two nodes that appeared or changed places, or of the one that slid and then
    /// of those that it passed.
    pub marked: Vec<usize>,
}

/// A node that moves has the number of the place that it leaves.
pub enum Action {
    Split { parent: Node, nyt: Node, leaf: Node },
    Exchange { node: Node, with: Node },
    Slide { node: Node, past: Vec<Node> },
}

/// The fixed code of each symbol of an alphabet of characters, or of each byte that the message has.
pub fn fixed_codes(coding: &Coding, rule: Rule) -> Vec<(u16, String)> {
    let fixed = Coder::with_alphabet(rule, coding.alphabet.size()).fixed;
    let listed = |symbol: &u8| matches!(coding.alphabet, Alphabet::Characters(_)) || coding.message.contains(symbol);
    let row = |symbol: u8| {
        let (code, length) = fixed.of(symbol);
        (symbol.into(), format!("{code:0width$b}", width = length as usize))
    };
    (0..=u8::MAX).take(coding.alphabet.size()).filter(listed).map(row).collect()
}

/// The tree before the first symbol.
pub fn first_picture(coding: &Coding, rule: Rule) -> Picture {
    Snapshots::new(coding, rule).take(&Coder::with_alphabet(rule, coding.alphabet.size()).tree)
}

/// Runs the coder again, in the same direction, and yields what it does for each symbol.
pub fn by_symbol(coding: &Coding, rule: Rule) -> impl Iterator<Item = SymbolSteps> {
    let mut coder = Coder::with_alphabet(rule, coding.alphabet.size());
    let (snapshots, bytes, mut position) = (Snapshots::new(coding, rule), pack(&coding.bits), 0);
    coding.message.iter().map(move |&symbol| {
        let mut recorder = Recorder { snapshots, position, steps: SymbolSteps::default() };
        match coding.direction {
            Direction::Encode | Direction::Build => {
                coder.encode_symbol(symbol, &mut BitWriter::default(), &mut recorder)
            }
            Direction::Decode => {
                let decoded = coder.decode_symbol(&mut BitReader::at(&bytes, position), &mut recorder);
                debug_assert_eq!(decoded, Ok(symbol));
            }
        }
        position = recorder.steps.fixed.end;
        SymbolSteps { after: snapshots.take(&coder.tree), ..recorder.steps }
    })
}

/// Takes pictures of a coder's tree. A node's index is its distance from the root in the coder's array.
#[derive(Clone, Copy)]
struct Snapshots {
    rule: Rule,
    /// The number of nodes once every symbol has a leaf, so that no node's number falls below 1.
    root_number: usize,
}

impl Snapshots {
    fn new(coding: &Coding, rule: Rule) -> Self {
        Self { rule, root_number: 2 * coding.alphabet.size() + 1 }
    }

    fn take(self, tree: &Tree) -> Picture {
        let index = |order: usize| tree.root() - order;
        let orders = tree.breadth_first();
        let mut nodes = vec![Node { kind: Kind::Nyt, weight: None, number: None }; orders.len()];
        for (visited, order) in orders.into_iter().enumerate() {
            let kind = match tree.node(order) {
                adaptive::Node::Nyt => Kind::Nyt,
                adaptive::Node::Leaf(symbol) => Kind::Leaf(symbol.into()),
                adaptive::Node::Inner(left) => Kind::Inner([left, left + 1].map(index)),
            };
            let above = if self.rule == Rule::LevelOrder { visited } else { index(order) };
            nodes[index(order)] =
                Node { kind, weight: Some(Weight::count(tree.weight(order))), number: Some(self.root_number - above) };
        }
        Picture { nodes, root: 0 }
    }
}

struct Recorder {
    snapshots: Snapshots,
    /// The number of bits before this symbol's.
    position: usize,
    steps: SymbolSteps,
}

impl Observer for Recorder {
    fn step(&mut self, step: Step, tree: &Tree) {
        let (picture, steps) = (self.snapshots.take(tree), &mut self.steps);
        let index = |order: usize| tree.root() - order;
        let now = |order: usize| picture.nodes[index(order)];
        // An exchange between levels renumbers a level-order tree, so numbers come from the picture before.
        let earlier = steps.changes.last().map_or(&steps.before, |change| &change.picture);
        let moved = |from: usize, to: usize| Node { number: earlier.nodes[index(from)].number, ..now(to) };
        let (action, marked) = match step {
            Step::Coded { symbol, path_bits, fixed_bits } => {
                steps.symbol = symbol.into();
                steps.path = self.position..self.position + path_bits as usize;
                steps.fixed = steps.path.end..steps.path.end + fixed_bits as usize;
                steps.before = picture;
                return;
            }
            Step::Split { leaf } => {
                let action = Action::Split { parent: now(tree.parent(leaf)), nyt: now(tree.nyt()), leaf: now(leaf) };
                (action, vec![tree.nyt(), leaf])
            }
            Step::Exchange { node, with } => {
                (Action::Exchange { node: moved(node, with), with: moved(with, node) }, vec![with, node])
            }
            Step::Slide { from, to } => {
                let past = (from..to).map(|order| moved(order + 1, order)).collect();
                (Action::Slide { node: moved(from, to), past }, [to].into_iter().chain(from..to).collect())
            }
        };
        steps.changes.push(Change { action, picture, marked: marked.into_iter().map(index).collect() });
    }
}
