//! A plane in any mode: with [matches](super::matches), or as the [entropy](super::entropy) coder has it. This is where
//! the models hand in their planes.

mod decoder;
mod encoder;

pub use decoder::Decoder;
pub use encoder::{Encoder, Settings};
