//! Extracting to a writer, on all cores.

use std::io::{BufWriter, Write};
use std::time::Duration;

use super::assembler::Assembler;
use super::decoder::Decoder;
use super::extractor::Extractor;
use super::job::Job;
use super::lookahead::Lookahead;
use super::scanner::Scanner;
use super::selection::Selector;
use crate::container::format::header::SYNC;
use crate::container::summary::Summary;
use crate::error::Error;
use crate::input::{Cursor, Input, Source};
use crate::memory::Footprint;
use crate::options::Detail;
use crate::pipeline::{self, Stages};

/// Wider chunks get fewer spare jobs. Unlike compression, extraction takes about as long for each and loses no time.
const HEAVY_CHUNK: usize = 4 << 20;

/// A job, and whether the next chunk may keep the reader waiting, so that this one must go out at once.
type Delivery<'a> = (Job<'a>, bool);

impl Extractor {
    /// Extracts `input` to `out`, and flushes that. It takes the memory of the archive's window and little more. Each
    /// chunk is written as soon as it is verified, so after an error `out` has all that came before it.
    ///
    /// ```
    /// use huffpack::{Extractor, Input, Options};
    ///
    /// let archive = huffpack::compress(b"abracadabra", Options::default());
    /// let (socket, mut out) = (std::io::Cursor::new(archive), Vec::new());
    /// let summary = Extractor::default().to_writer(&Input::reader(socket), &mut out)?;
    /// assert!(summary.uncoded == 11 && out == b"abracadabra");
    /// # Ok::<(), huffpack::Error>(())
    /// ```
    pub fn to_writer(self, input: &Input, out: impl Write + Send) -> Result<Summary, Error> {
        extract(self, input, out)
    }
}

fn extract<'a>(how: Extractor, input: &'a Input<'a>, out: impl Write + Send) -> Result<Summary, Error> {
    let mut selector = Selector::new(Scanner::new(Cursor::new(input), Detail::Sizes), how);
    if how.start > 0 && input.known_len() > 0 {
        // Damage comes up again, in its turn.
        if let Err(error @ Error::Read(_)) = selector.index.extend(&mut selector.scanner, how.start) {
            return Err(error);
        }
        selector.aim(how.start..how.end);
        selector.prepare()?;
    }
    let unwatched = input.again(u64::MAX, &|_| Ok(()));
    let mut lookahead = unwatched.as_ref().map(Lookahead::new);
    let (mut out, mut summary) = (BufWriter::new(out), Summary::new(input.detail));
    let (mut in_order, mut assembler) = (Decoder::default(), Assembler::new(how.window(), input.base));
    let stages = Stages {
        fetch: |_: &mut Decoder, (job, is_urgent): &mut Delivery<'a>| {
            let (Some(len), Some(chunk)) = (selector.next(job)?, &mut job.chunk) else { return Ok(None) };
            if chunk.shares_model && chunk.header.place.is_some() {
                chunk.shares_model = may_be_continued(&mut selector.scanner.cursor);
            }
            if let Some(lookahead) = lookahead.as_mut().filter(|_| chunk.window > 0) {
                job.is_source = lookahead.is_source(chunk, &selector.scanner.point(), how.end);
            }
            *is_urgent = !selector.scanner.has_chunk_ready();
            // Chunks that share a model cannot be spread over threads, so they call for none.
            Ok(Some(if chunk.shares_model { 0 } else { len }))
        },
        work: |decoder: &mut Decoder, (job, _): &mut Delivery<'a>| {
            if job.shares_model() { Ok(()) } else { job.load_and_decode(input, decoder) }
        },
        deliver: |(job, is_urgent): &mut Delivery<'a>| {
            if job.shares_model() {
                job.load_and_decode(input, &mut in_order)?;
            }
            assembler.complete(job)?;
            summary.add_uncoded(job.bytes());
            let written = out.write_all(job.bytes());
            written.and_then(|()| if *is_urgent { out.flush() } else { Ok(()) }).map_err(Error::Write)?;
            assembler.keep(job)
        },
        heavy: Some(HEAVY_CHUNK),
        footprint: Footprint::EXTRACTING,
    };
    pipeline::run(Some(input), how.threads, stages)?;
    out.flush().map_err(Error::Write)?;
    let Scanner { cursor, summary: scanned, .. } = selector.scanner;
    Ok(Summary { uncoded: summary.uncoded, coded: cursor.position(), seen: summary.seen, ..scanned })
}

/// Whether the next header may be a short one. A live stream is not waited for, and errors come up again later.
fn may_be_continued(cursor: &mut Cursor<&Input>) -> bool {
    let has_arrived = !cursor.ahead().is_empty() || cursor.source().wait(Duration::ZERO).is_ok_and(|ready| ready);
    !(has_arrived && cursor.peek(1).is_ok_and(|ahead| ahead.first() == Some(&SYNC)))
}
