//! The `Read` adapter.

use std::fmt;
use std::io::{self, BufRead, Read, Seek, SeekFrom};
use std::ops::Range;

use super::assembler::Assembler;
use super::decoder::Decoder;
use super::extractor::Extractor;
use super::job::Job;
use super::scanner::{Scanner, SeekPoint};
use super::selection::Selector;
use crate::error::Error;
use crate::input::{Cursor, Sequential};
use crate::options::Detail;

/// After a seek, the copies of at least so many bytes are followed back. Each time that reading goes on beyond them,
/// it is so many times as many, until they are a whole window.
const LEAST_PORTION: u64 = 16 << 10;
const PORTION_GROWTH: u64 = 8;

/// Within what has been followed back, a seek of up to so many bytes forward is made by reading on.
const SHORT_SEEK: u64 = 4 << 20;

/// Extracts what it reads, on the calling thread, through any number of concatenated streams. It gives out only
/// bytes that have been verified, and waits for no more input than the next chunk.
///
/// An [`Error`] of the format is inside the [`io::Error`], from which [`io::Error::downcast`] gets it. When the input
/// fails with `Interrupted`, `WouldBlock` or `TimedOut`, nothing is lost and the call can be repeated. After any other
/// error, every read fails until a [seek](Self::seek) succeeds.
///
/// ```
/// use std::io::Read;
///
/// let archive = huffpack::compress(b"abracadabra", huffpack::Options::default());
/// let mut text = String::new();
/// huffpack::Reader::new(&archive[..]).read_to_string(&mut text)?;
/// assert_eq!(text, "abracadabra");
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct Reader<R> {
    selector: Selector<Sequential<R>>,
    decoder: Decoder,
    assembler: Assembler<'static>,
    job: Job<'static>,
    /// The verified bytes that the job holds.
    current: Option<Current>,
    /// The place after the last chunk that was read, if reading can go on from there.
    after: Option<SeekPoint>,
    /// Whether a seek has moved the scanner since.
    has_moved: bool,
    /// How many bytes were last followed back.
    portion: u64,
    /// Of the next byte to give out.
    position: u64,
    broken: bool,
}

struct Current {
    chunk_start: u64,
    span: Range<u64>,
}

impl<R: Read> Reader<R> {
    /// Starts reading an archive from `input`.
    pub fn new(input: R) -> Self {
        let (scanner, how) = (Scanner::new(Cursor::new(Sequential::new(input)), Detail::Sizes), Extractor::default());
        Self {
            selector: Selector::new(scanner, how),
            decoder: Decoder::default(),
            assembler: Assembler::new(how.window(), None),
            job: Job::default(),
            current: None,
            after: Some(SeekPoint::default()),
            has_moved: false,
            portion: 0,
            position: 0,
            broken: false,
        }
    }

    /// Sets how far back a copy may reach, as [`Extractor::window_limit`] does. Call it before reading.
    #[must_use]
    pub fn window_limit(mut self, bytes: u64) -> Self {
        self.assembler.limit = bytes;
        self
    }

    /// Starts reading one stream from `input`. Once a read has given 0, the input stands right after that stream.
    ///
    /// Nothing is read ahead, so headers take several small reads. A [`BufReader`](io::BufReader) makes them cheap.
    ///
    /// ```
    /// let mut message = huffpack::compress(b"abracadabra", huffpack::Options::default());
    /// message.extend(b"and more");
    /// let mut reader = huffpack::Reader::single_stream(&message[..]);
    /// assert_eq!(std::io::read_to_string(&mut reader)?, "abracadabra");
    /// assert_eq!(reader.into_inner(), b"and more");
    /// # Ok::<(), std::io::Error>(())
    /// ```
    pub fn single_stream(input: R) -> Self {
        let mut reader = Self::new(input);
        reader.selector.scanner.keep_to_one_stream();
        reader
    }

