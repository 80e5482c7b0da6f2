//! What a run has to report.

use std::fmt;

use crate::block::{ByteSet, Shares};
use crate::options::{Detail, Method};

/// The figures of an archive that was written, extracted or [listed](crate::list).
#[derive(Clone, Default)]
pub struct Summary {
    /// Each method that was met, once. Concatenated streams may have several.
    pub methods: Vec<Method>,
    /// The number of data chunks.
    pub chunks: u64,
    /// The number of original bytes.
    pub uncoded: u64,
    /// The number of compressed bytes.
    pub coded: u64,
    /// For `huff -v`: the transforms that compression used.
    #[doc(hidden)]
    pub transforms: Shares,
    /// For `huff --list`: the widest window, or 0.
    #[doc(hidden)]
    pub window: u64,
    /// For `huff --list`: the size of the file that a patch was made against.
    #[doc(hidden)]
    pub base_len: Option<u64>,
    pub(super) has_copies: bool,
    pub(super) seen: Option<ByteSet>,
}

impl fmt::Debug for Summary {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Summary")
            .field("methods", &self.methods)
            .field("chunks", &self.chunks)
            .field("uncoded", &self.uncoded)
            .field("coded", &self.coded)
            .finish_non_exhaustive()
    }
}

impl Summary {
    pub(crate) fn new(detail: Detail) -> Self {
        Self { seen: (detail == Detail::Symbols).then(ByteSet::default), ..Self::default() }
    }

    /// For `huff -v`: the number of distinct byte values, if the input was told to count them.
    #[doc(hidden)]
    pub fn symbols(&self) -> Option<usize> {
        self.seen.as_ref().map(ByteSet::count)
    }

    pub(crate) fn add_method(&mut self, method: Method) {
        if !self.methods.contains(&method) {
            self.methods.push(method);
        }
    }

    /// Counts original bytes.
    pub(crate) fn add_uncoded(&mut self, bytes: &[u8]) {
        self.uncoded += bytes.len() as u64;
        if let Some(seen) = &mut self.seen {
            seen.insert(bytes);
        }
    }
}
