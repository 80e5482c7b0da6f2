//! Why a message cannot be explained.

use std::{fmt, io};

use super::escape::{Accented, Named};
use super::request::{RESULT_LIMIT, STEPS_LIMIT};
use crate::error::Damage;

/// Why a message cannot be explained. Positions count from 1, and those of bits leave out white space.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs, reason = "each variant's message says what it and its fields mean")]
pub enum Error {
    #[error("cannot read: {0}")]
    Read(io::Error),
    #[error("cannot write: {0}")]
    Write(io::Error),
    #[error("the alphabet needs 2 to 256 characters, and has {0}")]
    AlphabetSize(usize),
    #[error("the alphabet has {} twice, at positions {first} and {second}", Named(*character))]
    RepeatedInAlphabet { character: char, first: usize, second: usize },
    #[error("{} at {at} is not in the alphabet", Named(*character))]
    NotInAlphabet { character: char, at: Position },
    #[error("{} at {at} is not in the alphabet: it is part of {letter}", Named(*character))]
    AccentedNotInAlphabet { character: char, at: Position, letter: Accented },
    #[error("there are no weights to build a code from; give a message that is not empty, or --weights")]
    NoWeights,
    #[error("bit {0} is 1, but the only code is 0")]
    NotTheLoneCode(usize),
    #[error(
        "the bits end inside symbol {symbol}, which starts at bit {start}; they may be from another code for these weights"
    )]
    EndInsideCode { symbol: usize, start: usize },
    #[error("cannot read byte {byte} as text; save the input as UTF-8")]
    Encoding { byte: usize },
    #[error("the message is longer than {limit} symbols; {}", advice(*limit))]
    TooLong { limit: usize },
    #[error("the bits take more than {bytes} bytes of text; {}", advice(*limit))]
    TooManyBits { bytes: usize, limit: usize },
    #[error("{} at {at} is not a bit; use only 0, 1 and white space", Named(*character))]
    NotABit { character: char, at: Position },
    #[error("the bits end inside symbol {symbol}, which starts at bit {start}; check the method and the alphabet")]
    EndInsideSymbol { symbol: usize, start: usize },
    #[error("symbol {symbol}, at bits {start} to {end}, has the fixed code of {name}, which was already sent")]
    AlreadySent { name: String, symbol: usize, start: usize, end: usize },
    #[error("the bits end inside the tree header, after bit {end}")]
    EndInsideHeader { end: usize },
    #[error("bad tree header at bit {end}: {damage}")]
    Header { damage: Damage, end: usize },
    #[error("the tree header has a second leaf for {name}, which ends at bit {end}")]
    SecondLeaf { name: String, end: usize },
    #[error("the leaf at bit {start} of the tree header is for symbol {symbol}, but the alphabet ends at {last}")]
    LeafNotInAlphabet { symbol: u16, last: usize, start: usize },
    #[error("the bits end after bit {end}, without the pseudo-EOF")]
    NoPseudoEof { end: usize },
    #[error("the pseudo-EOF ends the message at bit {end}, but the bits go on to bit {last}")]
    BitsAfterPseudoEof { end: usize, last: usize },
}

fn advice(limit: usize) -> String {
    match limit {
        STEPS_LIMIT => format!("--show result takes up to {RESULT_LIMIT} symbols, and --compare files of any size"),
        _ => "--compare takes files of any size".to_owned(),
    }
}

/// Where a character stands in a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    line: usize,
    column: usize,
}

impl Position {
    /// The position of whatever follows `text`.
    pub(super) fn after(text: &str) -> Self {
        let last_line = text.rsplit('\n').next().unwrap_or_default();
        Self { line: text.matches('\n').count() + 1, column: last_line.chars().count() + 1 }
    }
}

impl fmt::Display for Position {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.line {
            1 => write!(formatter, "position {}", self.column),
            line => write!(formatter, "line {line}, position {}", self.column),
        }
    }
}
