//! Reading a file up to a window ahead, so that no chunk is kept that nothing copies from.

use std::ops::Range;

use super::decoder::Decoder;
use super::scanner::{Scanner, SeekPoint};
use crate::container::far::copies::Copy;
use crate::container::format::chunk::Chunk;
use crate::container::format::header::Header;
use crate::error::Error;
use crate::input::Input;

/// Copies that take more of a payload than this are too many to be decoded twice.
const MOST_READ: usize = 1 << 10;

pub struct Lookahead<'a> {
    scanner: Scanner<&'a Input<'a>>,
    /// Among the original bytes, it covers all that the chunks so far copy from earlier ones.
    sources: Range<u64>,
    has_ended: bool,
    decoder: Decoder,
    copies: Vec<Copy>,
}

impl<'a> Lookahead<'a> {
    pub fn new(input: &'a Input<'a>) -> Self {
        let (decoder, copies) = Default::default();
        Self { scanner: Scanner::at(input, &SeekPoint::default()), sources: 0..0, has_ended: false, decoder, copies }
    }

    /// Whether a chunk that starts before `end` may copy from `chunk`, which ends at `point`. Chunks come in order.
    pub fn is_source(&mut self, chunk: &Chunk, point: &SeekPoint, end: u64) -> bool {
        let span = point.position - chunk.header.uncoded as u64..point.position;
        if self.scanner.position < span.end {
            self.scanner.go_to(point);
        }
        let is_covered = |sources: &Range<u64>| sources.start < span.end && span.start < sources.end;
        let to = end.min(span.end.saturating_add(chunk.window));
        while !is_covered(&self.sources) && self.scanner.position < to && !self.has_ended {
            match self.next_sources() {
                Ok(None) => self.has_ended = true,
                Ok(Some(more)) if more.is_empty() => {}
                Ok(Some(more)) if self.sources.end <= span.start => self.sources = more,
                Ok(Some(more)) => self.sources = self.sources.start.min(more.start)..self.sources.end.max(more.end),
                // A file that seems cut may still be growing.
                Err(_) => (self.sources, self.has_ended) = (0..u64::MAX, true),
            }
        }
        is_covered(&self.sources)
    }

    /// Passes the next chunk, and gives a range that covers what it copies from earlier ones.
    fn next_sources(&mut self) -> Result<Option<Range<u64>>, Error> {
        let start = self.scanner.position;
        let Some(chunk) = self.scanner.next_chunk()? else { return Ok(None) };
        let mut sources = 0..0;
        if chunk.has_copies() {
            let ahead = self.scanner.cursor.peek(MOST_READ.min(chunk.header.coded))?;
            let coded = ahead.len().min(MOST_READ).min(chunk.header.coded);
            let padded = [&ahead[..coded], &[0; Decoder::MARGIN]].concat();
            let cut = Chunk { header: Header { coded, ..chunk.header }, ..chunk.clone() };
            sources = match self.decoder.decode_with_copies(&cut, &padded, &mut self.copies, |_| None) {
                Ok(()) => hull(&self.copies, start),
                Err(_) => start.saturating_sub(chunk.window)..start,
            };
        }
        self.scanner.skip_payload(&chunk).map(|()| Some(sources))
    }
}

/// The least range that has all sources of `copies` before `start`, where their chunk starts.
fn hull(copies: &[Copy], start: u64) -> Range<u64> {
    let source = |copy: &Copy| {
        let [from, to] =
            [copy.span().start, copy.span().end].map(|at| (start + at as u64).saturating_sub(copy.distance));
        from..to.min(start)
    };
    let sources = copies.iter().map(source).filter(|source| !source.is_empty());
    sources.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::input::Cursor;
    use crate::kernels::support::noise;
    use crate::options::{Detail, Options};

    #[test]
    fn only_the_chunks_that_are_copied_from_are_sources() {
        const CHUNK: usize = 512 << 10;
        let mut bytes = noise(8 * CHUNK);
        bytes.copy_within(3 * CHUNK - 9000..3 * CHUNK + 9000, 6 * CHUNK + 77);
        bytes.copy_within(7 * CHUNK..7 * CHUNK + 50_000, 7 * CHUNK + 99_000);
        let archive = crate::compress(&bytes, Options::default().level(1).window(4 << 20));
        let input = Input::bytes(&archive);
        let (mut scanner, mut lookahead) = (Scanner::new(Cursor::new(&input), Detail::Sizes), Lookahead::new(&input));
        let sources = std::iter::from_fn(|| {
            let chunk = scanner.next_chunk().unwrap()?;
            scanner.skip_payload(&chunk).unwrap();
            Some(lookahead.is_source(&chunk, &scanner.point(), u64::MAX))
        });
        assert!(sources.eq([false, false, true, true, false, false, false, false]));
    }
}
