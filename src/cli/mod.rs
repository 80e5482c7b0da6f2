//! The command line: everything about files, terminals and processes.

pub mod args;
pub mod batch;
mod codec;
pub mod compare;
pub mod console;
mod convert;
pub mod explain;
mod files;
pub mod generate;
pub mod list;
mod log;
pub mod names;
mod output;
pub mod plan;
mod report;
pub mod run;
pub mod signals;
mod source;
mod summary;
mod system;
mod tasks;
