//! Why another compressor's file cannot be read.

use super::format::Compressor;

/// Why another compressor's file cannot be read.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs, reason = "each variant's message says what it and its fields mean")]
pub enum Error {
    /// Reading or writing failed, or the file is cut off or has other data after its end.
    #[error(transparent)]
    General(#[from] crate::Error),
    #[error("damaged {format} data before byte {before}: {cause}")]
    Damaged { format: Compressor, before: u64, cause: String },
    #[error("this {format} data needs {what}")]
    Needs { format: Compressor, what: &'static str },
}

/// Why the decoding of a member stops before its end.
pub enum Stop {
    /// All bytes that are wanted have been written.
    RangeIsDone,
    General(crate::Error),
    /// What the decoder said. It may only be a consequence of an input that failed or ended.
    Damage(String),
    Needs(&'static str),
}

pub const MORE_MEMORY: Stop = Stop::Needs("more memory than huff may use");

impl From<crate::Error> for Stop {
    fn from(error: crate::Error) -> Self {
        Self::General(error)
    }
}
