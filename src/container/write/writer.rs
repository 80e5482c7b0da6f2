//! The `Write` adapter.

use std::io::{self, Write};
use std::ops::{Deref, DerefMut};
use std::{fmt, thread};

use super::encoder::{Coding, Encoded, Encoder};
use super::framer::Framer;
use super::parallel::{one_pass, send_tree};
use super::two_pass::FirstPass;
use crate::container::far::finder::{self, Finder, Workspace};
use crate::container::format::header::Header;
use crate::container::summary::Summary;
use crate::error::Error;
use crate::input::Piece;
use crate::options::{Detail, Method, Options};

/// Compresses what is written to it, on the calling thread. [`finish`](Self::finish) must be called: a stream that
/// is dropped has no end marker, and reads as truncated. [`auto_finish`](Self::auto_finish) changes that.
///
/// Unless it is flushed, it writes the same bytes as [`compress`](crate::compress). After a
/// [`flush`](Write::flush), a reader gets all that was written so far; an adaptive method keeps its model.
/// [`Method::Static`] needs two passes, so it keeps the input in a temporary file, and a flush sends nothing.
///
/// When the output fails with `Interrupted`, `WouldBlock` or `TimedOut`, nothing is lost and the call can be repeated;
/// a `write` that fails has taken no byte. After any other error, every call fails.
///
/// ```
/// use std::io::Write;
///
/// let mut writer = huffpack::Writer::new(Vec::new(), huffpack::Options::default());
/// writer.write_all(b"abracadabra")?;
/// let archive = writer.finish()?;
/// assert_eq!(huffpack::decompress(&archive)?, b"abracadabra");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Writer<W: Write> {
    stream: Framer<W>,
    coding: Coding,
    encoder: Encoder,
    encoded: Encoded,
    /// Less than a chunk, or a full one that the next call will send.
    pending: Vec<u8>,
    /// With the static method, the bytes before `pending` while the stream is open, and then those after it.
    first_pass: Option<Box<FirstPass>>,
    far: Option<Far>,
    phase: Phase,
    /// After a real failure it is unknown how much arrived, so the stream cannot be continued.
    broken: bool,
}

/// What finds far copies.
struct Far {
    finder: Finder<'static>,
    chunk: Piece<'static>,
    workspace: Workspace,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Open,
    /// It takes no more bytes, and is sending the last chunks.
    Closing,
    /// The end marker is written or held.
    Ended,
}

impl<W: Write> Writer<W> {
    /// Starts a stream that goes to `out`.
    pub fn new(out: W, options: Options) -> Self {
        let mut stream = Framer::new(out, options, Detail::Sizes);
        stream.retries = false;
        Self::around(stream, options)
    }

    pub(super) fn around(stream: Framer<W>, options: Options) -> Self {
        let window = options.window_len();
        let first_pass = (options.method == Method::Static).then(Box::default);
        Self {
            stream,
            coding: if first_pass.is_some() { Coding::Static(None) } else { one_pass(options) },
            encoder: Encoder::default(),
            encoded: Encoded::default(),
            pending: Vec::new(),
            first_pass,
            far: (window > 0).then(|| Far {
                finder: Finder::new(window),
                chunk: Piece::default(),
                workspace: Workspace::default(),
            }),
            phase: Phase::Open,
            broken: false,
        }
    }

    /// Writes what is left and the end marker, flushes the output and gives it back. As it cannot be repeated, it
    /// goes on by itself after `Interrupted`.
    pub fn finish(mut self) -> Result<W, Error> {
        self.finish_patiently().map(|()| self.stream.out)
    }

