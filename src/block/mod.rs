//! The block method: a Huffman code for each block, with its bits grouped by tree node.
//!
//! A chunk is a row of blocks. A block may pass through a numeric [`transform`], which deals its bytes out to planes.
//! Each [`plane`] is stored, or is one repeated byte, or is sparse, or has a [`code`] and is written slice by slice in the
//! [`layout`] that the [`kernels`] work on.

mod borders;
mod byte_set;
mod code;
mod coded;
mod cost;
mod decoder;
mod detect;
mod encoder;

mod kernels;
mod layout;
mod lengths;
mod plane;
mod sample;
mod shape;
mod sizing;
mod table;
#[cfg(test)]
mod tests;
mod transform;

pub(crate) use byte_set::ByteSet;
pub use decoder::Decoder;
pub use encoder::{Effort, Encoder};
pub use kernels::Kernel;
pub use transform::Shares;
