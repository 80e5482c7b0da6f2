//! The sentences that the terminal and the page share.

use super::adaptive_steps::{Action, SymbolSteps};
use super::alphabet::Alphabet;
use super::coding::{Coding, fixed_length};
use super::picture::{Kind, Node, Picture};
use super::request::{Direction, Method};
use super::static_steps::{Merge, Steps};
use super::weights::Scale;
use crate::static_huffman::Histogram;

/// Such as "Encoding with Algorithm FGK".
pub fn title(coding: &Coding) -> String {
    let method = match coding.method {
        Method::Huffman => "Huffman's algorithm",
        Method::Static => "static Huffman coding",
        Method::Fgk => "Algorithm FGK",
        Method::Vitter => "Vitter's algorithm",
        Method::LevelOrder => "the level-order rule",
    };
    match coding.direction {
        Direction::Encode => format!("Encoding with {method}"),
        Direction::Decode => format!("Decoding with {method}"),
        Direction::Build => format!("Building a code with {method}"),
    }
}

/// Such as "1 bit" or "2 bits".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Which symbol has its turn, and whether it is new.
pub fn heading(coding: &Coding, index: usize, steps: &SymbolSteps) -> String {
    let novelty = if steps.is_new() { "is new" } else { "is in the tree" };
    format!("Symbol {} of {}: {} {novelty}", index + 1, coding.message.len(), coding.alphabet.name(steps.symbol))
}

/// The bits that are sent or read for a symbol.
pub fn transmission(coding: &Coding, steps: &SymbolSteps) -> String {
    let (path, fixed) = (&coding.bits[steps.path.clone()], &coding.bits[steps.fixed.clone()]);
    let name = coding.alphabet.name(steps.symbol);
    match (coding.direction, path) {
        _ if !steps.is_new() => code(coding, steps.symbol, path),
        (Direction::Decode, "") => format!("NYT is the root, so read fixed code {fixed}: {name}."),
        (Direction::Decode, _) => format!("Read path {path} to NYT, then fixed code {fixed}: {name}."),
        (_, "") => format!("Send fixed code {fixed}; NYT is the root, so it has no path."),
        _ => format!("Send path {path} to NYT, then fixed code {fixed}."),
    }
}

/// The bits that are sent or read for a symbol that has a leaf.
pub fn code(coding: &Coding, symbol: u16, path: &str) -> String {
    let name = coding.alphabet.name(symbol);
    match coding.direction {
        _ if path.is_empty() => format!("{name} is the root, so its code has no bits."),
        Direction::Decode => format!("Read path {path} to {name}."),
        _ => format!("Send path {path} to {name}."),
    }
}

pub fn action(alphabet: &Alphabet, action: &Action) -> String {
    let (named, weighed) = (|node| named(alphabet, node), |node| weighed(alphabet, node));
    match action {
        Action::Split { parent, nyt, leaf } => {
            format!("Split NYT {} into {} and {}.", number(parent), named(nyt), named(leaf))
        }
        Action::Exchange { node, with } => format!("Exchange {} with {}.", weighed(node), weighed(with)),
        Action::Slide { node, past } => {
            let block = match past.as_slice() {
                [first, .., last] => {
                    let kind = if matches!(first.kind, Kind::Inner(_)) { "nodes" } else { "leaves" };
                    format!("{kind} {} to {} {}", number(first), number(last), weight(first))
                }
                lone => lone.iter().map(weighed).collect(),
            };
            format!("Slide {} past {block}.", weighed(node))
        }
    }
}

pub fn merge(alphabet: &Alphabet, picture: &Picture, merge: &Merge) -> String {
    let [left, right] = merge.children.map(|child| weighed(alphabet, &picture.nodes[child]));
    let parent = &picture.nodes[merge.parent];
    format!("Merge {left} and {right} into {} {}.", number(parent), weight(parent))
}

/// Why a static code may differ from what was expected.
pub fn remarks(steps: &Steps) -> Vec<String> {
    let ties = "Ties were broken: other choices give other codes, all just as short in total.";
    let mut remarks = Vec::from_iter(steps.has_ties().then(|| ties.to_owned()));
    if let Some(quality) = &steps.quality {
        if steps.codes.len() == 1 {
            remarks.push("A lone symbol has no path, so it gets the one-bit code 0.".to_owned());
        }
        let total = quality.total;
        if total.scale != Scale::COUNTS && total.units != total.scale.denominator {
            remarks.push(format!("The weights add up to {total}; each probability is a share of that."));
        }
    }
    remarks
}

/// The figures of a plain Huffman code, each with its name.
pub fn quality(steps: &Steps) -> Vec<(&'static str, String)> {
    let Some(quality) = &steps.quality else { return Vec::new() };
    let rate = |bits: f64| format!("{} bit{} a symbol", rounded(bits), if bits == 1.0 { "" } else { "s" });
    let exact = (quality.total.scale == Scale::COUNTS).then(|| format!(" = {} / {}", quality.cost, quality.total));
    vec![
        ("Average", rate(quality.average) + &exact.unwrap_or_default()),
        ("Entropy", rate(quality.entropy)),
        ("Efficiency", format!("{:.2}% = entropy / average", 100.0 * quality.efficiency())),
        ("Fixed", format!("{} in a code of one length", rate(fixed_length(steps.codes.len()) as f64))),
    ]
}

/// At most four decimals.
fn rounded(value: f64) -> String {
    format!("{value:.4}").trim_end_matches('0').trim_end_matches('.').to_owned()
}

/// The figures of the message, each with its name.
pub fn totals(coding: &Coding) -> Vec<(&'static str, String)> {
    let (symbols, total) = (coding.message.len(), coding.bits.len());
    let parts = match coding.method {
        _ if coding.direction == Direction::Build => return Vec::new(),
        Method::Huffman => String::new(),
        Method::Static => format!(" = {} of header + {} of codes", coding.model_bits, coding.code_bits()),
        _ => format!(" = {} of paths + {} of fixed codes", coding.code_bits(), coding.model_bits),
    };
    let mut totals = vec![
        ("Symbols", format!("{symbols}, {} distinct", Histogram::of(&coding.message).symbols())),
        ("Total", counted(total, "bit") + &parts),
    ];
    if let Some(each) = coding.uncoded_bits().checked_div(symbols) {
        let (rate, share) = (total as f64 / symbols as f64, 100.0 * total as f64 / coding.uncoded_bits() as f64);
        totals.push(("Uncoded", format!("{}, at {each} a symbol", counted(coding.uncoded_bits(), "bit"))));
        totals.push(("Rate", format!("{rate:.2} bits a symbol, {share:.1}% of the uncoded size")));
    }
    totals
}

/// Such as `#7`.
pub fn number(node: &Node) -> String {
    node.number.map(|number| format!("#{number}")).unwrap_or_default()
}

fn weight(node: &Node) -> String {
    node.weight.map(|weight| format!("(weight {weight})")).unwrap_or_default()
}

fn named(alphabet: &Alphabet, node: &Node) -> String {
    format!("{} {}", node.name(alphabet).as_deref().unwrap_or("node"), number(node))
}

fn weighed(alphabet: &Alphabet, node: &Node) -> String {
    format!("{} {}", named(alphabet, node), weight(node))
}
