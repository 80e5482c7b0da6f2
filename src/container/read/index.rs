//! Where to start reading for any byte of an archive, found by hopping over its chunks.

use std::io::{Read, Seek};

use super::scanner::{Found, Mark, Scanner};
use crate::error::Error;
use crate::input::Sequential;

/// The fewest original bytes from one mark to the next. It keeps the index of a stream of tiny chunks small.
const SPACING: u64 = 128 << 10;

/// It reaches only as far into the archive as it has been asked to.
pub struct Index {
    /// The start of the archive, and then places before chunks that can be decoded on their own.
    marks: Vec<Mark>,
    /// The first place that has not been looked at.
    pub frontier: Mark,
    is_complete: bool,
}

impl Default for Index {
    fn default() -> Self {
        Self { marks: vec![Mark::default()], frontier: Mark::default(), is_complete: false }
    }
}

impl Index {
    /// Hops on until the original byte at `position` is passed or the archive ends. An error loses no progress.
    pub fn extend(&mut self, scanner: &mut Scanner<Sequential<impl Read + Seek>>, position: u64) -> Result<(), Error> {
        while !self.is_complete && self.frontier.position <= position {
            scanner.go_to(&self.frontier)?;
            match scanner.step()? {
                Found::Chunk(chunk, header_len) => {
                    let last = self.marks.last().map_or(0, |mark| mark.position);
                    if chunk.header.place.is_some() && self.frontier.position - last >= SPACING {
                        self.marks.push(self.frontier.clone());
                    }
                    scanner.enter(&chunk, header_len);
                    self.frontier = scanner.mark();
                    self.frontier.at += chunk.header.coded as u64;
                }
                Found::Framing => self.frontier = scanner.mark(),
                Found::End => self.is_complete = true,
            }
        }
        Ok(())
    }

    /// The last place at or before `position` from which decoding can start, and the end for a position past it.
    pub fn before(&self, position: u64) -> &Mark {
        if self.is_complete && position >= self.frontier.position {
            return &self.frontier;
        }
        &self.marks[self.marks.partition_point(|mark| mark.position <= position) - 1]
    }
}
