//! The steps as frames for the page. The types at the top of `page.js` mirror these.

use serde::Serialize;

use crate::adaptive::Rule;
use crate::explain::adaptive_steps::{self, Action};
use crate::explain::coding::{Coding, Model};
use crate::explain::picture::{Kind, Node, Picture};
use crate::explain::request::{Direction, Method};
use crate::explain::static_steps::Steps;
use crate::explain::wording;
use crate::static_huffman::PSEUDO_EOF;

/// A sentence names nodes by the places that they leave, and its frame shows them afterwards.
const MOVED: &str = " They are drawn in their new places.";

#[derive(Serialize)]
pub struct Animation<'a> {
    title: String,
    method: Method,
    direction: Direction,
    /// What each symbol is called, up to the pseudo-EOF.
    labels: Vec<String>,
    message: Vec<u16>,
    /// The bit string in pieces, each with its kind: `path`, `fixed` or `header`.
    pieces: Vec<(&'static str, &'a str)>,
    /// The fixed codes, or the static codes and their canonical forms.
    codes: Vec<(u16, String, Option<String>)>,
    remarks: Vec<String>,
    totals: Vec<(&'static str, String)>,
    frames: Vec<Frame>,
    /// The nodes as the last frame leaves them.
    #[serde(skip)]
    shown: Vec<Node>,
}

#[derive(Default, Serialize)]
struct Frame {
    /// `start`, `code`, `split`, `exchange`, `slide`, `update`, `merge`, `header` or `end`.
    kind: &'static str,
    /// Frames in a row that share a heading form one group, such as all those of one symbol.
    heading: String,
    text: String,
    /// How many symbols of the message have had their turn, or have it now.
    symbols: usize,
    /// How many pieces of the bit string have been sent.
    pieces: usize,
    /// The nodes that differ from the frame before.
    changed: Vec<Changed>,
    /// The trees to draw, from left to right.
    roots: Vec<usize>,
    /// The node whose path from the root is highlighted.
    target: Option<usize>,
    marked: Vec<usize>,
}

/// A node's index, weight, number and content.
#[derive(Serialize)]
struct Changed(usize, Option<String>, Option<usize>, Content);

#[derive(Serialize)]
#[serde(untagged)]
enum Content {
    Nyt,
    Symbol(u16),
    Children([usize; 2]),
}

impl<'a> Animation<'a> {
    pub fn of(coding: &'a Coding) -> Self {
        let mut animation = Self {
            title: wording::title(coding),
            method: coding.method,
            direction: coding.direction,
            labels: (0..=PSEUDO_EOF).map(|symbol| coding.alphabet.label(symbol)).collect(),
            message: Vec::new(),
            pieces: Vec::new(),
            codes: Vec::new(),
            remarks: Vec::new(),
            totals: wording::totals(coding),
            frames: Vec::new(),
            shown: Vec::new(),
        };
        let picture = match &coding.model {
            Model::Adaptive(rule) => animation.add_adaptive(coding, *rule),
            Model::Static(code) => animation.add_static(coding, Steps::of(coding, code)),
        };
        let (symbols, bits) =
            (wording::counted(coding.message.len(), "symbol"), wording::counted(coding.bits.len(), "bit"));
        let outcome = match coding.direction {
            Direction::Build => "Each symbol's code is the path to its leaf.".to_owned(),
            _ => format!("{symbols} in {bits}."),
        };
        animation.add("end", "Done", [&[outcome], &animation.remarks[..]].concat().join(" "), &picture);
        animation
    }

    /// Adds a frame for `picture` and for the symbols and bits so far.
    fn add(&mut self, kind: &'static str, heading: &str, text: String, picture: &Picture) -> &mut Frame {
        let differing = picture.nodes.iter().enumerate().filter(|&(index, node)| self.shown.get(index) != Some(node));
        let changed = differing.map(|(index, node)| {
            let content = match node.kind {
                Kind::Nyt => Content::Nyt,
                Kind::Leaf(symbol) => Content::Symbol(symbol),
                Kind::Inner(children) => Content::Children(children),
            };
            Changed(index, node.weight.map(|weight| weight.to_string()), node.number, content)
        });
        let (changed, roots, heading) = (changed.collect(), vec![picture.root], heading.to_owned());
        let (symbols, pieces, index) = (self.message.len(), self.pieces.len(), self.frames.len());
        self.frames.push(Frame { kind, heading, text, symbols, pieces, changed, roots, ..Frame::default() });
        self.shown.clone_from(&picture.nodes);
        &mut self.frames[index]
    }

