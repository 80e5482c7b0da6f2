//! Larger pipes for data that flows fast, which saves switches between the processes.
//!
//! All pipes of a user share a quota, 64 MiB on Linux, and beyond it every program gets tiny ones. So a pipe is left as
//! it is until it has shown that it is busy.

use std::fs::File;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use crate::cli::system::{self, Kind};

/// A pipe is busy once it has carried so many bytes within so long.
const BUSY: (u64, Duration) = (4 << 20, Duration::from_secs(1));

/// More room than this gains next to nothing.
const PIPE_SIZE: usize = 256 << 10;

/// The bytes that have passed, and since when. `None` if there is nothing to enlarge, or no longer.
pub struct PipeGrowth(Mutex<Option<(u64, Instant)>>);

impl PipeGrowth {
    pub fn new(kind: Kind) -> Self {
        Self(Mutex::new((kind == Kind::Pipe).then(|| (0, Instant::now()))))
    }

    /// Counts bytes that have gone through `pipe`.
    pub fn add(&self, pipe: &File, bytes: u64) {
        let mut flow = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        *flow = match *flow {
            None => None,
            Some((_, since)) if since.elapsed() > BUSY.1 => Some((bytes, Instant::now())),
            Some((passed, since)) if passed + bytes < BUSY.0 => Some((passed + bytes, since)),
            Some(_) => {
                system::enlarge_pipe(pipe, PIPE_SIZE);
                None
            }
        };
    }
}
