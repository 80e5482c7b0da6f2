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
mod request;
mod static_steps;
mod text;
mod weights;
mod wording;

use std::io::{self, BufWriter, Read, Write};

use alphabet::Alphabet;
use coding::{Coding, Model};
pub use error::Error;
pub use hints::alphabet_hint;
pub use request::{Code, Direction, Method, Request, Show};
use request::{RESULT_LIMIT, STEPS_LIMIT};
pub use weights::{Table, TableError};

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