    /// Adds the frames of an adaptive coder, and gives its final tree.
    fn add_adaptive(&mut self, coding: &'a Coding, rule: Rule) -> Picture {
        self.codes =
            adaptive_steps::fixed_codes(coding, rule).into_iter().map(|(symbol, code)| (symbol, code, None)).collect();
        let mut last = adaptive_steps::first_picture(coding, rule);
        self.add("start", "Start", "The tree is a lone NYT (not yet transmitted) node.".to_owned(), &last);
        for (index, steps) in adaptive_steps::by_symbol(coding, rule).enumerate() {
            let heading = &wording::heading(coding, index, &steps);
            let (path, fixed) = (&coding.bits[steps.path.clone()], &coding.bits[steps.fixed.clone()]);
            self.message.push(steps.symbol);
            self.pieces.extend([("path", path), ("fixed", fixed)].into_iter().filter(|(_, bits)| !bits.is_empty()));
            self.add("code", heading, wording::transmission(coding, &steps), &steps.before).target =
                Some(steps.before.follow(path));
            for change in steps.changes {
                let (kind, note) = match change.action {
                    Action::Split { .. } => ("split", ""),
                    Action::Exchange { .. } => ("exchange", MOVED),
                    Action::Slide { .. } => ("slide", MOVED),
                };
                let text = wording::action(&coding.alphabet, &change.action) + note;
                self.add(kind, heading, text, &change.picture).marked = change.marked;
            }
            let text =
                format!("The update is complete: the weights now count this {}.", coding.alphabet.name(steps.symbol));
            let leaf = steps.after.nodes.iter().position(|node| node.kind == Kind::Leaf(steps.symbol));
            self.add("update", heading, text, &steps.after).marked.extend(leaf);
            last = steps.after;
        }
        last
    }

    /// Adds the frames of static coding, and gives its tree.
    fn add_static(&mut self, coding: &'a Coding, steps: Steps) -> Picture {
        let (picture, alphabet) = (&steps.picture, &coding.alphabet);
        self.totals.splice(..0, wording::quality(&steps));
        self.remarks = wording::remarks(&steps);
        self.codes = steps.codes.into_iter().map(|code| (code.symbol, code.bits, Some(code.canonical))).collect();
        let (heading, text) = match (coding.method, coding.direction) {
            _ if coding.from_table => ("Weights", "Each symbol enters the heap with its weight."),
            (Method::Huffman, _) => ("Histogram", "Each symbol enters the heap with its count as its weight."),
            (_, Direction::Decode) => {
                ("Start", "The bits begin with a header that describes this tree, without weights.")
            }
            _ => (
                "Histogram",
                "Each symbol enters the heap with its count as its weight, and the pseudo-EOF with weight 1.",
            ),
        };
        let start = self.add("start", heading, text.to_owned(), picture);
        if !steps.heap.is_empty() {
            start.roots = steps.heap;
        }
        for (index, merge) in steps.merges.iter().enumerate() {
            let heading = format!("Merge {} of {}", index + 1, steps.merges.len());
            let frame = self.add("merge", &heading, wording::merge(alphabet, picture, merge), picture);
            (frame.roots, frame.marked) = (merge.heap.clone(), merge.children.to_vec());
        }
        for field in steps.header {
            let bits = &coding.bits[field.bits];
            self.pieces.push(("header", bits));
            let text = match field.symbol {
                Some(symbol) => {
                    format!("1 for a leaf, then {} for {}, symbol {symbol}.", &bits[1..], alphabet.name(symbol))
                }
                None => "0 for an inner node. Its left subtree follows, and then its right one.".to_owned(),
            };
            self.add("header", "Header: the nodes in pre-order", text, picture).marked.push(field.node);
        }
        for (index, (symbol, bits)) in steps.message.into_iter().enumerate() {
            let path = &coding.bits[bits];
            self.message.push(symbol);
            self.pieces.push(("path", path));
            let heading = match symbol {
                PSEUDO_EOF => "The pseudo-EOF ends the message".to_owned(),
                _ => format!("Symbol {} of {}: {}", index + 1, coding.message.len(), alphabet.name(symbol)),
            };
            self.add("code", &heading, wording::code(coding, symbol, path), picture).target =
                Some(picture.follow(path));
        }
        steps.picture
    }
}
