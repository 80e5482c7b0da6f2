//! Reading a source in order, with a look ahead.

use std::io::{self, Read};

use super::{Source, read_fully, read_once};
use crate::error::Error;

/// A look ahead reads this much if it can. More would copy a noticeable part of each large chunk twice.
const LEAST_READ: usize = 4096;

/// A position in a source. It never waits for more bytes than it was asked for, as a live stream may not have them.
pub struct Cursor<S> {
    source: S,
    /// `buffer[start..end]` holds the bytes from `position` on.
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    position: u64,
    /// The end is not read twice, since a terminal would wait again.
    ended: bool,
}

impl<S: Source> Cursor<S> {
    /// Starts at the beginning of `source`.
    pub fn new(source: S) -> Self {
        Self { source, buffer: Vec::new(), start: 0, end: 0, position: 0, ended: false }
    }

    pub(crate) fn source(&self) -> &S {
        &self.source
    }

    pub(crate) fn position(&self) -> u64 {
        self.position
    }

    /// The bytes that have been read ahead.
    pub(crate) fn ahead(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    /// Reads ahead until there are `len` bytes or the source ends, and shows all that there are.
    pub(crate) fn peek(&mut self, len: usize) -> Result<&[u8], Error> {
        while self.ahead().len() < len && !self.ended {
            let wanted = LEAST_READ.max(len - self.ahead().len());
            if self.end + wanted > self.buffer.len() {
                // With as much room again, no byte is moved more than once on average.
                self.buffer.copy_within(self.start..self.end, 0);
                (self.start, self.end) = (0, self.end - self.start);
                self.buffer.resize(self.buffer.len().max(2 * self.end + wanted), 0);
            }
            let position = self.position + self.ahead().len() as u64;
            let more = read_once(&mut self.source, position, &mut self.buffer[self.end..self.end + wanted])?;
            self.end += more;
            self.ended = more == 0;
        }
        Ok(self.ahead())
    }

    /// Moves past `len` of the bytes that have been read ahead.
    pub(crate) fn consume(&mut self, len: usize) {
        assert!(len <= self.ahead().len());
        self.start += len;
        self.position += len as u64;
    }

    /// Reads until `out` is full or the source ends, and gives the number of bytes.
    pub(crate) fn fill(&mut self, out: &mut [u8]) -> Result<usize, Error> {
        let held = self.ahead().len().min(out.len());
        out[..held].copy_from_slice(&self.ahead()[..held]);
        self.consume(held);
        if self.ended {
            return Ok(held);
        }
        let more = read_fully(&mut self.source, self.position, &mut out[held..])?;
        self.position += more as u64;
        self.ended = held + more < out.len();
        Ok(held + more)
    }

    /// Passes over `len` bytes and gives their position, if they are known to exist and are not yet read ahead.
    pub(crate) fn leap(&mut self, len: usize) -> Option<u64> {
        let (from, to) = (self.position, self.position + len as u64);
        (len > self.ahead().len() && to <= self.source.known_len()).then(|| {
            (self.start, self.position) = (self.end, to);
            from
        })
    }

    /// Passes over `len` bytes, reading them only if it must, and says whether there were so many.
    pub(crate) fn skip(&mut self, len: usize) -> Result<bool, Error> {
        if self.leap(len).is_some() {
            return Ok(true);
        }
        let found = self.peek(len)?.len().min(len);
        self.consume(found);
        Ok(found == len)
    }
}

impl<S: Source> Read for Cursor<S> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        Ok(self.fill(out)?)
    }
}
