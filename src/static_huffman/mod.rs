//! Static Huffman coding, as in D. A. Huffman, "A Method for the Construction of Minimum-Redundancy Codes" (1952).
//!
//! The first pass takes a [`Histogram`]. A heap turns its counts into a [`Tree`], which is written once, in
//! pre-order. The second pass sends each byte's code with an [`Encoder`], and then the code of [`PSEUDO_EOF`], at
//! which the [`Decoder`] stops.

mod decoder;
pub mod depths;
mod encoder;
mod header;
mod histogram;
mod lanes;
mod table;
mod tree;

pub use decoder::Decoder;
pub use encoder::Encoder;
pub use histogram::Histogram;
pub(crate) use tree::Node;
pub use tree::Tree;

/// The symbol that ends a message. It follows the 256 byte values and has weight 1.
pub(crate) const PSEUDO_EOF: u16 = 256;

/// The size of the alphabet.
const SYMBOLS: usize = PSEUDO_EOF as usize + 1;

#[cfg(test)]
mod tests;
