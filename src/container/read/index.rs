//! Where to start reading for any byte of an archive, found by hopping over its chunks.

use super::scanner::{Next, Scanner, SeekPoint};
use crate::error::Error;
use crate::input::Source;

/// The fewest original bytes from one point to the next. It keeps the index of a stream of tiny chunks small.
const SPACING: u64 = 128 << 10;

/// It reaches only as far into the archive as it has been asked to.
pub struct Index {
    /// The start of the archive, and then places before chunks that can be decoded on their own.
    points: Vec<SeekPoint>,
    /// The first place that has not been looked at.
    pub frontier: SeekPoint,
    is_complete: bool,
}

impl Default for Index {
    fn default() -> Self {
        Self { points: vec![SeekPoint::default()], frontier: SeekPoint::default(), is_complete: false }
    }
}

impl Index {
    /// Hops on until the original byte at `position` is passed or the archive ends. An error loses no progress.
    pub fn extend(&mut self, scanner: &mut Scanner<impl Source>, position: u64) -> Result<(), Error> {
        while !self.is_complete && self.frontier.position <= position {
            scanner.go_to(&self.frontier);
            match scanner.step()? {
                Next::Chunk(chunk, header_len) => {
                    let last = self.points.last().map_or(0, |point| point.position);
                    if chunk.header.place.is_some() && self.frontier.position - last >= SPACING {
                        self.points.push(self.frontier.clone());
                    }
                    scanner.enter(&chunk, header_len);
                    self.frontier = scanner.point();
                    self.frontier.at += chunk.header.coded as u64;
                }
                Next::Framing => self.frontier = scanner.point(),
                Next::End => self.is_complete = true,
            }
        }
        Ok(())
    }

    /// The last place at or before `position` from which decoding can start, and the end for a position past it.
    pub fn before(&self, position: u64) -> &SeekPoint {
        if self.is_complete && position >= self.frontier.position {
            return &self.frontier;
        }
        &self.points[self.points.partition_point(|point| point.position <= position) - 1]
    }
}
