//! Repeated strings. A plane in this mode is a row of *sequences*, each some literals and then a match. Their literals,
//! lengths and offset codes are four planes for the entropy coder. [`lz`](crate::lz) finds the matches.

mod decoder;
mod encoder;
mod execute;
mod noise;
mod offsets;
mod parts;
#[cfg(test)]
mod parts_tests;
mod patterns;
mod probe;
mod split;
mod statistics;
#[cfg(test)]
mod tests;

pub use decoder::Decoder;
pub use encoder::{Encoder, Parse, Settings};
pub use parts::MODE;
pub use probe::{LEAST_PROBED, Probe};