    /// Decodes chunks until one holds the byte at the position, or the archive ends. The caller is after `len` bytes.
    fn advance(&mut self, len: usize) -> Result<(), Error> {
        while !self.holds(self.position) {
            if self.has_moved || self.position >= self.selector.how.end {
                self.return_or_aim(len as u64)?;
            }
            self.selector.prepare()?;
            if self.selector.plan.is_open_ended {
                self.selector.how.end = u64::MAX;
            }
            // At the end, the last chunk stays for a seek back.
            if !self.selector.is_awaited {
                if !self.selector.has_more()? {
                    break;
                }
                self.current = None;
                self.assembler.keep(&mut self.job)?;
            }
            let Some(len) = self.selector.next(&mut self.job)? else { break };
            self.after = None;
            self.job.decode(&mut self.decoder)?;
            self.assembler.complete(&mut self.job)?;
            if !self.job.wanted.is_empty() {
                let chunk_start = self.selector.scanner.position - len as u64;
                let part = if self.job.is_whole() { 0..len } else { self.job.wanted.clone() };
                let span = chunk_start + part.start as u64..chunk_start + part.end as u64;
                (self.current, self.after) = (Some(Current { chunk_start, span }), Some(self.selector.scanner.point()));
            }
        }
        Ok(())
    }

    /// Puts the scanner where reading has to go on for the position. Going on from the last chunk keeps the window,
    /// and the adaptive model that the next ones may share.
    fn return_or_aim(&mut self, len: u64) -> Result<(), Error> {
        let (selector, position) = (&mut self.selector, self.position);
        let slack = if selector.scanner.summary.has_copies && self.current.is_some() { SHORT_SEEK } else { 0 };
        let is_near = |after: &&SeekPoint| {
            after.position <= position && selector.index.before(position).position <= after.position + slack
        };
        if let Some(after) = self.after.as_ref().filter(is_near).filter(|_| position < selector.how.end) {
            selector.return_to(after, position);
        } else {
            let end = self.current.as_ref().map_or(u64::MAX, |current| current.span.end);
            let goes_on = position.checked_sub(end).is_some_and(|distance| distance < self.portion);
            let portion = len.max(if goes_on { self.portion.saturating_mul(PORTION_GROWTH) } else { LEAST_PORTION });
            (self.after, self.has_moved, self.job.chunk) = (None, true, None);
            self.assembler.forget();
            // Damage comes up again, in its turn.
            if let Err(error @ Error::Read(_)) = selector.index.extend(&mut selector.scanner, position) {
                return Err(error);
            }
            selector.aim(position..position.saturating_add(portion));
            self.portion = portion;
        }
        self.has_moved = false;
        Ok(())
    }

    fn holds(&self, position: u64) -> bool {
        self.current.as_ref().is_some_and(|current| current.span.contains(&position))
    }

    /// The verified bytes from the position on.
    fn at_hand(&self) -> &[u8] {
        self.current.as_ref().filter(|_| self.holds(self.position)).map_or(&[], |Current { chunk_start, span }| {
            &self.job.out.bytes()[(self.position - chunk_start) as usize..(span.end - chunk_start) as usize]
        })
    }

    fn fill(&mut self, len: usize) -> io::Result<&[u8]> {
        if self.broken {
            return Err(io::Error::other("an earlier read or seek in this archive failed"));
        }
        if let Err(error) = self.advance(len) {
            self.broken = !error.is_transient();
            self.after.take_if(|_| self.broken);
            return Err(error.into());
        }
        Ok(self.at_hand())
    }
}

impl<R> Reader<R> {
    /// The input.
    ///
    /// ```
    /// let archive = huffpack::compress(b"abracadabra", huffpack::Options::default());
    /// let mut reader = huffpack::Reader::new(std::io::Cursor::new(Vec::new()));
    /// reader.get_mut().get_mut().extend(&archive);
    /// std::io::read_to_string(&mut reader)?;
    /// assert_eq!(reader.get_ref().position(), archive.len() as u64);
    /// assert_eq!(reader.into_inner().into_inner(), archive);
    /// # Ok::<(), std::io::Error>(())
    /// ```
    pub fn get_ref(&self) -> &R {
        &self.selector.scanner.cursor.source().reader
    }

