//! What the coding of one input works with, and what it comes to.

use crate::cli::files::source::Source;
use crate::cli::report::outcome::Done;
use crate::cli::run::Run;

/// One input on its way to its output.
pub struct Job<'a> {
    pub run: &'a Run,
    pub name: &'a str,
    pub source: &'a Source<'a>,
    pub threads: usize,
}

#[derive(Default)]
pub struct Coded {
    pub done: Done,
    /// The permissions that the archive holds for its output.
    pub mode: Option<u32>,
    /// How many ranges `--recover` reported.
    pub losses: u64,
}
