//! Reading archives.

pub mod assembler;
pub mod decoder;
pub mod extractor;
mod index;
pub mod job;
pub mod list;
mod lookahead;
mod plan;
pub mod reader;
pub mod scanner;
mod selection;
mod to_memory;
mod to_writer;