    /// The input. Reading from it or moving it makes the archive look damaged.
    pub fn get_mut(&mut self) -> &mut R {
        &mut self.selector.scanner.cursor.source_mut().reader
    }

    /// Gives the input back. What was read ahead is lost; [`single_stream`](Self::single_stream) reads nothing ahead.
    pub fn into_inner(self) -> R {
        self.selector.scanner.cursor.into_source().reader
    }
}

impl<R: Read> BufRead for Reader<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.fill(1)
    }

    fn consume(&mut self, len: usize) {
        self.position += len.min(self.at_hand().len()) as u64;
    }
}

impl<R: Read> Read for Reader<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if out.is_empty() {
            return Ok(0);
        }
        let len = self.fill(out.len())?.read(out)?;
        self.position += len as u64;
        Ok(len)
    }
}

impl<R: Read + Seek> Seek for Reader<R> {
    /// Moves among the original bytes, counted through all streams. Past their end, reads give 0.
    ///
    /// A seek decodes nothing, and the next read only the chunks that its bytes are in or are copied from.
    /// Headers are hopped over once and remembered, in about 100 bytes a chunk. So [`SeekFrom::End`] gives the size of
    /// the content cheaply. A seek that fails must be repeated, or followed by another, before reading goes on.
    ///
    /// ```
    /// use std::io::{Cursor, Seek, SeekFrom};
    ///
    /// let archive = huffpack::compress(b"abracadabra", huffpack::Options::default());
    /// let mut reader = huffpack::Reader::new(Cursor::new(archive));
    /// assert_eq!(reader.seek(SeekFrom::End(-4))?, 7);
    /// assert_eq!(std::io::read_to_string(reader)?, "abra");
    /// # Ok::<(), std::io::Error>(())
    /// ```
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.selector.scanner.cursor.source_mut().allow_seeks();
        let (base, distance) = match to {
            SeekFrom::Start(position) => (position, 0),
            SeekFrom::Current(distance) => (self.position, distance),
            SeekFrom::End(distance) => (self.size()?, distance),
        };
        let impossible = || io::Error::new(io::ErrorKind::InvalidInput, "a seek to a negative or overflowing position");
        let target = base.checked_add_signed(distance).ok_or_else(impossible)?;
        if (target != self.position || self.broken) && !self.holds(target) {
            self.hop_past(target)?;
        }
        self.has_moved |= target != self.position || self.broken;
        (self.position, self.broken) = (target, false);
        Ok(target)
    }

    fn stream_position(&mut self) -> io::Result<u64> {
        Ok(self.position)
    }
}

impl<R: Read + Seek> Reader<R> {
    fn size(&mut self) -> Result<u64, Error> {
        self.hop_past(u64::MAX).map(|()| self.selector.index.frontier.position)
    }

    fn hop_past(&mut self, position: u64) -> Result<(), Error> {
        let Selector { index, scanner, is_awaited, .. } = &mut self.selector;
        if std::mem::take(is_awaited) {
            self.job.chunk = None;
        }
        self.has_moved = true;
        let outcome = match index.extend(scanner, position) {
            // The last hop may have gone beyond the end.
            Err(Error::Truncated { .. }) => scanner.cursor.jump_to_end().and_then(|at| Err(Error::Truncated { at })),
            outcome => outcome,
        };
        outcome.inspect_err(|_| self.broken = true)
    }
}

impl<R: fmt::Debug> fmt::Debug for Reader<R> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Reader")
            .field("input", self.get_ref())
            .field("position", &self.position)
            .finish_non_exhaustive()
    }
}
