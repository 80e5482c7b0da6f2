//! One plane: a mode byte, and the plane's bytes in that mode.

mod decoder;
mod encoder;

pub use decoder::Decoder;
pub use encoder::{Counting, Encoder, coded_room};

const STORED: u8 = 0;
const CONSTANT: u8 = 1;
const NEW_CODE: u8 = 2;
/// The code that this plane of an earlier block of the chunk had.
const SAME_CODE: u8 = 3;
