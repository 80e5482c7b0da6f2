//! Windows.

pub mod directory;
mod error;
pub mod file;
pub mod names;
pub mod signals;
mod status;
pub mod streams;
