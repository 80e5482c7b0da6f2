//! Why a table of weights cannot be read.

use crate::explain::escape::{self, Accented};

/// A table has at most so many entries.
pub const MAX_SYMBOLS: usize = 256;

/// A symbol such as `a1` or `sunny` has at most so many characters.
pub const MAX_NAME: usize = 32;

/// An error quotes so many characters of an entry.
const QUOTED_CHARACTERS: usize = 50;

/// Why a table of weights cannot be read.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs, reason = "each variant's message says what it and its fields mean")]
pub enum TableError {
    #[error("the table is empty; write it as a:45,b:13")]
    Empty,
    #[error("the table has {0} entries, and may have {MAX_SYMBOLS}")]
    TooLong(usize),
    #[error("every weight is zero")]
    AllZero,
    #[error("the entry {} {cause}", excerpt(entry))]
    Entry { entry: String, cause: EntryError },
}

/// What is wrong with one entry.
#[derive(Debug, thiserror::Error)]
pub enum EntryError {
    #[error("has no symbol; name a space or a separator, as in space:3 or comma:3, or quote it")]
    NoSymbol,
    #[error("has no weight; write it as a:45")]
    NoWeight,
    #[error("is all there is; write a table as a:45,b:13, or take it from a file with \"$(cat FILE)\"")]
    OneWord,
    #[error("has more than a symbol and a weight")]
    ExtraCells,
    #[error("has a negative weight")]
    Negative,
    #[error("has a weight that is no number such as 45, 0.45, 45% or 9/20")]
    NotANumber,
    #[error("divides by zero")]
    DividedByZero,
    #[error("makes the weights too large or too fine to add exactly, in 35 digits")]
    TooManyDigits,
    #[error("repeats the symbol of {}", excerpt(.0))]
    Repeated(String),
    #[error("has a name of more than {MAX_NAME} characters")]
    LongName,
    #[error("names no Unicode character")]
    NoSuchCharacter,
    #[error("has {0}; type the letter as one character")]
    Accented(Accented),
    #[error("can be read in two ways, as commas also separate entries; use a decimal point, or ; between entries")]
    CommaSeparates,
    #[error("can be read in two ways; leave out a thousands separator, or use a decimal point")]
    CommaGroups,
    #[error("can be read in two ways among percentages; give every weight a %, or none")]
    BareAmongPercentages,
}

fn excerpt(entry: &str) -> String {
    let mut characters = entry.chars();
    let start: String = characters.by_ref().take(QUOTED_CHARACTERS).collect();
    escape::quoted((start + if characters.next().is_some() { "..." } else { "" }).as_bytes())
}
