//! The model for arrays: records of any width, each of whose fields passes through a few stages of its own.
//!
//! | Stage | Takes | Gives |
//! |---|---|---|
//! | [`padding`] | a block | the same without the padding of its rows |
//! | [`words`] | records | a *column* of words for each field |
//! | [`values`] | words | *numbers*: the words, their quotients by a divisor, or their places in a dictionary |
//! | [`quotients`] | floats | the same stage for decimals: their integers, and [`corrections`] for what those leave out |
//! | [`mix`] | numbers | the same, less what other fields say of them |
//! | [`predictor`] | numbers | *residuals*: what the neighbours do not predict |
//! | [`planes`] | residuals | a plane for each of their bytes |
//!
//! Each file has a stage and its inverse. Every stage is exact for any bytes, so a poor choice only costs size. The
//! one exception is a dictionary, which has to list all words of its column.

pub mod columns;
mod corrections;
mod decoder;
pub mod description;
mod encoder;
pub mod field;
mod layout;
pub mod linear;
pub mod mix;
pub mod padding;
pub mod planes;
pub mod predictor;
pub mod quotients;
#[cfg(test)]
mod tests;
pub mod values;
pub mod words;

pub use decoder::Decoder;
pub use encoder::Encoder;
pub use layout::{Field, Layout, TRANSFORM, WIDEST, WORD_SIZES, width};
