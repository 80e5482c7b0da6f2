//! Finding the chunks that an extraction needs.

use std::ops::Range;
use std::time::Duration;

use super::decoder::{self, Decoder};
use super::extractor::Extractor;
use super::scanner::Scanner;
use crate::buffer::Buffer;
use crate::container::format::chunk::Chunk;
use crate::container::format::header::{MAX_CHUNK, SYNC};
use crate::error::Error;
use crate::input::Input;
use crate::input::Piece;

/// A chunk on its way out.
#[derive(Default)]
pub struct Job<'a> {
    chunk: Option<Chunk>,
    coded: Piece<'a>,
    out: Buffer,
    /// The part of the chunk that is in the range.
    wanted: Range<usize>,
}

impl<'a> Job<'a> {
    /// Decodes and verifies the chunk, for [`bytes`](Self::bytes).
    pub fn decode(&mut self, input: &Input<'a>, decoder: &mut Decoder) -> Result<(), Error> {
        self.coded.load(input, Decoder::MARGIN)?;
        self.chunk.iter().try_for_each(|chunk| decoder.decode(chunk, self.coded.with_margin(), &mut self.out).map(drop))
    }

    /// Puts the wanted bytes at the start of `out` and gives their number. If there is a margin after them, they are
    /// decoded right there. The decoder gets all of `out`, whose length tells it whether to prefetch.
    pub fn decode_to(&mut self, input: &Input<'a>, decoder: &mut Decoder, out: &mut [u8]) -> Result<usize, Error> {
        let len = self.wanted.len();
        match &self.chunk {
            Some(chunk) if !chunk.is_stored() && len == chunk.header.uncoded && out.len() >= len + Decoder::MARGIN => {
                self.coded.load(input, Decoder::MARGIN)?;
                decoder.decode_to(chunk, self.coded.with_margin(), out)?;
            }
            _ => self.decode(input, decoder).map(|()| out[..len].copy_from_slice(self.bytes()))?,
        }
        Ok(len)
    }

    /// The wanted bytes.
    pub fn bytes(&self) -> &[u8] {
        self.chunk
            .as_ref()
            .map_or(&[], |chunk| &decoder::decoded(chunk, self.coded.bytes(), &self.out)[self.wanted.clone()])
    }

    pub fn shares_model(&self) -> bool {
        self.chunk.as_ref().is_some_and(|chunk| chunk.shares_model)
    }
}

pub struct Selector<'a> {
    pub scanner: Scanner<&'a Input<'a>>,
    how: Extractor,
    /// Whether the last chunk with a full header was passed over.
    skipping: bool,
}

impl<'a> Selector<'a> {
    pub fn new(scanner: Scanner<&'a Input<'a>>, how: Extractor) -> Self {
        Self { scanner, how, skipping: false }
    }

    /// Gives `job` the next chunk, and says how many bytes of work it is for another thread.
    pub fn next(&mut self, job: &mut Job) -> Result<Option<usize>, Error> {
        while self.how.reaches(self.scanner.position) {
            let Some(mut chunk) = self.scanner.next_chunk()? else { break };
            let (end, len) = (self.scanner.position, chunk.header.uncoded);
            let start = end - len as u64;
            self.how.wanted_before(end)?;
            // A chunk that is not wanted itself may set up the model for one that is.
            self.skipping = match (chunk.shares_model, chunk.header.place) {
                (false, _) => end <= self.how.start,
                (true, Some(_)) => start + MAX_CHUNK as u64 <= self.how.start,
                (true, None) => self.skipping,
            };
            if self.skipping {
                self.scanner.skip_payload(&chunk)?;
                continue;
            }
            self.scanner.claim_payload(&chunk, &mut job.coded)?;
            if chunk.shares_model && chunk.header.place.is_some() {
                chunk.shares_model = self.may_be_continued();
            }
            let within = |position: u64| position.saturating_sub(start).min(len as u64) as usize;
            (job.chunk, job.wanted) = (Some(chunk), within(self.how.start)..within(self.how.end));
            // Chunks that share a model cannot be spread over threads, so they call for none.
            return Ok(Some(if job.shares_model() { 0 } else { len }));
        }
        Ok(None)
    }

    /// Whether the next header may be a short one. A live stream is not waited for, and errors come up again later.
    fn may_be_continued(&mut self) -> bool {
        let cursor = &mut self.scanner.cursor;
        let has_arrived = !cursor.ahead().is_empty() || cursor.source().wait(Duration::ZERO).is_ok_and(|ready| ready);
        !(has_arrived && cursor.peek(1).is_ok_and(|ahead| ahead.first() == Some(&SYNC)))
    }
}
