//! What a run has to report.

use crate::block::{ByteSet, Shares};
use crate::options::Method;

/// Whether to spend time on statistics that coding does not need.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    /// Only what comes free.
    Sizes,
    /// Also the number of distinct bytes.
    Symbols,
}

/// The figures of one input.
#[derive(Clone, Default)]
pub struct Summary {
    /// Each method that was met, once. Concatenated streams may have several.
    pub methods: Vec<Method>,
    /// The number of data chunks.
    pub chunks: u64,
    /// The original bytes.
    pub uncoded: u64,
    /// The compressed bytes.
    pub coded: u64,
    /// The transforms that compression used.
    pub transforms: Shares,
    seen: Option<ByteSet>,
}

impl Summary {
    pub(crate) fn new(detail: Detail) -> Self {
        Self { seen: (detail == Detail::Symbols).then(ByteSet::default), ..Self::default() }
    }

    /// The number of distinct byte values, with [`Detail::Symbols`].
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
