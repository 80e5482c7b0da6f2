//! When a live stream is flushed.

use std::time::{Duration, Instant};

use super::Input;
use crate::error::Error;

/// Input that is silent for so long has paused.
const PAUSE: Duration = Duration::from_millis(2);

/// No byte waits longer than this for a pause.
const LONGEST_WAIT: Duration = Duration::from_millis(20);

/// Holds since when bytes have been waiting to be sent.
#[derive(Default)]
pub struct Pauses(Option<Instant>);

impl Pauses {
    /// Whether the bytes that have been taken from `input` are to be sent now, before more are read.
    pub fn is_flush_due(&mut self, input: &Input) -> Result<bool, Error> {
        let is_overdue = self.0.get_or_insert_with(Instant::now).elapsed() >= LONGEST_WAIT;
        let is_due = is_overdue || !input.wait(PAUSE).map_err(Error::Read)?;
        self.0.take_if(|_| is_due);
        Ok(is_due)
    }
}
