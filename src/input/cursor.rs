//! Reading a source in order, with a look ahead.

use std::io::{self, Read, Seek, SeekFrom};

use super::source::{Sequential, Source};
use crate::error::Error;

/// A look ahead reads this much if it can. More would copy a noticeable part of each large chunk twice.
const LEAST_READ: usize = 4096;

/// A position in a source. It never waits for more bytes than it was asked for, as a live stream may not have them.
/// An error from the source loses nothing.
pub struct Cursor<S> {
    source: S,
    /// `buffer[start..end]` holds the bytes from `position` on.
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    position: u64,
    /// The end is not read twice, since a terminal would wait again.
    ended: bool,
    least_read: usize,
    /// How far it has jumped since the last read.
    jumped: i64,
}

impl<S> Cursor<S> {
    /// Starts at the beginning of `source`.
    pub fn new(source: S) -> Self {
        Self::at(source, 0)
    }

    /// Starts at a position within the known length of `source`.
    pub(crate) fn at(source: S, position: u64) -> Self {
        Self { source, buffer: Vec::new(), start: 0, end: 0, position, ended: false, least_read: LEAST_READ, jumped: 0 }
    }

    pub(crate) fn source(&self) -> &S {
        &self.source
    }

    pub(crate) fn source_mut(&mut self) -> &mut S {
        &mut self.source
    }

    pub(crate) fn into_source(self) -> S {
        self.source
    }

    pub(crate) fn position(&self) -> u64 {
        self.position
    }

    /// The bytes that have been read ahead.
    pub(crate) fn ahead(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    pub(crate) fn ahead_mut(&mut self) -> &mut [u8] {
        &mut self.buffer[self.start..self.end]
    }

    /// From now on, takes no more bytes from the source than it is asked for.
    pub(crate) fn read_exactly(&mut self) {
        self.least_read = 0;
    }
}

impl<S: Source> Cursor<S> {
    /// Reads ahead until there are `len` bytes or the source ends, and shows all that there are.
    pub(crate) fn peek(&mut self, len: usize) -> Result<&[u8], Error> {
        while self.ahead().len() < len && !self.ended {
            self.land()?;
            let wanted = self.least_read.max(len - self.ahead().len());
            if self.end + wanted > self.buffer.len() {
                // With a quarter more room, no byte is moved more than four times on average.
                self.buffer.copy_within(self.start..self.end, 0);
                (self.start, self.end) = (0, self.end - self.start);
                self.buffer.resize(self.buffer.len().max(self.end + self.end / 4 + wanted), 0);
            }
            let position = self.position + self.ahead().len() as u64;
            let more = self.source.read_at(position, &mut self.buffer[self.end..][..wanted]).map_err(Error::Read)?;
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

    /// Gives what has been read ahead or else reads once, and gives the number of bytes: 0 at the end.
    pub(crate) fn read_some(&mut self, out: &mut [u8]) -> Result<usize, Error> {
        let held = self.ahead().len().min(out.len());
        if held > 0 || out.is_empty() || self.ended {
            out[..held].copy_from_slice(&self.ahead()[..held]);
            self.consume(held);
            return Ok(held);
        }
        self.land()?;
        let len = self.source.read_at(self.position, out).map_err(Error::Read)?;
        self.position += len as u64;
        self.ended = len == 0;
        Ok(len)
    }

    /// How many more bytes are believed to exist, if the source has a length that has not proved wrong.
    pub(crate) fn known_rest(&self) -> Option<u64> {
        self.source.known_len().checked_sub(self.position).filter(|_| self.source.known_len() > 0)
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

    /// Moves to any position of a source that can seek. That hears of it before the next read, and by how far, so it may
    /// have started anywhere in a file.
    pub(crate) fn jump(&mut self, to: u64) {
        let read = self.position + self.ahead().len() as u64;
        if (self.position..=read).contains(&to) {
            self.consume((to - self.position) as usize);
        } else {
            self.jumped = self.jumped.wrapping_add(to.wrapping_sub(read) as i64);
            (self.start, self.position, self.ended) = (self.end, to, false);
        }
    }

    fn land(&mut self) -> Result<(), Error> {
        if self.jumped != 0 {
            self.source.jump(self.jumped).map_err(Error::Read)?;
            self.jumped = 0;
        }
        Ok(())
    }
}

impl<R: Read + Seek> Cursor<Sequential<R>> {
    /// Moves to the end of the source, and gives its position.
    pub(crate) fn jump_to_end(&mut self) -> Result<u64, Error> {
        self.land()?;
        let (read, source) = (self.position + self.ahead().len() as u64, &mut self.source.reader);
        let origin = source.stream_position().map_err(Error::Read)?.saturating_sub(read);
        let end = source.seek(SeekFrom::End(0)).map_err(Error::Read)?.saturating_sub(origin);
        (self.start, self.position) = (self.end, end);
        Ok(end)
    }
}

impl<S: Source> Read for Cursor<S> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        Ok(self.read_some(out)?)
    }
}
