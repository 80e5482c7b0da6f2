//! The command line: everything about files, terminals and processes.

pub mod args;
pub mod files;
pub mod level;
pub mod modes;
pub mod plan;
pub mod report;
pub mod run;
pub mod system;
