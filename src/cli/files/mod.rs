//! From operands to open sources, and from targets to finished outputs.

pub mod base;
pub mod case_aliases;
pub mod names;
pub mod output;
mod pipes;
mod preallocation;
pub mod signals;
pub mod source;
mod sparse;
pub mod streams;
pub mod suffixes;
pub mod target;
pub mod temporary;
pub mod walk;
