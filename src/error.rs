//! Everything that can go wrong, one variant per broken rule.

use std::io;

/// Why compression or extraction failed. Positions count bytes from the start of the compressed input.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input could not be read.
    #[error("cannot read: {0}")]
    Read(io::Error),
    /// The output could not be written.
    #[error("cannot write: {0}")]
    Write(io::Error),
    /// The static method reads its input twice, and could not keep a copy of an input that can be read only once.
    #[error("cannot keep the input in a temporary file (set TMPDIR to a directory with room): {0}")]
    Spool(io::Error),
    /// There is no input at all. Even the archive of an empty file has a few bytes.
    #[error("empty input, not a .huf archive")]
    Empty,
    /// The input does not start with the magic bytes.
    #[error("not a .huf archive")]
    NotHuf,
    /// The input belongs to the program that is named.
    #[error("this is {0} data, not a .huf archive")]
    Foreign(&'static str),
    /// The input was an archive, but has been converted as if it were text, which cannot be undone.
    #[error(
        "the archive was re-encoded as text, as > and | do in PowerShell before 7.4; make it again, and use -o and -i"
    )]
    Reencoded,
    /// The input was said to be in the cse13s format, and does not start with its magic number.
    #[doc(hidden)]
    #[error("not in the cse13s format")]
    NotCse13s,
    /// The input ends before the end marker.
    #[error("truncated: the archive stops at byte {at}, before its end")]
    Truncated {
        /// The length of the input.
        at: u64,
    },
    /// Something other than zeros or another stream follows the end marker.
    #[error("unexpected data after the end of the archive, at byte {at}")]
    TrailingData {
        /// Where it starts.
        at: u64,
    },
    /// The stream uses something that this release does not know.
    #[error("made by a newer huff: unknown {0}")]
    Newer(Feature),
    /// The stream breaks a rule of the format.
    #[error("damaged at byte {at}: {damage}")]
    Damaged {
        /// Where the damaged chunk starts.
        at: u64,
        /// The rule that it breaks.
        damage: Damage,
    },
    /// There are more bytes to extract than the caller allows or has room for.
    #[error("the content is larger than the limit of {limit} bytes")]
    TooLarge {
        /// The most bytes that were allowed.
        limit: u64,
    },
    /// The input file became shorter, or otherwise changed in a way that the output cannot follow.
    #[error("the file changed while it was being read")]
    Changed,
    /// The window does not fit the memory, and could not be kept in a temporary file either.
    #[error("cannot keep the window in a temporary file (set TMPDIR to a directory with room): {0}")]
    Window(io::Error),
    /// A copy reaches further back than the caller allows.
    #[error("the archive has a window of {window} bytes, and the limit is {limit}")]
    WindowTooLarge {
        /// The limit that would do.
        window: u64,
        /// The limit that was set.
        limit: u64,
    },
    /// The archive is a patch, which only the command extracts.
    #[error("this is a patch; huff --patch-from needs the file of {len} bytes that it was made against")]
    NoBase {
        /// The size of that file.
        len: u64,
    },
    /// The archive is a patch against another file than the one that was given.
    #[doc(hidden)]
    #[error("the patch was made against another file, of {len} bytes, than --patch-from names")]
    WrongBase { len: u64 },
    /// The file of `--patch-from` became shorter.
    #[doc(hidden)]
    #[error("the file of --patch-from changed while it was being read")]
    BaseChanged,
    /// Not even one thread fits the command's budget.
    #[doc(hidden)]
    #[error("not enough memory: this needs at least {} MiB, and the limit is {} MiB", needed.div_ceil(1 << 20), budget >> 20)]
    Memory { needed: u64, budget: u64 },
    /// A worker thread panicked, which is a bug in this library, or in the reader or writer that it was given.
    #[error("internal error: a worker thread failed")]
    WorkerFailed,
}

impl Error {
    /// Whether an adapter's input or output has only asked to be called again.
    pub(crate) fn is_transient(&self) -> bool {
        use io::ErrorKind::{Interrupted, TimedOut, WouldBlock};
        matches!(self, Self::Read(error) | Self::Write(error) if matches!(error.kind(), Interrupted | WouldBlock | TimedOut))
    }
}

/// A part of the format that later releases may extend, with the value that was found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Feature {
    /// The format version.
    #[error("format version {0}")]
    Version(u8),
    /// The coding method.
    #[error("method {0}")]
    Method(u8),
    /// The kind of a chunk.
    #[error("chunk kind {0}")]
    ChunkKind(u8),
    /// A block's numeric transform.
    #[error("transform {0:#04x}")]
    Transform(u8),
    /// The way in which a plane of a block is coded.
    #[error("plane mode {0}")]
    PlaneMode(u8),
    /// The word and the stages of a field, in a block of records.
    #[error("kind of field {0:#06x}")]
    Field(u16),
    /// The power of two that a stream's window has.
    #[error("window of 2^{0} bytes")]
    Window(u8),
    /// The way in which numbers are spelled, in a block of text.
    #[error("form of numbers {0}")]
    Form(u8),
}

