//! Allocating a large file ahead of the writes. On ext4 they then take a quarter less time, as it need not account for
//! each block as it comes.

use std::fs::File;
use std::io::{self, ErrorKind};

use crate::cli::system;

/// A file gets no space ahead before so many bytes have come in a row, so small files cost no call.
const MIN_RUN: u64 = 2 << 20;

/// The space ahead grows with the file up to this, which keeps it in long pieces even beside other writers.
const MAX_AHEAD: u64 = 32 << 20;

const LACK_OF_SPACE: [ErrorKind; 3] = [ErrorKind::StorageFull, ErrorKind::QuotaExceeded, ErrorKind::FileTooLarge];

/// The blocks beyond the end of a new file.
#[derive(Default)]
pub struct Preallocation {
    /// Of the next byte.
    position: u64,
    /// Where the last hole ended.
    start: u64,
    /// Where the allocated space ends.
    end: u64,
    /// Whether the file system gains by it. It is found out at the first need.
    helps: Option<bool>,
}

impl Preallocation {
    /// Counts bytes that were written, and allocates as many again.
    pub fn add(&mut self, file: &File, len: u64) -> io::Result<()> {
        self.position += len;
        let in_a_row = self.position - self.start;
        if in_a_row >= MIN_RUN
            && self.position + len > self.end
            && *self.helps.get_or_insert_with(|| system::preallocation_helps(file))
        {
            let from = self.end.max(self.position);
            self.end = from + in_a_row.min(MAX_AHEAD);
            match system::allocate(file, from..self.end) {
                // The space may never be needed. If it is, a write will report the lack.
                Err(error) if system::is_unavailable(&error) || LACK_OF_SPACE.contains(&error.kind()) => {
                    self.helps = Some(false);
                }
                allocated => allocated?,
            }
        }
        Ok(())
    }

    /// Counts bytes that are to be a hole.
    pub fn skip(&mut self, file: &File, len: u64) -> io::Result<()> {
        self.release(file)?;
        self.position += len;
        self.start = self.position;
        Ok(())
    }

    /// Gives back what was not used. It moves the file's time of modification.
    pub fn release(&mut self, file: &File) -> io::Result<()> {
        if std::mem::take(&mut self.end) > self.position {
            file.set_len(self.position)?;
        }
        Ok(())
    }
}
