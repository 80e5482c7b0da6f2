//! Reading on where a medium fails.

use std::io;

use super::source::{Source, Watcher};

/// Systems read whole pages, so no less than this fails at once.
const PAGE: u64 = 4096;

/// A failing disk takes seconds over each bad read, so the steps across a bad stretch double, up to this.
const LONGEST_STEP: u64 = 256 << 10;

/// A read that failed.
pub struct Unreadable {
    pub start: u64,
    /// Where the source can be read again: at `start` if a second try succeeded, and nowhere in a stream.
    pub end: Option<u64>,
    pub cause: io::Error,
}

/// A source that gives zeros for what cannot be read, and ends where a stream fails.
pub struct Salvage<'a, S> {
    source: S,
    /// Its errors are not the medium's, and pass through.
    watcher: Watcher<'a>,
    /// Where the last bad stretch ends. Reads come in order, so all before this are in it.
    bad_until: u64,
    /// A read up to here has failed, so its bytes are now read page by page.
    careful_until: u64,
    /// The failures that the owner has not yet taken.
    pub failures: Vec<Unreadable>,
}

impl<'a, S: Source> Salvage<'a, S> {
    pub fn new(source: S, watcher: Watcher<'a>) -> Self {
        Self { source, watcher, bad_until: 0, careful_until: 0, failures: Vec::new() }
    }

    /// Reads within one page, and keeps the medium's errors apart from the watcher's.
    fn read_page(&mut self, position: u64, buffer: &mut [u8]) -> io::Result<Option<usize>> {
        let len = within_page(position, buffer);
        let read = self.source.read_at(position, &mut buffer[..len]);
        (self.watcher)(0).map(|()| read.ok())
    }

    /// Finds the end of the bad stretch at `start`: forwards in growing steps, then back over the good pages.
    fn end_of_bad(&mut self, start: u64) -> io::Result<u64> {
        let (mut bad, mut step, pages_end) =
            (start - start % PAGE, PAGE, self.source.known_len().next_multiple_of(PAGE));
        while bad + step < pages_end && self.read_page(bad + step, &mut [0])?.is_none() {
            (bad, step) = (bad + step, LONGEST_STEP.min(2 * step));
        }
        let mut good = pages_end.min(bad + step);
        while good - PAGE > bad && self.read_page(good - PAGE, &mut [0])?.is_some() {
            good -= PAGE;
        }
        Ok(good.min(self.source.known_len()))
    }
}

impl<S: Source> Source for Salvage<'_, S> {
    fn read_at(&mut self, start: u64, buffer: &mut [u8]) -> io::Result<usize> {
        if start >= self.bad_until {
            let len = if start < self.careful_until { within_page(start, buffer) } else { buffer.len() };
            let cause = match self.source.read_at(start, &mut buffer[..len]) {
                Ok(len) => return Ok(len),
                Err(cause) => cause,
            };
            (self.watcher)(0)?;
            if start >= self.source.known_len() {
                let is_news = start == 0 || start > self.bad_until;
                self.failures.extend(is_news.then_some(Unreadable { start, end: None, cause }));
                return Ok(0);
            }
            // Some file systems fail a whole read for one bad page anywhere in it.
            self.careful_until = self.careful_until.max(start + len as u64);
            if let Some(len) = self.read_page(start, buffer)? {
                self.failures.push(Unreadable { start, end: Some(start), cause });
                return Ok(len);
            }
            self.bad_until = self.end_of_bad(start)?;
            self.failures.push(Unreadable { start, end: Some(self.bad_until), cause });
        }
        let len = (self.bad_until - start).min(buffer.len() as u64) as usize;
        buffer[..len].fill(0);
        Ok(len)
    }
}

/// How much of `buffer` a read at `position` fills before the page ends.
fn within_page(position: u64, buffer: &[u8]) -> usize {
    buffer.len().min((PAGE - position % PAGE) as usize)
}
