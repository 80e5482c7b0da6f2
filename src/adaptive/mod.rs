//! Adaptive Huffman coding: one pass, and no header.
//!
//! Encoder and decoder start with the same [`Tree`], a lone NYT ("not yet transmitted") node. A known symbol is sent
//! as the path to its leaf, a new one as the path to NYT and then its fixed code. After each symbol both sides update
//! the tree by the same [`Rule`], so that it is a Huffman tree for the counts so far.
//!
//! [`Coder`] does this a symbol at a time, as the papers do. [`Model`] drives one through whole messages.

mod coder;
mod fgk;
mod fixed_code;
mod level_order;
mod model;
mod observer;
mod route;
mod tree;
mod vitter;

pub(crate) use coder::Coder;
pub use coder::Rule;
pub use model::Model;
pub(crate) use observer::{Observer, Step};
pub(crate) use tree::{Node, Tree};

#[cfg(test)]
mod tests;
