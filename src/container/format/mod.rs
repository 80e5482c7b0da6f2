//! What writers and readers agree on: headers, chunks, and the state of a stream.

pub mod chunk;
pub mod header;
pub mod magic;
pub mod reach;
pub mod state;