/// The rule that a damaged stream breaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Damage {
    /// No chunk starts here, or its header fails its check.
    #[error("invalid chunk header")]
    ChunkHeader,
    /// A size is zero or above its limit.
    #[error("impossible chunk size")]
    ChunkSize,
    /// The chunk is intact, but belongs elsewhere in the stream.
    #[error("a chunk is missing, repeated or out of order (expected offset {expected}, found {found})")]
    Misplaced {
        /// The number of original bytes before this point.
        expected: u64,
        /// The offset that the chunk states.
        found: u64,
    },
    /// The chunk has another stream's tag or method.
    #[error("a chunk of another stream")]
    StrayChunk,
    /// The chunks are not those that the end marker sums up, as when a download was resumed from a newer archive.
    #[error("the chunks are a mixture of different archives")]
    Mixture,
    /// The decoded bytes do not have the stated CRC-32.
    #[error("checksum mismatch")]
    Checksum,
    /// The coded bytes end before all symbols are decoded.
    #[error("the codes are cut short")]
    CodesCutShort,
    /// Bytes, or fill bits that are not zero, follow the last code.
    #[error("stray bits after the codes")]
    StrayBits,
    /// A block is empty, or reaches past its chunk, or its head does not fit its transform.
    #[error("impossible block size")]
    BlockSize,
    /// A block of records has a width, padding, field, dictionary or predictor that does not fit it.
    #[error("impossible layout of records")]
    Layout,
    /// A number names no entry of its field's dictionary.
    #[error("an index lies outside its dictionary")]
    DictionaryIndex,
    /// A block's code lengths do not describe a complete prefix code.
    #[error("invalid table of code lengths")]
    CodeLengths,
    /// More than three sparse planes lie within one another, or a plane has several codes where it may not.
    #[error("planes are nested too deeply")]
    PlanesTooDeep,
    /// A plane with several codes has too few or too many, or a run names one that it does not have.
    #[error("impossible choice among a plane's codes")]
    Classes,
    /// A plane's literals and matches do not add up to its length.
    #[error("literals and matches do not fill their block")]
    MatchLengths,
    /// A match copies from before the start of its chunk or plane, or its offset is coded in no known way.
    #[error("impossible offset of a match")]
    MatchOffset,
    /// Codes come without the tree or table that gives their meaning.
    #[error("codes without a tree")]
    MissingTree,
    /// A tree header is deeper than its alphabet allows.
    #[error("the tree is too deep")]
    TreeTooDeep,
    /// A cse13s tree does not have the stated size, or is no tree.
    #[doc(hidden)]
    #[error("the tree is malformed")]
    MalformedTree,
    /// A tree header ends before the tree is complete.
    #[error("the tree is cut short")]
    TreeCutShort,
    /// A tree header has a leaf whose symbol is not in the alphabet.
    #[error("the tree has a leaf for symbol {0}, which does not exist")]
    UnknownSymbol(u16),
    /// A symbol gets a second leaf, in a tree header or by a second fixed code.
    #[error("symbol {0} is introduced twice")]
    RepeatedSymbol(u16),
    /// A tree header has no leaf for the pseudo-EOF symbol.
    #[error("the tree has no pseudo-EOF")]
    NoPseudoEof,
    /// The pseudo-EOF code does not come right after the stated number of symbols.
    #[error("the pseudo-EOF is not where the chunk ends")]
    MisplacedPseudoEof,
    /// The numbers that list a chunk's copies are malformed, or the copies do not fit the chunk.
    #[error("impossible list of copies")]
    Copies,
    /// A copy does not lie before itself in its window, or in the base of its patch.
    #[error("impossible distance of a copy")]
    CopyDistance,
    /// A block of text has counts, templates, columns or indices that do not fit it.
    #[error("impossible templates or columns of text")]
    Text,
}

/// What a decoder finds wrong with coded bytes, before anyone knows where in the input they lie.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// A broken rule.
    Damage(Damage),
    /// An unknown extension.
    Newer(Feature),
}

impl Fault {
    /// The error for this fault in the chunk that starts at byte `at`.
    pub(crate) fn at(self, at: u64) -> Error {
        match self {
            Self::Damage(damage) => Error::Damaged { at, damage },
            Self::Newer(feature) => Error::Newer(feature),
        }
    }
}

impl From<Damage> for Fault {
    fn from(damage: Damage) -> Self {
        Self::Damage(damage)
    }
}

impl From<Error> for io::Error {
    /// I/O errors come out as they went in; any other error can be had back with [`io::Error::downcast`].
    fn from(error: Error) -> Self {
        let kind = match error {
            Error::Read(inner) | Error::Write(inner) => return inner,
            Error::Empty | Error::Truncated { .. } => io::ErrorKind::UnexpectedEof,
            Error::TooLarge { .. } => io::ErrorKind::FileTooLarge,
            Error::Spool(_) | Error::Window(_) | Error::Changed | Error::WorkerFailed => io::ErrorKind::Other,
            _ => io::ErrorKind::InvalidData,
        };
        Self::new(kind, error)
    }
}
