//! Where bytes come from: memory, a file that many threads can read at once, or a stream.

mod base;
mod cursor;
mod pauses;
mod piece;
mod salvage;
mod source;

use std::fmt;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::Duration;

pub use base::{Base, BaseId, read_exact_at};
pub use cursor::Cursor;
pub use pauses::Pauses;
pub use piece::Piece;
pub use salvage::{Salvage, Unreadable};
pub use source::{Sequential, Source, Watcher};

use crate::error::Error;
use crate::options::Detail;
use crate::platform;

/// A read that waits on a stream looks up this often to see whether it is still wanted.
const PATIENCE: Duration = Duration::from_millis(100);

/// The bytes by which formats are told apart.
const HEAD_LEN: usize = 4;

type ReadFn<'a> = dyn Fn(&mut [u8]) -> io::Result<usize> + Send + Sync + 'a;

enum Origin<'a> {
    Bytes(&'a [u8]),
    /// A regular file, from `start` on. `len` is only what it reported: it may grow, shrink or lie.
    File {
        file: &'a File,
        start: u64,
        len: u64,
    },
    Stream(&'a File),
    Reader(Box<ReadFn<'a>>),
}

/// Bytes to compress or to extract on all cores: a slice, a file or any reader.
///
/// A slice and a regular file are read by position, so each thread fetches its own chunks, and what is passed over is
/// not read at all. They start anew each time that the input is used. Anything else is read once, in order and ahead.
///
/// ```no_run
/// use std::fs::File;
///
/// use huffpack::{Input, Options};
///
/// let file = File::open("weights.safetensors")?;
/// huffpack::compress_to(&Input::file(&file)?, File::create("weights.safetensors.huf")?, Options::default())?;
/// huffpack::compress_to(&Input::reader(std::io::stdin()), std::io::stdout(), Options::default())?;
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct Input<'a> {
    origin: Origin<'a>,
    watcher: Watcher<'a>,
    /// Nothing is read at or past this position.
    limit: u64,
    /// Not every processor has atomics of 64 bits.
    furthest: Mutex<u64>,
    abandoned: AtomicBool,
    /// The first bytes, if they were looked at. They are given again, and if they are too few, so is the end.
    head: OnceLock<Vec<u8>>,
    pub(crate) detail: Detail,
    pub(crate) base: Option<&'a Base>,
}

impl<'a> Input<'a> {
    /// Bytes in memory. They are not copied.
    pub fn bytes(bytes: &'a [u8]) -> Self {
        Self::new(Origin::Bytes(bytes))
    }

    /// Any open file, pipe or device, from its current position on. Where that position is afterwards is not defined.
    pub fn file(mut file: &'a File) -> Result<Self, Error> {
        let len = platform::regular_len(file).map_err(Error::Read)?.unwrap_or(0);
        // Files in /proc report no length, and may differ each time that they are read.
        let start = (len > 0).then(|| file.stream_position().ok()).flatten();
        let origin = |start: u64| Origin::File { file, start, len: len.saturating_sub(start) };
        Ok(Self::new(start.map_or(Origin::Stream(file), origin)))
    }

    /// Any reader. A read that is `Interrupted` is repeated, and any other error ends the work; only a
    /// [`Reader`](crate::Reader) or a [`Writer`](crate::Writer) can go on after `WouldBlock`. When the output fails, a
    /// read that is under way has to return before the call does.
    pub fn reader(reader: impl Read + Send + 'a) -> Self {
        let reader = Mutex::new(reader);
        Self::new(Origin::Reader(Box::new(move |out| reader.lock().unwrap_or_else(PoisonError::into_inner).read(out))))
    }

    /// Tells `watcher`, from any thread, by how many bytes the reading has advanced, and now and then 0 while a pipe
    /// from [`file`](Self::file) is silent. An error from it cancels the work, and comes back as [`Error::Read`].
    ///
    /// ```
    /// use std::sync::atomic::{AtomicUsize, Ordering};
    ///
    /// let progress = AtomicUsize::new(0);
    /// let watcher = |bytes| Ok(_ = progress.fetch_add(bytes as usize, Ordering::Relaxed));
    /// let input = huffpack::Input::bytes(b"abracadabra").watched(&watcher);
    /// huffpack::compress_to(&input, std::io::sink(), huffpack::Options::default())?;
    /// assert_eq!(progress.load(Ordering::Relaxed), 11);
    /// # Ok::<(), huffpack::Error>(())
    /// ```
    #[must_use]
    pub fn watched(self, watcher: &'a (dyn Fn(u64) -> io::Result<()> + Sync)) -> Self {
        Self { watcher, ..self }
    }

    /// For `huff -v`: whether the summary is to have the number of distinct bytes.
    #[doc(hidden)]
    #[must_use]
    pub fn counting_symbols(self, counts: bool) -> Self {
        Self { detail: if counts { Detail::Symbols } else { Detail::Sizes }, ..self }
    }

    /// For `huff --patch-from`: the file that these bytes are to be a patch against, or that they are one against.
    #[doc(hidden)]
    #[must_use]
    pub fn against(self, base: Option<&'a Base>) -> Self {
        Self { base, ..self }
    }

    fn new(origin: Origin<'a>) -> Self {
        Self {
            origin,
            watcher: &|_| Ok(()),
            limit: u64::MAX,
            furthest: Mutex::new(0),
            abandoned: AtomicBool::new(false),
            head: OnceLock::new(),
            detail: Detail::Sizes,
            base: None,
        }
    }

    /// The first `limit` bytes, to be read anew, unless they can be read only once.
    pub(crate) fn again<'b>(&self, limit: u64, watcher: Watcher<'b>) -> Option<Input<'b>>
    where
        'a: 'b,
    {
        let origin = match self.origin {
            Origin::Bytes(bytes) => Origin::Bytes(bytes),
            Origin::File { file, start, len } => Origin::File { file, start, len },
            Origin::Stream(_) | Origin::Reader(_) => return None,
        };
        Some(Input { limit: limit.min(self.limit), watcher, ..Input::new(origin) })
    }

    /// The first four bytes or more, if there are so many, without using them up. Nothing else may have been read.
    #[cfg(feature = "cli")]
    pub(crate) fn head(&self) -> Result<&[u8], Error> {
        if let Some(head) = self.head.get() {
            return Ok(head);
        }
        let head = Cursor::new(self).peek(HEAD_LEN)?.to_vec();
        Ok(self.head.get_or_init(|| head))
    }

    /// The same bytes by position, if this is a disk or a partition, which has a length only for those who seek.
    pub(crate) fn device(&self) -> Option<Self> {
        let Origin::Stream(mut file) = self.origin else { return None };
        let (start, end) = (file.stream_position().ok()?, file.seek(SeekFrom::End(0)).ok()?);
        file.seek(SeekFrom::Start(start)).ok()?;
        (end > start).then(|| Self::new(Origin::File { file, start, len: end - start }).watched(self.watcher))
    }

    pub(crate) fn watcher(&self) -> Watcher<'a> {
        self.watcher
    }

    /// Makes a read that waits on a stream give up.
    pub(crate) fn abandon(&self) {
        self.abandoned.store(true, Ordering::Relaxed);
    }

    /// Waits at most `time` for a read to become possible, and says whether it is known to have.
    pub(crate) fn wait(&self, time: Duration) -> io::Result<bool> {
        match self.origin {
            Origin::Bytes(_) | Origin::File { .. } => Ok(true),
            Origin::Stream(file) => Ok(platform::wait_for_input(file, time)? == Some(true)),
            Origin::Reader(_) => Ok(false),
        }
    }

    /// As `len`, but no more than there are from `position` on, where that is certain.
    pub(crate) fn at_most(&self, position: u64, len: usize) -> usize {
        if let Origin::Bytes(_) = self.origin { len.min((self.known_len() - position) as usize) } else { len }
    }

    /// The `len` bytes at `position` and a `margin` after them, if all are in memory.
    pub(crate) fn lend(&self, position: u64, len: usize, margin: usize) -> Result<Option<&'a [u8]>, Error> {
        let Origin::Bytes(bytes) = self.origin else { return Ok(None) };
        (self.watcher)(self.reach(position + len as u64)).map_err(Error::Read)?;
        Ok(bytes[position as usize..].get(..len + margin))
    }

    /// Reads bytes that lay within the known length.
    pub(crate) fn read_exact_at(mut self: &Self, position: u64, buffer: &mut [u8]) -> Result<(), Error> {
        let mut len = 0;
        while len < buffer.len() {
            match self.read_at(position + len as u64, &mut buffer[len..]).map_err(Error::Read)? {
                0 => return Err(Error::Changed),
                more => len += more,
            }
        }
        Ok(())
    }

    fn read_origin(&self, position: u64, buffer: &mut [u8]) -> io::Result<usize> {
        if let Some(head) = self.head.get().filter(|head| position < head.len() as u64 || head.len() < HEAD_LEN) {
            return head.get(position as usize..).unwrap_or_default().read(buffer);
        }
        match self.origin {
            Origin::Bytes(bytes) => bytes.get(position as usize..).unwrap_or_default().read(buffer),
            Origin::File { file, start, .. } => platform::read_at(file, start + position, buffer),
            Origin::Stream(file) => self.read_stream(file, buffer),
            Origin::Reader(ref read) => self.is_wanted().and_then(|()| read(buffer)),
        }
    }

    /// Notes that the bytes up to `end` have been read, and gives how much further that is than before.
    fn reach(&self, end: u64) -> u64 {
        let mut furthest = self.furthest.lock().unwrap_or_else(PoisonError::into_inner);
        let more = end.saturating_sub(*furthest);
        *furthest += more;
        more
    }

    fn read_stream(&self, mut file: &File, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            if platform::wait_for_input(file, PATIENCE)? != Some(false) {
                match file.read(buffer) {
                    // Another program that shares the stream has made it non-blocking, and was faster.
                    Err(error) if error.kind() == io::ErrorKind::WouldBlock => {}
                    outcome => return outcome,
                }
            }
            (self.watcher)(0)?;
            self.is_wanted()?;
        }
    }

    fn is_wanted(&self) -> io::Result<()> {
        if self.abandoned.load(Ordering::Relaxed) { Err(io::Error::other("abandoned after an error")) } else { Ok(()) }
    }
}

impl fmt::Debug for Input<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Input").field("known_len", &self.known_len()).finish_non_exhaustive()
    }
}

impl Source for &Input<'_> {
    fn read_at(&mut self, position: u64, buffer: &mut [u8]) -> io::Result<usize> {
        let allowed = self.limit.saturating_sub(position).min(buffer.len() as u64);
        let buffer = &mut buffer[..allowed as usize];
        let len = loop {
            match self.read_origin(position, buffer) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                outcome => break outcome?,
            }
        };
        (self.watcher)(self.reach(position + len as u64))?;
        Ok(len)
    }

    fn known_len(&self) -> u64 {
        self.limit.min(match self.origin {
            Origin::Bytes(bytes) => bytes.len() as u64,
            Origin::File { len, .. } => len,
            Origin::Stream(_) | Origin::Reader(_) => 0,
        })
    }
}
