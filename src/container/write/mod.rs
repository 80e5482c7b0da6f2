//! Writing archives.

pub mod chunker;
mod encoder;
mod framer;
pub mod live;
pub mod parallel;
pub mod two_pass;
pub mod writer;
