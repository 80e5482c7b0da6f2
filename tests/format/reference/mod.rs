//! A second decoder for `.huf`, written from `docs/format.md` alone and in its order.
//!
//! It shares no code with the library and uses no crate. It is meant to be plainly right, and is slow.

mod adaptive;
mod bits;
mod block;
mod calls;
mod container;
mod copies;
mod entries;
mod forms;
mod matches;
mod patches;
mod planes;
mod predictors;
mod quotients;
mod records;
mod rules;
mod slices;
mod static_tree;
mod text;

use std::collections::BTreeSet;

pub use bits::{Source, crc};
pub use container::{decode, decode_patch};
pub use planes::Role;
pub use rules::Rule;

/// What an archive stands for, and which parts of the format it used to say so.
#[derive(Debug, Default)]
pub struct Decoded {
    pub bytes: Vec<u8>,
    pub used: Used,
}

/// Why an archive is refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    Damaged(Rule),
    /// It has a value that only a later release can know.
    Unknown,
    /// It is a patch against another file than was given.
    OtherBase,
}

/// A part of the format that an archive may or may not use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Part {
    Method(u8),
    EmptyStream,
    Concatenation,
    Padding,
    ChunkKind(u8),
    /// A full header with a tag, or without.
    FullHeader {
        tagged: bool,
    },
    /// A short header whose number has this many bytes.
    ShortHeader(usize),
    StoredChunk,
    /// A chunk of this method that is coded and has a full header.
    CodedChunk(u8),
    /// A chunk of this method that is coded and has a short header.
    CodedContinuation(u8),
    /// A coded chunk of this adaptive method that goes on with the tree that a stored chunk left.
    CodedAfterStored(u8),
    CodedColumn,
    CodedRemainder,
    CopyWithinChunk,
    Transform(u8),
    Phase,
    Tail,
    NoRecords,
    PlaneMode(Role, u8),
    /// This many sparse planes lie within one another.
    SparseDepth(usize),
    ClassCount(u8),
    EmptyClass,
    /// The *k* of a plane with matches.
    LowBits(u8),
    NoSequences,
    LongLiterals,
    LongMatch,
    /// An offset code that repeats an earlier offset.
    Repeat(u8),
    /// A match that copies some of its own bytes.
    Overlap,
    MatchInEarlierBlock,
    OffsetBeyondMebibyte,
    RowPadding,
    RecordHead,
    RecordTail,
    /// The first byte of a field's description.
    Word(u8),
    Values(u8),
    /// A dictionary of more than 256 entries.
    WideDictionary,
    /// A correction of a quotient, other than 0 and 255.
    Correction,
    /// A word that stands in place of a quotient.
    FloatException,
    References(u8),
    Predictor(u8),
    SeveralSegments,
    Shift,
    /// The first byte of a form, in a block of text.
    Form(u8),
    /// Strings among numbers.
    Exceptions,
    StringsOfOneLength,
    Key,
    /// An index that has a byte of `low`.
    LongIndex,
    RiceParameter(usize),
    /// A byte that is sent through the escape.
    Escape,
    RootGroup,
    /// A byte whose code has 24 bits.
    LongestCode,
    SeveralSlices,
    /// A byte whose static code has 256 bits.
    DeepestStaticTree,
}

pub type Used = BTreeSet<Part>;

type Result<T> = std::result::Result<T, Refusal>;

/// Enforces one "must" of the document.
fn must(holds: bool, rule: Rule) -> Result<()> {
    if holds { Ok(()) } else { Err(Refusal::Damaged(rule)) }
}

/// Lets only known values pass.
fn known(holds: bool) -> Result<()> {
    if holds { Ok(()) } else { Err(Refusal::Unknown) }
}

fn note_if(used: &mut Used, holds: bool, part: Part) {
    if holds {
        used.insert(part);
    }
}
