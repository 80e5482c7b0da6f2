//! Extracting from memory to memory, with each chunk decoded where it belongs.
//!
//! A decoder overwrites a margin after its chunk, which must not be another thread's. So each job is a *run* of chunks,
//! and only the last of a run is decoded apart and copied.

use std::io::{self, Write};
use std::mem;

use super::decoder::Decoder;
use super::extractor::Extractor;
use super::scanner::{Next, Scanner, SeekPoint};
use super::selection::{Job, Selector};
use super::to_writer::to_writer;
use crate::error::Error;
use crate::input::{Input, Source};
use crate::options::thread_count;
use crate::pipeline::{self, BYTES_PER_THREAD, Stages};
use crate::platform;

/// Headers are believed if they claim no more than so many bytes for each of the archive. Beyond that, memory is taken
/// only for what has been verified.
const PLAUSIBLE_RATIO: u64 = 64;

pub fn to_vec(how: Extractor, input: &Input) -> Result<Vec<u8>, Error> {
    let size = measure(how, input)?;
    let plausible = usize::try_from(size).ok().filter(|_| size <= PLAUSIBLE_RATIO.saturating_mul(input.known_len()));
    let Some(mut bytes) = plausible.and_then(|size| platform::zeros(size.saturating_add(Decoder::MARGIN))) else {
        let mut growing = Growing { bytes: Vec::new(), size };
        return to_writer(how, input, &mut growing).map(|_| growing.bytes);
    };
    fill(how, input, size as usize, &mut bytes)?;
    bytes.truncate(size as usize);
    Ok(bytes)
}

pub fn to_slice(how: Extractor, input: &Input, out: &mut [u8]) -> Result<usize, Error> {
    let size = measure(how.limit(how.limit.min(out.len() as u64)), input)? as usize;
    // The bytes after the content serve as its margin, and are put back.
    let margin = size..out.len().min(size + Decoder::MARGIN);
    let kept = out[margin.clone()].to_vec();
    let outcome = fill(how, input, size, &mut out[..margin.end]);
    out[margin].copy_from_slice(&kept);
    outcome.map(|()| size)
}

/// The number of wanted bytes, by the headers alone.
fn measure(how: Extractor, input: &Input) -> Result<u64, Error> {
    let mut scanner = Scanner::at(input, &SeekPoint::default());
    match pass(&mut scanner, how, u64::MAX) {
        Ok(()) => how.wanted_before(scanner.position),
        Err(error @ Error::TooLarge { .. }) => Err(error),
        // Every way of extracting reports the first fault, which may lie in a payload before this one.
        Err(error) => to_writer(how, input, io::sink()).and(Err(error)),
    }
}

/// Hops to the first chunk at or after `goal` that needs no earlier one, or past the last that is wanted.
fn pass(scanner: &mut Scanner<&Input>, how: Extractor, goal: u64) -> Result<(), Error> {
    while how.reaches(scanner.position) {
        match scanner.step()? {
            Next::Chunk(chunk, _) if chunk.header.place.is_some() && scanner.position >= goal => break,
            Next::Chunk(chunk, header_len) => {
                scanner.enter(&chunk, header_len);
                how.wanted_before(scanner.position)?;
                scanner.skip_payload(&chunk)?;
            }
            Next::Framing => {}
            Next::End => break,
        }
    }
    Ok(())
}

#[derive(Default)]
struct Run<'a> {
    from: SeekPoint,
    /// The position at which the next run starts.
    end: u64,
    out: &'a mut [u8],
}

/// Puts the `size` wanted bytes at the start of `out`. All that follows them there may be overwritten.
fn fill<'a>(how: Extractor, input: &'a Input<'a>, size: usize, mut out: &'a mut [u8]) -> Result<(), Error> {
    let threads = if size > BYTES_PER_THREAD { thread_count(how.threads) } else { 1 };
    let (mut scanner, mut left) = (Scanner::at(input, &SeekPoint::default()), Some(size));
    let stages = Stages {
        fetch: |_: &mut (Decoder, Job<'a>), run: &mut Run<'a>| {
            let Some(bytes_left) = left else { return Ok(None) };
            // Runs get shorter towards the end, so that there are few of them and yet the threads finish together.
            let (share, done) = (bytes_left.div_ceil(2 * threads - 1).max(BYTES_PER_THREAD), size - bytes_left);
            (run.from, run.end) = (scanner.point(), how.end);
            let mut len = bytes_left;
            if share < bytes_left {
                pass(&mut scanner, how, how.start + (done + share) as u64)?;
                (len, run.end) = (how.wanted_before(scanner.position)? as usize - done, how.end.min(scanner.position));
            }
            left = Some(bytes_left - len).filter(|&left| left > 0);
            let with_margin = if left.is_some() { len } else { out.len() };
            (run.out, out) = mem::take(&mut out).split_at_mut(with_margin);
            // This much starts a thread for the next run, and none after the last.
            Ok(Some(if left.is_some() { len + 1 } else { 0 }))
        },
        work: |(decoder, job): &mut (Decoder, Job<'a>), run: &mut Run<'a>| {
            let mut selector = Selector::new(Scanner::at(input, &run.from), Extractor { end: run.end, ..how });
            let mut done = 0;
            while selector.next(job)?.is_some() {
                done += job.decode_to(input, decoder, &mut run.out[done..])?;
            }
            Ok(())
        },
        deliver: |_: &mut Run<'a>| Ok(()),
        heavy: None,
    };
    pipeline::run(None, threads, stages)
}

/// A vector that doubles as it is written to, but not beyond its final `size`, and fails where memory does.
struct Growing {
    bytes: Vec<u8>,
    size: u64,
}

impl Write for Growing {
    fn write(&mut self, more: &[u8]) -> io::Result<usize> {
        let len = self.bytes.len();
        if more.len() > self.bytes.capacity() - len {
            let doubling = (self.size - len as u64).min(len as u64) as usize;
            self.bytes.try_reserve_exact(doubling.max(more.len()))?;
        }
        self.bytes.write(more)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
