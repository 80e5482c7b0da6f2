//! The steps as text for a terminal.

mod screen;
mod table;
mod tree;

use std::io::{self, Write};

use screen::INDENT;

use super::alphabet::Alphabet;
use super::coding::{Coding, Model};
use super::request::{Direction, Method};
use super::static_steps::{Code, Steps};
use super::{adaptive_steps, escape, wording};
use crate::adaptive::Rule;

/// So many of the heap's trees are listed after a merge.
const HEAP_SHOWN: usize = 8;

/// The length of the histogram's longest bar, at most.
const BAR: u128 = 40;

pub fn write(coding: &Coding, out: &mut impl Write) -> io::Result<()> {
    let (message, bits) = (("Message", escape::quoted(&coding.text())), ("Bits", coding.bits.clone()));
    let (given, found) = match coding.direction {
        Direction::Encode => (Some(message), Some(bits)),
        Direction::Decode => (Some(bits), Some(message)),
        Direction::Build => (None, None),
    };
    let alphabet = match &coding.alphabet {
        Alphabet::Bytes if coding.message.is_ascii() => "the 256 byte values".to_owned(),
        Alphabet::Bytes => "the 256 byte values; with --alphabet, each character is one symbol".to_owned(),
        Alphabet::Characters(characters) => wording::counted(characters.len(), "character"),
        Alphabet::Names(names) => wording::counted(names.len(), "name"),
    };
    write_figures(&wording::title(coding), given.into_iter().chain([("Alphabet", alphabet)]).collect(), out)?;
    match &coding.model {
        Model::Adaptive(rule) => write_adaptive(coding, *rule, out)?,
        Model::Static(code) => write_static(coding, &Steps::of(coding, code), out)?,
    }
    write_figures("\nResult", found.into_iter().chain(wording::totals(coding)).collect(), out)
}

/// Writes nothing if there are no figures.
fn write_figures(heading: &str, figures: Vec<(&str, String)>, out: &mut impl Write) -> io::Result<()> {
    let Some(width) = figures.iter().map(|(name, _)| name.len().max("Alphabet".len())).max() else { return Ok(()) };
    writeln!(out, "{heading}")?;
    figures
        .iter()
        .try_for_each(|(name, value)| writeln!(out, "{}", format!("{INDENT}{name:width$}  {value}").trim_end()))
}

fn write_adaptive(coding: &Coding, rule: Rule, out: &mut impl Write) -> io::Result<()> {
    let alphabet = &coding.alphabet;
    match alphabet {
        Alphabet::Bytes => writeln!(out, "\nFixed codes: a byte's own 8 bits")?,
        _ => writeln!(out, "\nFixed codes")?,
    }
    let codes = adaptive_steps::fixed_codes(coding, rule);
    table::write_flowed(codes.into_iter().map(|(symbol, code)| vec![alphabet.name(symbol), code]).collect(), out)?;
    writeln!(out, "\nThe tree starts as a lone NYT (not yet transmitted) node. Each drawing shows")?;
    writeln!(out, "it after a symbol's update, with every node's weight and #order number.")?;
    for (index, steps) in adaptive_steps::by_symbol(coding, rule).enumerate() {
        writeln!(out, "\n{}", wording::heading(coding, index, &steps))?;
        writeln!(out, "{INDENT}{}", wording::transmission(coding, &steps))?;
        for change in &steps.changes {
            writeln!(out, "{INDENT}{}", wording::action(alphabet, &change.action))?;
        }
        writeln!(out)?;
        tree::write(&steps.after, alphabet, out)?;
    }
    Ok(())
}

