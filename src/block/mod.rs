//! The block method: a model turns bytes into planes, and the Huffman coder codes planes.
//!
//! A chunk is a row of blocks. [`analysis`] says where they end and which model each gets. The [`numeric`] models split a
//! block's bytes into planes. A [`plane`] may have [`matches`](mod@matches), which make further planes of it. [`entropy`] turns each
//! plane into bits, and all of them run on the [`kernels`](crate::kernels).

mod analysis;
mod byte_set;
mod calls;
mod decoder;
mod encoder;
mod entropy;
mod levels;
mod matches;
mod numeric;
mod plane;
mod shares;
#[cfg(test)]
mod tests;
mod text;

pub use crate::kernels::Kernel;
pub(crate) use analysis::records::has_records;
pub(crate) use analysis::text::regions::has_rows;
pub(crate) use byte_set::ByteSet;
pub use decoder::Decoder;
pub use encoder::Encoder;
pub use levels::{Effort, Level};
pub use shares::Shares;

/// Whether no code shrinks `bytes`.
pub fn is_noise(bytes: &[u8]) -> bool {
    entropy::cost::Estimate::of(bytes, &mut Vec::new()).is_noise(bytes.len())
}
