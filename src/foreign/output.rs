//! Writing and counting the bytes of a format that has no chunks.

use std::io::Write;
use std::ops::Range;

use crate::container::{Extractor, Summary};
use crate::error::Error;
use crate::input::Input;
use crate::options::Method;

/// So many bytes are read or decoded at a time.
pub const BUFFER_LEN: usize = 64 << 10;

pub fn summary(method: Option<Method>, input: &Input) -> Summary {
    let mut summary = Summary::new(input.detail);
    method.into_iter().for_each(|method| summary.add_method(method));
    summary
}

pub fn write_coded(out: &mut impl Write, bytes: &[u8], summary: &mut Summary) -> Result<(), Error> {
    summary.coded += bytes.len() as u64;
    out.write_all(bytes).and_then(|()| out.flush()).map_err(Error::Write)
}

/// Passes on the decoded bytes that lie in a range.
pub struct RangeWriter<W> {
    out: W,
    pub range: Range<u64>,
    /// The number of bytes decoded.
    pub position: u64,
    pub summary: Summary,
}

impl<W: Write> RangeWriter<W> {
    pub fn new(out: W, method: Option<Method>, input: &Input, how: Extractor) -> Self {
        Self { out, range: how.start..how.end, position: 0, summary: summary(method, input) }
    }

    pub fn is_done(&self) -> bool {
        self.position >= self.range.end
    }

    pub fn put(&mut self, bytes: &[u8]) -> Result<(), Error> {
        let within = |position: u64| position.saturating_sub(self.position).min(bytes.len() as u64) as usize;
        let wanted = &bytes[within(self.range.start)..within(self.range.end)];
        self.position += bytes.len() as u64;
        self.summary.add_uncoded(wanted);
        self.out.write_all(wanted).and_then(|()| self.out.flush()).map_err(Error::Write)
    }

    pub fn finish(mut self, coded: u64) -> Summary {
        self.summary.coded = coded;
        self.summary
    }
}
