//! The model for logs, tables, JSON and the like. A block is *rows*, a row is a *template* with holes, and each hole
//! takes the next value of a *column*. Nothing here knows a dialect: how text is cut is the business of
//! [`analysis`](super::analysis).
//!
//! | File | Has |
//! |---|---|
//! | [`rows`] | Templates, and the rebuilding of rows |
//! | [`column`](mod@column) | A column's *entries*, which are strings or numbers |
//! | [`indices`] | Which entry each value is, where values come up again |
//! | [`form`], [`parsing`], [`digits`], [`printing`] | How a number is spelled, read and printed |
//! | [`pool`] | The bytes of all these, to planes and back |

pub mod column;
mod decoder;
pub mod digits;
mod encoder;
pub mod form;
pub mod indices;
pub mod limits;
mod parsing;
mod pool;
mod printing;
pub mod rows;
#[cfg(test)]
mod tests;
pub mod value;

pub use decoder::Decoder;
pub use encoder::{Encoder, Indexing};
pub use pool::Settings;
