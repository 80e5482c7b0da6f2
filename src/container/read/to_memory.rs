//! Extracting from memory to memory, with each chunk decoded where it belongs.
//!
//! A decoder overwrites a margin after its chunk, which must not be another thread's. So each job is a *run* of chunks,
//! and only the last of a run is decoded apart and copied. Chunks with copies depend on others, so an archive that has
//! any is extracted as to a writer.

use std::io::{self, Write};
use std::mem;

use super::decoder::Decoder;
use super::extractor::Extractor;
use super::job::Job;
use super::plan::Plan;
use super::scanner::{Next, Scanner, SeekPoint};
use super::selection::Selector;
use crate::error::Error;
use crate::input::{Input, Source};
use crate::memory::Footprint;
use crate::options::thread_count;
use crate::pipeline::{self, BYTES_PER_THREAD, Stages};
use crate::platform;

/// Headers are believed if they claim no more than so many bytes for each of the archive. Beyond that, memory is taken
/// only for what has been verified.
const PLAUSIBLE_RATIO: u64 = 64;

impl Extractor {
    /// Extracts `archive` to a new vector, as [`decompress`](crate::decompress) does. Headers that claim an unlikely
    /// size get memory only as their chunks prove true.
    pub fn to_vec(self, archive: &[u8]) -> Result<Vec<u8>, Error> {
        to_vec(self, &Input::bytes(archive))
    }

    /// Extracts `archive` to the start of `out`, and gives the number of bytes. The rest of `out` stays as it is.
    ///
    /// If `out` is too short, the error is [`Error::TooLarge`] and nothing is written. After any other error, `out` may
    /// hold bytes that failed their checksum.
    ///
    /// ```
    /// use huffpack::{Extractor, Options};
    ///
    /// let archive = huffpack::compress(b"abracadabra", Options::default());
    /// let mut page = [0; 4096];
    /// let len = Extractor::default().to_slice(&archive, &mut page)?;
    /// assert_eq!(&page[..len], b"abracadabra");
    /// # Ok::<(), huffpack::Error>(())
    /// ```
    pub fn to_slice(self, archive: &[u8], out: &mut [u8]) -> Result<usize, Error> {
        to_slice(self, &Input::bytes(archive), out)
    }
}

fn to_vec(how: Extractor, input: &Input) -> Result<Vec<u8>, Error> {
    let (size, has_copies) = measure(how, input)?;
    let plausible = usize::try_from(size).ok().filter(|_| size <= PLAUSIBLE_RATIO.saturating_mul(input.known_len()));
    let Some(mut bytes) = plausible.and_then(|size| platform::zeros(size.saturating_add(Decoder::MARGIN))) else {
        let mut growing = Growing { bytes: Vec::new(), size };
        return into_memory(how, size).to_writer(input, &mut growing).map(|_| growing.bytes);
    };
    fill(how, input, size as usize, has_copies, &mut bytes)?;
    bytes.truncate(size as usize);
    Ok(bytes)
}

fn to_slice(how: Extractor, input: &Input, out: &mut [u8]) -> Result<usize, Error> {
    let (size, has_copies) = measure(how.limit(how.limit.min(out.len() as u64)), input)?;
    let size = size as usize;
    // The bytes after the content serve as its margin, and are put back.
    let margin = size..out.len().min(size + Decoder::MARGIN);
    let kept = out[margin.clone()].to_vec();
    let outcome = fill(how, input, size, has_copies, &mut out[..margin.end]);
    out[margin].copy_from_slice(&kept);
    outcome.map(|()| size)
}

/// A window that is no larger than the result is no danger.
fn into_memory(how: Extractor, size: u64) -> Extractor {
    how.window_limit(how.window_limit.unwrap_or(how.window().max(size)))
}

/// The number of wanted bytes, and whether there are copies or a base up to their end, by the headers alone.
fn measure(how: Extractor, input: &Input) -> Result<(u64, bool), Error> {
    let mut scanner = Scanner::at(input, &SeekPoint::default());
    match pass(&mut scanner, how, u64::MAX) {
        Ok(()) => {
            Ok((how.wanted_before(scanner.position)?, scanner.summary.has_copies || scanner.summary.base_len.is_some()))
        }
        Err(error @ Error::TooLarge { .. }) => Err(error),
        // Every way of extracting reports the first fault, which may lie in a payload before this one.
        Err(error) => into_memory(how, scanner.position.min(how.limit)).to_writer(input, io::sink()).and(Err(error)),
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
fn fill<'a>(
    how: Extractor,
    input: &'a Input<'a>,
    size: usize,
    has_copies: bool,
    mut out: &'a mut [u8],
) -> Result<(), Error> {
    if has_copies {
        return into_memory(how, size as u64).to_writer(input, out).map(drop);
    }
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
            selector.plan = Plan::all_from(how.start);
            let mut done = 0;
            while selector.next(job)?.is_some() {
                done += job.decode_to(input, decoder, &mut run.out[done..])?;
            }
            Ok(())
        },
        deliver: |_: &mut Run<'a>| Ok(()),
        heavy: None,
        footprint: Footprint::NONE,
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
