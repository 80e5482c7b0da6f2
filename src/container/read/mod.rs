//! Reading archives.

pub mod decoder;
pub mod extractor;
mod index;
pub mod list;
pub mod reader;
pub mod scanner;
mod selection;
mod to_memory;
mod to_writer;
