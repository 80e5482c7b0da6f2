//! What the caller chooses.

use std::fmt;
use std::num::NonZero;
use std::ops::RangeInclusive;
use std::sync::OnceLock;

use crate::adaptive::Rule;
use crate::block::{Effort, Level};
use crate::platform;

/// A way of coding. Extraction reads it from the archive.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Huffman codes for each block, behind matches and models for numbers. By far the fastest and the smallest.
    #[default]
    Block,
    /// The textbook's two passes: one optimal tree for the whole input.
    Static,
    /// Adaptive Huffman coding after Faller, Gallager and Knuth.
    Fgk,
    /// Adaptive Huffman coding by Vitter's Algorithm Λ.
    Vitter,
}

impl Method {
    /// In the order of their numbers in the format, which start at 1.
    pub(crate) const ALL: [Self; 4] = [Self::Block, Self::Static, Self::Fgk, Self::Vitter];

    /// The update rule, if the method is adaptive.
    pub(crate) fn rule(self) -> Option<Rule> {
        match self {
            Self::Block | Self::Static => None,
            Self::Fgk => Some(Rule::Fgk),
            Self::Vitter => Some(Rule::Vitter),
        }
    }
}

impl fmt::Display for Method {
    /// The name that `huff -m` takes.
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(match self {
            Self::Block => "block",
            Self::Static => "static",
            Self::Fgk => "fgk",
            Self::Vitter => "vitter",
        })
    }
}

/// How to compress. The default is the block method at its default effort, on all cores.
///
/// ```
/// use huffpack::{Effort, Options};
///
/// let options = Options::default().effort(Effort::Best).threads(1);
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct Options {
    pub(crate) method: Method,
    pub(crate) level: Level,
    pub(crate) threads: usize,
    /// `None` for that of the level.
    window: Option<u64>,
    pub(crate) is_rsyncable: bool,
}

/// The powers of two that a window may be.
pub const WINDOW_BITS: RangeInclusive<u32> = 20..=36;

impl Options {
    /// Sets the method.
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Sets the effort of the block method. The other methods have only one.
    pub fn effort(self, effort: Effort) -> Self {
        Self { level: effort.into(), ..self }
    }

    /// Sets the effort of the block method as a level from 1, the fastest, to 9, the smallest. Release 1.0 reads what
    /// levels 1 to 3 write. As in zstd, 0 means the default, which is 5, and any higher number than 9 means 9.
    ///
    /// ```
    /// use huffpack::{Options, compress};
    ///
    /// let text = b"to be or not to be, ".repeat(100);
    /// assert!(compress(&text, Options::default().level(7)).len() <= compress(&text, Options::default().level(1)).len());
    /// ```
    pub fn level(self, level: u32) -> Self {
        Self { level: Level::new(level), ..self }
    }

    /// Sets how many bytes back the block method looks for repeats beyond a chunk. The number is rounded up to a power
    /// of two from 1 MiB to 64 GiB, and 0 turns the window off. Without this call it is 32 MiB at levels 5 and 6,
    /// 128 MiB above them, and off below.
    ///
    /// Both directions keep up to so many bytes. To extract with more than 128 MiB, raise
    /// [`Extractor::window_limit`](crate::Extractor::window_limit).
    pub fn window(self, bytes: u64) -> Self {
        let rounded = bytes.clamp(1 << WINDOW_BITS.start(), 1 << WINDOW_BITS.end()).next_power_of_two();
        Self { window: Some(if bytes == 0 { 0 } else { rounded }), ..self }
    }

    /// For `huff --rsyncable`: whether the content chooses the borders of chunks, each of which is then a stream.
    #[doc(hidden)]
    pub fn rsyncable(self, is_rsyncable: bool) -> Self {
        Self { is_rsyncable, ..self }
    }

    /// The window that is used, or 0.
    pub(crate) fn window_len(self) -> u64 {
        if self.method != Method::Block || self.is_rsyncable { 0 } else { self.window.unwrap_or(self.level.window()) }
    }

    /// Sets the most threads to use; 0 means one for each core. The output never depends on it.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }
}

/// Whether to spend time on statistics that coding does not need.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    /// Only what comes free.
    Sizes,
    /// Also the number of distinct bytes.
    Symbols,
}

/// The address space that a thread may take: glibc reserves up to 128 MiB for each one's heap.
const ADDRESSES_PER_THREAD: u64 = 192 << 20;

/// How many threads a request for `wanted` gets. More than there are cores would only take memory, and more than
/// `ulimit -v` has room for would run out of it.
pub fn thread_count(wanted: usize) -> usize {
    if wanted == 1 {
        return 1;
    }
    // Counting them means reading several files.
    static CORES: OnceLock<usize> = OnceLock::new();
    let cores = *CORES.get_or_init(|| std::thread::available_parallelism().map_or(1, NonZero::get));
    let room = platform::address_space().unwrap_or(u64::MAX) / ADDRESSES_PER_THREAD;
    room.clamp(1, if wanted == 0 { cores } else { wanted.min(cores) } as u64) as usize
}
