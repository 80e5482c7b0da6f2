//! What became of one input.

use std::time::Duration;

use huffpack::Summary;

pub struct Outcome {
    /// There is one whenever the output was completed, even if something failed after that.
    pub summary: Option<Summary>,
    pub error: Option<anyhow::Error>,
    pub time: Duration,
}
