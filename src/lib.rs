//! Huffman compression.

mod adaptive;
mod bits;
mod error;
#[cfg(test)]
mod samples;
mod static_huffman;

pub use error::{Damage, Error, Feature};
