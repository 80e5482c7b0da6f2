//! The `Read` adapter.

use std::fmt;
use std::io::{self, BufRead, Read, Seek, SeekFrom};
use std::ops::Range;

use super::decoder::{self, Decoder};
use super::index::Index;
use super::scanner::{Scanner, SeekPoint};
use crate::buffer::Buffer;
use crate::container::format::chunk::Chunk;
use crate::error::Error;
use crate::input::Piece;
use crate::input::{Cursor, Sequential};
use crate::options::Detail;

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
    scanner: Scanner<Sequential<R>>,
    /// Filled by seeks only, so that reading alone takes flat memory.
    index: Index,
    decoder: Decoder,
    coded: Piece<'static>,
    out: Buffer,
    /// The chunk whose payload has partly arrived in `coded`.
    awaited: Option<Chunk>,
    /// The verified chunk that the buffers hold.
    current: Option<Current>,
    /// Of the next byte to give out. After a seek, it may lie beyond the scanner.
    position: u64,
    broken: bool,
}

struct Current {
    chunk: Chunk,
    after: SeekPoint,
}

impl Current {
    fn span(&self) -> Range<u64> {
        self.after.position - self.chunk.header.uncoded as u64..self.after.position
    }
}

impl<R: Read> Reader<R> {
    /// Starts reading an archive from `input`.
    pub fn new(input: R) -> Self {
        Self {
            scanner: Scanner::new(Cursor::new(Sequential(input)), Detail::Sizes),
            index: Index::default(),
            decoder: Decoder::default(),
            coded: Piece::default(),
            out: Buffer::default(),
            awaited: None,
            current: None,
            position: 0,
            broken: false,
        }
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
        reader.scanner.keep_to_one_stream();
        reader
    }

    /// Decodes chunks until one holds the byte at the position, or the archive ends.
    fn advance(&mut self) -> Result<(), Error> {
        while !self.holds(self.position) {
            if self.awaited.is_none() {
                self.awaited = self.scanner.next_chunk()?;
                self.coded.clear();
            }
            let Some(chunk) = &self.awaited else { break };
            self.current = None;
            self.scanner.read_payload(chunk, &mut self.coded)?;
            self.decoder.decode(chunk, self.coded.with_margin(), &mut self.out)?;
            self.current = self.awaited.take().map(|chunk| Current { chunk, after: self.scanner.point() });
        }
        Ok(())
    }

    fn holds(&self, position: u64) -> bool {
        self.current.as_ref().is_some_and(|current| current.span().contains(&position))
    }

    /// The verified bytes from the position on.
    fn at_hand(&self) -> &[u8] {
        self.current.as_ref().filter(|_| self.holds(self.position)).map_or(&[], |current| {
            let given = self.position - current.span().start;
            &decoder::decoded(&current.chunk, self.coded.with_margin(), &self.out)[given as usize..]
        })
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
        &self.scanner.cursor.source().0
    }

    /// The input. Reading from it or moving it makes the archive look damaged.
    pub fn get_mut(&mut self) -> &mut R {
        &mut self.scanner.cursor.source_mut().0
    }

    /// Gives the input back. What was read ahead is lost; [`single_stream`](Self::single_stream) reads nothing ahead.
    pub fn into_inner(self) -> R {
        self.scanner.cursor.into_source().0
    }
}

impl<R: Read> BufRead for Reader<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.broken {
            return Err(io::Error::other("an earlier read or seek in this archive failed"));
        }
        self.advance().inspect_err(|error| self.broken = !error.is_transient())?;
        Ok(self.at_hand())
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
        let len = self.fill_buf()?.read(out)?;
        self.position += len as u64;
        Ok(len)
    }
}

impl<R: Read + Seek> Seek for Reader<R> {
    /// Moves among the original bytes, counted through all streams. Past their end, reads give 0.
    ///
    /// A seek decodes nothing, and the next read only the chunk that it needs, unless that is the one read last.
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
        let (base, distance) = match to {
            SeekFrom::Start(position) => (position, 0),
            SeekFrom::Current(distance) => (self.position, distance),
            SeekFrom::End(distance) => (self.size()?, distance),
        };
        let target = base.checked_add_signed(distance);
        // Finding the size has moved the scanner, so it is put back even if the target is impossible.
        self.move_to(target.unwrap_or(self.position))?;
        target
            .ok_or_else(|| io::Error::new(io::ErrorKind::InvalidInput, "a seek to a negative or overflowing position"))
    }

    fn stream_position(&mut self) -> io::Result<u64> {
        Ok(self.position)
    }
}

impl<R: Read + Seek> Reader<R> {
    fn size(&mut self) -> Result<u64, Error> {
        self.hop_past(u64::MAX).map(|()| self.index.frontier.position)
    }

    /// Leaves the scanner anywhere, so the reader is broken until it has been moved.
    fn hop_past(&mut self, position: u64) -> Result<(), Error> {
        (self.broken, self.awaited) = (true, None);
        match self.index.extend(&mut self.scanner, position) {
            // The last hop may have gone beyond the end.
            Err(Error::Truncated { .. }) => Err(Error::Truncated { at: self.scanner.cursor.jump_to_end()? }),
            outcome => outcome,
        }
    }

    fn move_to(&mut self, target: u64) -> Result<(), Error> {
        if target == self.position && !self.broken {
            return Ok(());
        }
        (self.broken, self.awaited) = (true, None);
        if !self.holds(target) {
            self.hop_past(target)?;
        }
        let point = self.index.before(target);
        // Going on from the current chunk keeps its bytes, and the adaptive model that the next ones may share.
        match &self.current {
            Some(current) if current.span().start <= target && point.position <= current.after.position => {
                self.scanner.go_to(&current.after)?;
            }
            _ => self.scanner.go_to(point)?,
        }
        (self.position, self.broken) = (target, false);
        Ok(())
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
