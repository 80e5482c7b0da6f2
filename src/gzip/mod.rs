//! Writing gzip: one ordinary `member` around the blocks of `deflate`, on all cores or live.

mod deflate;
mod live;
mod member;
mod parallel;
#[cfg(test)]
mod tests;

pub use live::compress_live;
pub use parallel::compress;
