//! Extracting to a writer, on all cores.

use std::io::{BufWriter, Write};

use super::decoder::Decoder;
use super::extractor::Extractor;
use super::scanner::Scanner;
use super::selection::{Job, Selector};
use crate::container::summary::Summary;
use crate::error::Error;
use crate::input::{Cursor, Input};
use crate::options::Detail;
use crate::pipeline::{self, Stages};

/// Wider chunks get fewer spare jobs. Unlike compression, extraction takes about as long for each and loses no time.
const HEAVY_CHUNK: usize = 4 << 20;

/// A job, and whether the next chunk may keep the reader waiting, so that this one must go out at once.
type Delivery<'a> = (Job<'a>, bool);

pub fn to_writer<'a>(how: Extractor, input: &'a Input<'a>, out: impl Write + Send) -> Result<Summary, Error> {
    let mut selector = Selector::new(Scanner::new(Cursor::new(input), Detail::Sizes), how);
    let (mut out, mut summary, mut in_order) = (BufWriter::new(out), Summary::new(input.detail), Decoder::default());
    let stages = Stages {
        fetch: |_: &mut Decoder, (job, is_urgent): &mut Delivery<'a>| {
            selector.next(job).inspect(|_| *is_urgent = !selector.scanner.has_chunk_ready())
        },
        work: |decoder: &mut Decoder, (job, _): &mut Delivery<'a>| {
            if job.shares_model() { Ok(()) } else { job.decode(input, decoder) }
        },
        deliver: |(job, is_urgent): &mut Delivery<'a>| {
            if job.shares_model() {
                job.decode(input, &mut in_order)?;
            }
            summary.add_uncoded(job.bytes());
            let written = out.write_all(job.bytes());
            written.and_then(|()| if *is_urgent { out.flush() } else { Ok(()) }).map_err(Error::Write)
        },
        heavy: Some(HEAVY_CHUNK),
    };
    pipeline::run(Some(input), how.threads, stages)?;
    out.flush().map_err(Error::Write)?;
    let Scanner { cursor, summary: scanned, .. } = selector.scanner;
    (summary.methods, summary.chunks, summary.coded) = (scanned.methods, scanned.chunks, cursor.position());
    Ok(summary)
}
