//! Showing how a message is coded, step by step.
//!
//! The real coders run twice. The first run makes a [`Coding`] and meets every error, so that nothing is written for
//! a bad message. The second is watched (`adaptive_steps`, `static_steps`) while a view (`text`, `json`, `html`,
//! `drawing`) writes what it sees, one symbol at a time.

mod adaptive_steps;
mod alphabet;
mod coding;
mod drawing;
mod error;
mod escape;
mod header;
mod hints;
mod html;
mod input;
mod json;
mod picture;
mod quality;
mod static_steps;
mod text;
mod weights;
mod wording;

use std::io::{self, BufWriter, Read, Write};

use alphabet::Alphabet;
use coding::{Coding, Model};
pub use error::Error;
pub use hints::alphabet_hint;
pub use weights::{Table, TableError};

/// The longest message whose steps are shown, in symbols.
const STEPS_LIMIT: usize = 3_000;

/// The longest message whose result alone is shown.
const RESULT_LIMIT: usize = 250_000;

/// What to explain, and how.
#[derive(Clone, Copy, Debug)]
pub struct Request<'a> {
    /// The code to watch.
    pub code: Code<'a>,
    /// Whether the input is a message or its bits.
    pub direction: Direction,
    /// What to write.
    pub show: Show,
    /// What JSON calls the input.
    pub name: &'a str,
}

/// Where the code comes from.
#[derive(Clone, Copy, Debug)]
pub enum Code<'a> {
    /// A coder learns it from the message.
    Learned {
        /// The coder.
        method: Method,
        /// The symbols, in order. Without it, symbols are bytes.
        alphabet: Option<&'a str>,
    },
    /// Huffman's algorithm builds it for these weights.
    Table(&'a Table),
}

/// A coder that can be explained.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Method {
    /// Huffman's algorithm alone, without header or pseudo-EOF.
    Huffman,
    /// Two passes, a tree header and a pseudo-EOF.
    Static,
    /// Algorithm FGK.
    Fgk,
    /// Vitter's Algorithm Λ.
    Vitter,
    /// The adaptive rule that sorts the tree level by level.
    LevelOrder,
}

/// Which end of the code is watched.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Direction {
    /// The input is the message.
    Encode,
    /// The input is text of 0s and 1s.
    Decode,
    /// Neither: there is no message, and the input is not read.
    Build,
}

/// The form of an explanation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Show {
    /// Every step as text, with drawings of the tree.
    Steps,
    /// Only the bits, the decoded message or, without a message, the codes.
    Result {
        /// Whether to spell out control characters, as a terminal needs.
        escaped: bool,
    },
    /// The final tree, for Graphviz.
    Dot,
    /// The final tree, drawn.
    Svg,
    /// A page that plays the steps.
    Html,
    /// The steps as one line of JSON.
    Json,
}

/// Explains the coding of `input`. Reads a bounded amount, and writes nothing unless the input is good.
pub fn run(request: &Request, input: &mut dyn Read, out: &mut dyn Write) -> Result<(), Error> {
    let limit = if matches!(request.show, Show::Result { .. }) { RESULT_LIMIT } else { STEPS_LIMIT };
    let (method, alphabet, weights) = match request.code {
        Code::Learned { method, alphabet: None } => (method, Alphabet::Bytes, None),
        Code::Learned { method, alphabet: Some(characters) } => (method, Alphabet::parse(characters)?, None),
        Code::Table(table) => (Method::Huffman, Alphabet::of_symbols(&table.symbols), Some(&table.weights[..])),
    };
    let coding = match request.direction {
        Direction::Encode => Coding::encode(method, weights, input::message(input, &alphabet, limit)?, alphabet)?,
        Direction::Decode => Coding::decode(method, weights, input::bits(input, limit)?, alphabet, limit)?,
        Direction::Build => {
            Coding { direction: Direction::Build, ..Coding::encode(method, weights, Vec::new(), alphabet)? }
        }
    };
    let out = &mut BufWriter::new(out);
    let written = match request.show {
        Show::Steps => text::write(&coding, out),
        Show::Result { escaped } => write_result(&coding, escaped, out),
        Show::Dot => drawing::dot::write(&coding, out),
        Show::Svg => drawing::svg::write(&coding, out),
        Show::Html => html::write(&coding, out),
        Show::Json => json::write(&coding, request.name, out),
    };
    written.and_then(|()| out.flush()).map_err(Error::Write)
}

fn write_result(coding: &Coding, escaped: bool, out: &mut impl Write) -> io::Result<()> {
    match (coding.direction, &coding.model) {
        (Direction::Build, Model::Static(code)) => {
            let mut codes = code.words().into_iter();
            return codes.try_for_each(|(symbol, bits)| writeln!(out, "{} {bits}", coding.alphabet.label(symbol)));
        }
        (Direction::Decode, _) if escaped => out.write_all(escape::lines(&coding.text()).as_bytes())?,
        (Direction::Decode, _) => out.write_all(&coding.text())?,
        _ => out.write_all(coding.bits.as_bytes())?,
    }
    writeln!(out)
}