fn write_static(coding: &Coding, steps: &Steps, out: &mut impl Write) -> io::Result<()> {
    let (alphabet, framed) = (&coding.alphabet, coding.method == Method::Static);
    let was_read = framed && coding.direction == Direction::Decode;
    if was_read {
        write_header(coding, steps, out)?;
        writeln!(out, "\nTree: the header holds no weights\n")?;
    } else {
        write_weights(coding, steps, out)?;
        write_merges(alphabet, steps, out)?;
        writeln!(out, "\nTree: each node's weight and #number\n")?;
    }
    tree::write(&steps.picture, alphabet, out)?;
    write_codes(alphabet, steps, out)?;
    write_figures("\nLength of the code", wording::quality(steps), out)?;
    if framed && !was_read {
        write_header(coding, steps, out)?;
    }
    if !steps.message.is_empty() {
        writeln!(out, "\nMessage{}: position, symbol, code", if framed { " and pseudo-EOF" } else { "" })?;
    }
    let rows = steps.message.iter().enumerate().map(|(index, (symbol, bits))| {
        vec![format!("{}.", index + 1), alphabet.name(*symbol), coding.bits[bits.clone()].to_owned()]
    });
    table::write(rows.collect(), out)
}

fn write_weights(coding: &Coding, steps: &Steps, out: &mut impl Write) -> io::Result<()> {
    match coding.method {
        Method::Static => writeln!(out, "\nHistogram, with one pseudo-EOF to end the message")?,
        _ if coding.from_table => writeln!(out, "\nWeights")?,
        _ => writeln!(out, "\nHistogram")?,
    }
    let weighed = || steps.codes.iter().filter_map(|code| Some((code.symbol, code.weight?)));
    // A small count has one block for each occurrence.
    let most = weighed().map(|(_, weight)| weight.units).fold(if coding.from_table { 1 } else { BAR }, u128::max);
    let rows = weighed().map(|(symbol, weight)| {
        vec![coding.alphabet.name(symbol), weight.to_string(), "█".repeat((weight.units * BAR).div_ceil(most) as usize)]
    });
    table::write(rows.collect(), out)
}

fn write_merges(alphabet: &Alphabet, steps: &Steps, out: &mut impl Write) -> io::Result<()> {
    let entry = |&index: &usize| {
        let node = &steps.picture.nodes[index];
        format!("{}:{}", node.name(alphabet).unwrap_or_else(|| wording::number(node)), node.weight_text())
    };
    let heap = |trees: &[usize]| {
        let more = (trees.len() > HEAP_SHOWN).then(|| format!("and {} more", trees.len() - HEAP_SHOWN));
        trees.iter().take(HEAP_SHOWN).map(entry).chain(more).collect::<Vec<_>>().join("  ")
    };
    writeln!(out, "\nMerges: the two lightest trees leave the heap, and the first goes left")?;
    writeln!(out, "{INDENT}{INDENT}heap  {}", heap(&steps.heap))?;
    for merge in &steps.merges {
        writeln!(out, "{INDENT}{}", wording::merge(alphabet, &steps.picture, merge))?;
        writeln!(out, "{INDENT}{INDENT}heap  {}", heap(&merge.heap))?;
    }
    Ok(())
}

fn write_codes(alphabet: &Alphabet, steps: &Steps, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "\nCode table")?;
    let row = |code: &Code| {
        vec![alphabet.name(code.symbol), code.bits.len().to_string(), code.bits.clone(), code.canonical.clone()]
    };
    let headings = ["symbol", "length", "code", "canonical"].map(str::to_owned).to_vec();
    table::write([headings].into_iter().chain(steps.codes.iter().map(row)).collect(), out)?;
    wording::remarks(steps).iter().try_for_each(|remark| writeln!(out, "{INDENT}{remark}"))
}

fn write_header(coding: &Coding, steps: &Steps, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "\nHeader: the nodes in pre-order, 0 for an inner node, 1 and the symbol for a leaf")?;
    let rows = steps.header.iter().map(|field| {
        let (flag, symbol_bits) = coding.bits[field.bits.clone()].split_at(1);
        let meaning = match field.symbol {
            Some(symbol) => format!("leaf {}, symbol {symbol}", coding.alphabet.name(symbol)),
            None => format!("node {}", wording::number(&steps.picture.nodes[field.node])),
        };
        vec![format!("{flag} {symbol_bits}"), meaning]
    });
    table::write(rows.collect(), out)
}
