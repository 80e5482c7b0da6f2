//! Writing archives.

pub mod chunker;
mod encoder;
mod framer;
pub mod live;
pub mod parallel;
mod spool;
pub mod two_pass;
pub mod writer;
