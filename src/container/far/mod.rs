//! Far copies: a pass in front of the block method that cuts out what came long before.
//!
//! A [`finder`] takes a chunk's [`anchors`], looks them up in the [`table`], and has [`search`] grow the hits into
//! [`copies`] from the [`window`]. The rest of the chunk, its *remainder*, goes to the block method.

pub mod anchors;
mod choice;
pub mod copies;
pub mod finder;
pub mod payload;
mod search;
mod table;
mod trim;
pub mod window;
