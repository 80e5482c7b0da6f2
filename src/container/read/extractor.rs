//! What the caller chooses for an extraction. Where the bytes go is in `to_writer.rs` and `to_memory.rs`.

use std::ops::Range;

use crate::error::Error;

const WINDOW_LIMIT: u64 = 128 << 20;

/// Extracts archives on all cores: to a writer, to a new vector or into a slice. Each goes through any number of
/// concatenated streams. The default takes all bytes, however many.
///
/// ```
/// use huffpack::{Error, Extractor, Options};
///
/// let archive = huffpack::compress(&[7; 5000], Options::default());
/// let careful = Extractor::default().limit(4096).threads(1);
/// assert!(matches!(careful.to_vec(&archive), Err(Error::TooLarge { limit: 4096 })));
/// assert_eq!(careful.range(100..103).to_vec(&archive)?, [7, 7, 7]);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Extractor {
    pub(crate) start: u64,
    pub(crate) end: u64,
    pub(crate) limit: u64,
    pub(crate) threads: usize,
    pub(super) window_limit: Option<u64>,
}

impl Default for Extractor {
    fn default() -> Self {
        Self { start: 0, end: u64::MAX, limit: u64::MAX, threads: 0, window_limit: None }
    }
}

impl Extractor {
    /// Sets the most bytes to extract. More give [`Error::TooLarge`], before they are decoded or get any memory.
    pub fn limit(self, limit: u64) -> Self {
        Self { limit, ..self }
    }

    /// Extracts only those bytes of the original that lie in `range`. Of the chunks before them, only those that
    /// they copy from are decoded, unless the input cannot seek. Nothing after them is looked at.
    pub fn range(self, range: Range<u64>) -> Self {
        Self { start: range.start, end: range.end.max(range.start), ..self }
    }

    /// Sets the most threads to use; 0 means one for each core.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Sets how far back a copy may reach, and so the most bytes that are kept for copies. One that reaches further
    /// gives [`Error::WindowTooLarge`]. The default is 128 MiB, which every level keeps to, or in memory the size of
    /// the result if that is more.
    ///
    /// What is kept grows only with the content. It goes to a temporary file where memory is short, and beyond 1 GiB.
    pub fn window_limit(self, bytes: u64) -> Self {
        Self { window_limit: Some(bytes), ..self }
    }

    pub(super) fn window(self) -> u64 {
        self.window_limit.unwrap_or(WINDOW_LIMIT)
    }

    /// Whether the chunk at `position` has to be looked at. Even an empty range looks at the first, to say if the input
    /// is no archive.
    pub(super) fn reaches(self, position: u64) -> bool {
        position < self.end.max(1)
    }

    /// How many of the original bytes before `position` are wanted, if the limit allows so many.
    pub(super) fn wanted_before(self, position: u64) -> Result<u64, Error> {
        let wanted = position.clamp(self.start, self.end) - self.start;
        if wanted <= self.limit { Ok(wanted) } else { Err(Error::TooLarge { limit: self.limit }) }
    }
}
