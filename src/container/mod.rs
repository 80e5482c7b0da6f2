//! The `.huf` container of `docs/format.md`: streams of checksummed chunks, written and read on all cores.

mod far;
mod format;
mod read;
mod recover;
mod summary;
mod write;

#[cfg(feature = "cli")]
pub(crate) use far::anchors::border;
#[cfg(feature = "cli")]
pub use format::header::MAGIC;
pub use read::extractor::Extractor;
pub use read::list::list;
pub use read::reader::Reader;
pub use recover::{Loss, recover};
pub use summary::Summary;
pub use write::live::compress_live;
pub use write::parallel::compress_to;
#[cfg(feature = "cli")]
pub(crate) use write::two_pass::FirstPass;
pub use write::writer::{AutoFinish, Writer};
