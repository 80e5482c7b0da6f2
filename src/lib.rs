//! Fast Huffman compression, in the `.huf` format of the `huff` command.
//!
//! ```
//! use huffpack::{Method, Options};
//!
//! let original = b"abracadabra, ".repeat(100);
//! for method in [Method::Block, Method::Static, Method::Fgk, Method::Vitter] {
//!     let archive = huffpack::compress(&original, Options::default().method(method));
//!     assert!(archive.len() < original.len() / 2);
//!     assert_eq!(huffpack::decompress(&archive)?, original);
//! }
//! # Ok::<(), huffpack::Error>(())
//! ```
//!
//! | From, to | Compress | Extract | Threads |
//! |---|---|---|---|
//! | memory, memory | [`compress`] | [`decompress`]; an [`Extractor`] sets a limit or a range, or fills a slice | all |
//! | any [`Input`], any writer | [`compress_to`] | [`Extractor::to_writer`] | all |
//! | as `std::io` adapters | [`Writer`] | [`Reader`], which can seek | the caller's |
//!
//! The last two rows take the memory of the [window](Options::window), and little more however long the input is.
//! [`list`] gives the size of an archive's content without decoding it. Where no
//! thread can be started, everything runs on the caller's.
//!
//! Every chunk carries a CRC-32, and no byte is given out before it has been verified.
//!
//! The default feature `cli` builds the command. A library that depends on this one sets `default-features = false`.

mod adaptive;
mod bits;
mod block;
mod buffer;
#[cfg(feature = "cli")]
mod compare;
mod container;
mod error;
#[cfg(feature = "cli")]
mod explain;
#[cfg(feature = "cli")]
mod foreign;
#[cfg(feature = "cli")]
mod gzip;
mod input;
mod kernels;
mod lz;
mod memory;
mod options;
mod pipeline;
mod platform;
#[cfg(test)]
mod samples;
mod static_huffman;
mod turns;

pub use block::Effort;
pub use container::{AutoFinish, Extractor, Reader, Summary, Writer, compress_to, list};
pub use error::{Damage, Error, Feature};
pub use input::Input;
pub use options::{Method, Options};

/// Compresses `bytes` into an archive.
pub fn compress(bytes: &[u8], options: Options) -> Vec<u8> {
    let mut archive = platform::reserved(bytes.len());
    compress_to(&Input::bytes(bytes), &mut archive, options).expect("memory has no I/O errors");
    archive.shrink_to_fit();
    archive
}

/// Extracts an archive, or several that are concatenated.
///
/// The result can be 300,000 times as large as `archive`. For one that is not trusted, set an [`Extractor::limit`].
///
/// ```
/// let mut archive = huffpack::compress(b"abracadabra", huffpack::Options::default());
/// archive.pop();
/// assert!(matches!(huffpack::decompress(&archive), Err(huffpack::Error::Truncated { .. })));
/// ```
pub fn decompress(archive: &[u8]) -> Result<Vec<u8>, Error> {
    Extractor::default().to_vec(archive)
}

/// What the `huff` binary, the benchmarks and the fuzz targets need beyond the API. Any release may change it.
#[doc(hidden)]
pub mod internals {
    #[cfg(feature = "cli")]
    pub use crate::container::MAGIC;
    pub use crate::container::{Loss, compress_live, recover};
    pub use crate::input::{Base, Cursor};
    pub use crate::options::WINDOW_BITS;

    pub mod adaptive {
        pub use crate::adaptive::{Model, Rule};
    }
    pub mod bits {
        pub use crate::bits::{BitReader, BitWriter};
    }
    pub mod block {
        pub use crate::block::{Decoder, Encoder, Kernel, Level};
    }
    #[cfg(feature = "cli")]
    pub mod compare {
        pub use crate::compare::{Comparison, measure, write_means};
    }
    #[cfg(feature = "cli")]
    pub mod explain {
        pub use crate::explain::{
            Code, Direction, Error, Method, Request, Show, Table, TableError, alphabet_hint, run,
        };
    }
    #[cfg(feature = "cli")]
    pub mod foreign {
        pub use crate::foreign::{compressors, cse13s, raw};
    }
    #[cfg(feature = "cli")]
    pub mod gzip {
        pub use crate::gzip::{compress, compress_live};
    }
    #[cfg(feature = "cli")]
    pub mod memory {
        pub use crate::memory::{Footprint, budget, enforce};
    }
    pub mod pipeline {
        pub use crate::pipeline::{Stages, run};
    }
    pub mod static_huffman {
        pub use crate::static_huffman::{Decoder, Encoder, Histogram, Tree};
    }
}
