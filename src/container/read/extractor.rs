//! What the caller chooses for an extraction, and the three places where the bytes can go.

use std::io::Write;
use std::ops::Range;

use super::to_memory;
use super::to_writer::to_writer;
use crate::container::summary::Summary;
use crate::error::Error;
use crate::input::Input;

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
}

impl Default for Extractor {
    fn default() -> Self {
        Self { start: 0, end: u64::MAX, limit: u64::MAX, threads: 0 }
    }
}

impl Extractor {
    /// Sets the most bytes to extract. More give [`Error::TooLarge`], before they are decoded or get any memory.
    pub fn limit(self, limit: u64) -> Self {
        Self { limit, ..self }
    }

    /// Extracts only those bytes of the original that lie in `range`. The chunks before them are passed over without
    /// being decoded, and nothing after them is looked at.
    pub fn range(self, range: Range<u64>) -> Self {
        Self { start: range.start, end: range.end.max(range.start), ..self }
    }

    /// Sets the most threads to use; 0 means one for each core.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Extracts `input` to `out` in flat memory, and flushes that. Each chunk is written as soon as it is verified, so
    /// after an error `out` has all that came before it.
    ///
    /// ```
    /// use huffpack::{Extractor, Input, Options};
    ///
    /// let archive = huffpack::compress(b"abracadabra", Options::default());
    /// let (socket, mut out) = (std::io::Cursor::new(archive), Vec::new());
    /// let summary = Extractor::default().to_writer(&Input::reader(socket), &mut out)?;
    /// assert!(summary.uncoded == 11 && out == b"abracadabra");
    /// # Ok::<(), huffpack::Error>(())
    /// ```
    pub fn to_writer(self, input: &Input, out: impl Write + Send) -> Result<Summary, Error> {
        to_writer(self, input, out)
    }

    /// Extracts `archive` to a new vector, as [`decompress`](crate::decompress) does. Headers that claim an unlikely
    /// size get memory only as their chunks prove true.
    pub fn to_vec(self, archive: &[u8]) -> Result<Vec<u8>, Error> {
        to_memory::to_vec(self, &Input::bytes(archive))
    }

    /// Extracts `archive` to the start of `out`, and gives the number of bytes. The rest of `out` stays as it is.
    ///
    /// If `out` is too short, the error is [`Error::TooLarge`] and nothing is written. After any other error, `out` may
    /// hold bytes that failed their checksum.
    ///
    /// ```
    /// use huffpack::{Extractor, Options};
    ///
    /// let archive = huffpack::compress(b"abracadabra", Options::default());
    /// let mut page = [0; 4096];
    /// let len = Extractor::default().to_slice(&archive, &mut page)?;
    /// assert_eq!(&page[..len], b"abracadabra");
    /// # Ok::<(), huffpack::Error>(())
    /// ```
    pub fn to_slice(self, archive: &[u8], out: &mut [u8]) -> Result<usize, Error> {
        to_memory::to_slice(self, &Input::bytes(archive), out)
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
