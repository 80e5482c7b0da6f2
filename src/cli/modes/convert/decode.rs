//! Extracting or testing one input, of whatever format.

use std::io::{self, Seek, Write};
use std::ops::Range;

use anyhow::{Context, Result, anyhow, bail};
use huffpack::internals::foreign::compressors::{self, Compressor};
use huffpack::internals::foreign::{cse13s, raw};
use huffpack::internals::{self, Cursor, Loss, MAGIC};
use huffpack::{Error, Extractor, Input, Summary};

use super::job::{Coded, Job};
use crate::cli::args::Span;
use crate::cli::files::names;
use crate::cli::plan::Decoding;
use crate::cli::report::outcome::Done;
use crate::cli::report::statistics;

pub fn decode(job: &Job, decoding: Decoding, input: &Input, out: &mut (dyn Write + Send)) -> Result<Coded> {
    let span = job.run.plan.args.range.unwrap_or(Span::WHOLE);
    let from = |start: u64| start..start.saturating_add(span.len);
    if !span.from_end {
        let coded = decode_range(job, decoding, input, out, from(span.start))?;
        if span.start > 0 && span.len > 0 && coded.done.written == 0 {
            job.run.console.note(job.name, "the range starts past the last byte, so nothing was extracted");
        }
        return Ok(coded);
    }
    let mut in_two_passes = |input: &Input| {
        let start = original_len(job, decoding, input)?.saturating_sub(span.start);
        decode_range(job, decoding, input, out, from(start))
    };
    if job.source.status.is_file() && job.source.status.len > 0 {
        return in_two_passes(input);
    }
    let mut copy = tempfile::tempfile().map_err(Error::Spool)?;
    let copied = io::copy(&mut Cursor::new(input), &mut copy).and_then(|_| copy.rewind());
    copied.context("cannot copy the input into a temporary file")?;
    in_two_passes(&Input::file(&copy)?.against(job.run.old.as_ref().map(|old| &old.base)))
}

/// Only a `.huf` archive tells without being decoded.
fn original_len(job: &Job, decoding: Decoding, input: &Input) -> Result<u64> {
    if matches!(decoding, Decoding::Detect { .. }) && compressors::head(input)?.starts_with(&MAGIC) {
        return Ok(huffpack::list(input)?.uncoded);
    }
    Ok(decode_range(job, decoding, input, &mut io::sink(), 0..u64::MAX)?.done.written)
}

fn decode_range(
    job: &Job,
    decoding: Decoding,
    input: &Input,
    out: &mut (dyn Write + Send),
    range: Range<u64>,
) -> Result<Coded> {
    let how = Extractor::default().range(range).threads(job.threads).window_limit(u64::MAX);
    let (mut coded, mut format) = (Coded::default(), None);
    let summary = match decoding {
        Decoding::Recover => internals::recover(input, out, &mut |loss| {
            coded.losses += 1;
            job.run.console.error(job.name, &describe(&loss));
        })?,
        Decoding::Raw => decode_raw(job, input, out, how)?,
        Decoding::Detect { passes_through } if !cse13s::has_magic(input)? => {
            let head = compressors::head(input)?;
            format = Compressor::of(head);
            match format {
                Some(format) => compressors::extract(format, input, out, how, internals::memory::budget())
                    .map_err(unwrap_general)?,
                None if passes_through && !head.starts_with(&MAGIC) => compressors::copy(input, out, how)?,
                None => how.to_writer(input, out).map_err(|error| advise(error, head))?,
            }
        }
        Decoding::Detect { .. } | Decoding::Cse13s => {
            let (summary, mode) = cse13s::extract(input, out, how)?;
            coded.mode = Some(mode.into());
            summary
        }
    };
    let method = format.map(|format| format.to_string()).or_else(|| statistics::method(&summary));
    Ok(Coded { done: Done { method, read: summary.coded, written: summary.uncoded, summary }, ..coded })
}

fn decode_raw(job: &Job, input: &Input, out: impl Write, how: Extractor) -> Result<Summary> {
    // Almost any bytes decode as a raw stream. --range never removes the source, so it can be the way out.
    if job.run.plan.args.range != Some(Span::WHOLE) && raw::starts_like_archive(input)? {
        bail!("this is an archive with a header, not a raw stream; leave out --format raw, or insist with --range 0");
    }
    let (summary, doubtful) = raw::extract(input, out, how)?;
    if doubtful > 0 {
        let note = format!("up to {doubtful} of the last bytes may be fill, not data; --range 0:LEN cuts them off");
        job.run.console.note(job.name, &note);
    }
    Ok(summary)
}

fn unwrap_general(error: compressors::Error) -> anyhow::Error {
    if let compressors::Error::General(error) = error { error.into() } else { error.into() }
}

/// Adds what would help with an input that starts with `head`, and was taken for a `.huf` archive.
fn advise(error: Error, head: &[u8]) -> anyhow::Error {
    match error {
        Error::NotHuf if is_tar(head) => {
            anyhow!("{error}, but a plain tar; tar -a does not know huff, so use tar -I huff")
        }
        Error::NotHuf if is_text(head) => anyhow!("{error}, but plain text"),
        Error::NotHuf => anyhow!("{error}; a stream without a header needs --format raw"),
        Error::Newer(_) => anyhow!("{error}; if it cannot be, try --recover"),
        Error::Damaged { .. } | Error::Truncated { .. } | Error::TrailingData { .. } => {
            anyhow!("{error}; --recover extracts what is intact")
        }
        error => error.into(),
    }
}

fn is_tar(head: &[u8]) -> bool {
    const MAGIC_AT: usize = 257;
    head.get(MAGIC_AT..).is_some_and(|rest| rest.starts_with(b"ustar"))
}

/// Text in an old code page has few bytes beyond ASCII, and coded data has about half.
fn is_text(head: &[u8]) -> bool {
    let invalid: usize = head.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    !names::has_binary_bytes(head) && invalid <= head.len() / 8
}

fn describe(loss: &Loss) -> String {
    match *loss {
        Loss::Zeroed { start, end } => {
            format!("lost bytes {start}-{} ({} bytes), written as zeros", end - 1, end - start)
        }
        Loss::Copies { start, end, len } => {
            format!(
                "lost bytes {start}-{} in part: {len} of them were copies of lost ones, and are written as zeros",
                end - 1
            )
        }
        Loss::Omitted { at, len } => format!("lost {len} bytes at byte {at}, too many to write as zeros"),
        Loss::End { at } => format!("lost the end of a stream: whatever belonged from byte {at} on is missing"),
        Loss::Mixture { end } => format!("the stream up to byte {end} mixes chunks of different archives"),
        Loss::Corrected { at } => format!("corrected byte {at} of the archive, in a chunk's header"),
        Loss::Skipped { start, end } => {
            format!("skipped {} unusable bytes at byte {start} of the archive", end - start)
        }
        Loss::Unreadable { start, end, ref cause } => match end {
            None => format!("cannot read the archive from byte {start} on: {cause}"),
            Some(end) if end == start => format!("read byte {start} of the archive only at the second try: {cause}"),
            Some(end) => format!("cannot read bytes {start}-{} of the archive: {cause}", end - 1),
        },
    }
}
