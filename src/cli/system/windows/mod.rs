//! Windows.

pub mod access;
pub mod directory;
pub mod error;
pub mod file;
pub mod names;
pub mod signals;
mod status;
pub mod streams;