    /// As [`finish`](Self::finish), but it can be repeated after `Interrupted`, `WouldBlock` or `TimedOut`, and does
    /// no harm after success. From the first call on, writes fail.
    ///
    /// ```
    /// use std::io::{ErrorKind, Write};
    ///
    /// let mut writer = huffpack::Writer::new(Vec::new(), huffpack::Options::default());
    /// writer.write_all(b"abracadabra")?;
    /// while let Err(error) = writer.try_finish() {
    ///     if error.kind() != ErrorKind::WouldBlock {
    ///         return Err(error.into());
    ///     }
    ///     // Wait here until `writer.get_ref()` is ready.
    /// }
    /// assert_eq!(huffpack::decompress(&writer.into_inner())?, b"abracadabra");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn try_finish(&mut self) -> io::Result<()> {
        Ok(self.guarded(Self::close)?)
    }

    /// Turns it into a writer that finishes its stream when it is dropped.
    ///
    /// ```
    /// use std::io::Write;
    ///
    /// let mut archive = Vec::new();
    /// write!(huffpack::Writer::new(&mut archive, huffpack::Options::default()).auto_finish(), "abracadabra")?;
    /// assert_eq!(huffpack::decompress(&archive)?, b"abracadabra");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn auto_finish(self) -> AutoFinish<W> {
        AutoFinish(self)
    }

    /// The output.
    ///
    /// ```
    /// use std::io::Write;
    ///
    /// let mut writer = huffpack::Writer::new(Vec::new(), huffpack::Options::default());
    /// writer.write_all(b"abracadabra")?;
    /// writer.flush()?;
    /// let packet = std::mem::take(writer.get_mut());
    /// assert!(!packet.is_empty() && writer.get_ref().is_empty());
    /// # Ok::<(), std::io::Error>(())
    /// ```
    pub fn get_ref(&self) -> &W {
        &self.stream.out
    }

    /// The output. Writing to it before the stream is finished damages the archive.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.stream.out
    }

    /// Gives the output back as it is. The stream is whole only if [`try_finish`](Self::try_finish) has succeeded.
    pub fn into_inner(self) -> W {
        self.stream.out
    }

    pub(super) fn finish_with_summary(mut self) -> Result<Summary, Error> {
        self.finish_patiently().map(|()| self.stream.summary)
    }

    /// Takes some of `bytes`, and gives their number.
    pub(super) fn take(&mut self, bytes: &[u8]) -> Result<usize, Error> {
        if self.phase != Phase::Open {
            return Err(Error::Write(io::Error::other("this stream has been finished")));
        }
        self.guarded(|writer| match &mut writer.first_pass {
            _ if writer.pending.len() < writer.coding.chunk_len() => Ok(()),
            Some(first_pass) => first_pass.put(&mut writer.pending),
            None => writer.send_pending(),
        })?;
        let len = bytes.len().min(self.coding.chunk_len() - self.pending.len());
        self.pending.extend(&bytes[..len]);
        Ok(len)
    }

    pub(super) fn send_all(&mut self) -> Result<(), Error> {
        self.guarded(|writer| {
            if writer.far.is_some() {
                writer.stream.open_window();
            }
            if writer.first_pass.is_none() {
                writer.send_pending()?;
            }
            writer.stream.flush().map_err(Error::Write)
        })
    }

    /// Runs `step` once the output has caught up, so that a stalled output holds at most one chunk.
    fn guarded(&mut self, step: impl FnOnce(&mut Self) -> Result<(), Error>) -> Result<(), Error> {
        // It stays broken if the output panics.
        if std::mem::replace(&mut self.broken, true) {
            return Err(Error::Write(io::Error::other("an earlier write to this stream failed")));
        }
        let outcome = self.stream.catch_up().map_err(Error::Write).and_then(|()| step(self));
        self.broken = outcome.as_ref().is_err_and(|error| !error.is_transient());
        outcome
    }

    fn finish_patiently(&mut self) -> Result<(), Error> {
        loop {
            match self.guarded(Self::close) {
                Err(Error::Write(error)) if error.kind() == io::ErrorKind::Interrupted => {}
                outcome => return outcome,
            }
        }
    }

    fn close(&mut self) -> Result<(), Error> {
        if self.phase == Phase::Open {
            self.phase = Phase::Closing;
            let least = finder::least_content(self.coding.chunk_len());
            self.far.take_if(|_| !self.stream.has_begun() && self.pending.len() < least);
            if let Some(first_pass) = &mut self.first_pass {
                self.coding = send_tree(first_pass.close(&mut self.pending)?, &mut self.stream);
            }
        }
        while self.phase == Phase::Closing {
            if let Some(first_pass) = &mut self.first_pass {
                first_pass.get(self.coding.chunk_len(), &mut self.pending)?;
            }
            if self.pending.is_empty() {
                self.stream.end();
                self.phase = Phase::Ended;
            }
            self.send_pending()?;
        }
        self.stream.flush().map_err(Error::Write)
    }

    /// The pending bytes are the stream's from here on, even if the output fails.
    fn send_pending(&mut self) -> Result<(), Error> {
        if self.pending.is_empty() {
            return Ok(());
        }
        // A full header for each chunk's worth of bytes keeps a place from which to recover or to read a range.
        let state = self.stream.state;
        let room = state.restart.map_or(0, |restart| (restart + self.coding.chunk_len() as u64) - state.place.offset);
        let continues = self.pending.len() <= Header::MAX_SHORT.min(room as usize);
        let (offset, mut copies) = (state.place.offset, &[][..]);
        if let Some(Far { finder, chunk, workspace }) = &mut self.far {
            finder.window.advance(offset)?;
            finder.window.recycle(chunk);
            chunk.set(&self.pending);
            finder.find(finder.ticket(), offset, chunk, workspace)?;
            (copies, self.encoded.window) = (&workspace.copies, finder.window.len);
        }
        self.encoder.encode(&self.coding, &self.pending, copies, offset, continues, &mut self.encoded);
        self.stream.summary.seen.iter_mut().for_each(|seen| seen.insert(&self.pending));
        let sent = self.stream.data(self.encoded.payload(&self.pending), &self.encoded, continues);
        self.pending.clear();
        sent.map_err(Error::Write)
    }
}

impl<W: Write> Write for Writer<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Ok(self.take(bytes)?)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(self.send_all()?)
    }
}

impl<W: Write + fmt::Debug> fmt::Debug for Writer<W> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Writer").field("out", self.get_ref()).finish_non_exhaustive()
    }
}

/// A [`Writer`] that finishes its stream when it is dropped, from [`Writer::auto_finish`].
///
/// An error at that point goes unseen; call [`try_finish`](Writer::try_finish) first to see it. A thread that panics
/// leaves the stream unfinished, so that half of the data does not pass for the whole.
#[derive(Debug)]
pub struct AutoFinish<W: Write>(Writer<W>);

impl<W: Write> Drop for AutoFinish<W> {
    fn drop(&mut self) {
        if !thread::panicking() {
            _ = self.0.finish_patiently();
        }
    }
}

impl<W: Write> Deref for AutoFinish<W> {
    type Target = Writer<W>;

    fn deref(&self) -> &Writer<W> {
        &self.0
    }
}

impl<W: Write> DerefMut for AutoFinish<W> {
    fn deref_mut(&mut self) -> &mut Writer<W> {
        &mut self.0
    }
}

impl<W: Write> Write for AutoFinish<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
