//! What became of one input.

use std::time::Duration;

use huffpack::Summary;

pub struct Outcome {
    /// There is one whenever the output was completed, even if something failed after that.
    pub done: Option<Done>,
    pub error: Option<anyhow::Error>,
    pub time: Duration,
}

/// The figures of an output that was completed.
#[derive(Default)]
pub struct Done {
    /// Of the archive that was written, or else of the one that was read.
    pub summary: Summary,
    /// The method, or the name of a format that has only its own.
    pub method: Option<String>,
    /// The bytes of the input that were read, and those that were written.
    pub read: u64,
    pub written: u64,
}
