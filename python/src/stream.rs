//! Reading straight on, with threads that decode ahead.

use std::fs::File;
use std::io::{self, Read, Write};
use std::sync::Mutex;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, SyncSender, channel, sync_channel};
use std::time::Duration;
use std::{mem, process, thread};

use huffpack::{Error, Input};
use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;

use crate::calls::{contained, detached};
use crate::memory::{bytes_of, bytes_of_mut};
use crate::settings::Settings;

/// At most so many pieces of at most this length wait for the caller.
const PIECES: usize = 4;
const PIECE_LEN: usize = 1 << 20;

enum Event {
    Output(Vec<u8>),
    WantsInput,
    End(Result<(), Error>),
}

/// From the threads, and to them.
type Channels = (Mutex<Receiver<Event>>, Sender<Vec<u8>>);

/// Dropping it ends its threads, which then fail to read or to write.
#[pyclass]
pub struct Stream {
    /// They are `None` only while it is dropped.
    channels: Option<Channels>,
    piece: io::Cursor<Vec<u8>>,
    has_ended: bool,
    /// Whether the threads wait to be fed.
    #[pyo3(get)]
    wants_input: bool,
    /// The process that has the threads.
    #[pyo3(get)]
    pid: u32,
}

#[pymethods]
impl Stream {
    /// Gives the original bytes from `start` to `end`. The archive is fed to it from its start, unless `descriptor` is
    /// that of a regular file that is all of it.
    #[new]
    fn new(descriptor: Option<i32>, start: u64, end: Option<u64>, settings: &Settings) -> PyResult<Self> {
        let ((events, received), (input, fed)) = (sync_channel(PIECES), channel());
        let (extractor, file) =
            (settings.extractor.range(start..end.unwrap_or(u64::MAX)), descriptor.map(reopened).transpose()?);
        let (opened, is_opened) = channel::<()>();
        thread::Builder::new().spawn(move || {
            let outcome = contained(|| {
                let input = match &file {
                    Some(file) => Input::file(file)?,
                    None => Input::reader(Fed { events: &events, fed, piece: io::Cursor::default() }),
                };
                drop(opened);
                extractor.to_writer(&input, Sending(&events)).map(drop)
            });
            _ = events.send(Event::End(outcome));
        })?;
        // The thread notes the file's position, which Python may move from here on.
        _ = is_opened.recv();
        let channels = Some((Mutex::new(received), input));
        Ok(Self { channels, piece: io::Cursor::default(), has_ended: false, wants_input: false, pid: process::id() })
    }

    /// No bytes mean the end.
    fn feed(&mut self, data: PyBuffer<u8>) -> PyResult<()> {
        let data = bytes_of(&data)?;
        self.channels.iter().for_each(|(_, input)| _ = input.send(data.to_vec()));
        self.wants_input = false;
        Ok(())
    }

    /// Gives `None` if no byte has come within so many `seconds`, or when it comes to want input.
    fn readinto(&mut self, py: Python, mut out: PyBuffer<u8>, seconds: f64) -> PyResult<Option<usize>> {
        let out = bytes_of_mut(&mut out)?;
        detached(py, || {
            while !self.has_ended && self.piece.position() == self.piece.get_ref().len() as u64 {
                let events = self.channels.as_mut().and_then(|(events, _)| events.get_mut().ok());
                match events.ok_or(Error::WorkerFailed)?.recv_timeout(Duration::from_secs_f64(seconds)) {
                    Ok(Event::Output(piece)) => self.piece = io::Cursor::new(piece),
                    Ok(Event::End(outcome)) => self.has_ended = outcome.map(|()| true)?,
                    Ok(Event::WantsInput) => {
                        self.wants_input = true;
                        return Ok(None);
                    }
                    Err(RecvTimeoutError::Timeout) => return Ok(None),
                    Err(RecvTimeoutError::Disconnected) => return Err(Error::WorkerFailed),
                }
            }
            self.piece.read(out).map(Some).map_err(Error::Read)
        })
    }
}

impl Drop for Stream {
    /// After a fork, a thread that is gone may have left a channel locked.
    fn drop(&mut self) {
        if self.pid != process::id() {
            mem::forget(self.channels.take());
        }
    }
}

/// Another descriptor of the same file, which outlives Python's. The caller has put their position at the start.
#[cfg(unix)]
#[allow(unsafe_code)]
fn reopened(descriptor: i32) -> io::Result<File> {
    // SAFETY: the Python side keeps the descriptor open during the call.
    unsafe { std::os::fd::BorrowedFd::borrow_raw(descriptor) }.try_clone_to_owned().map(File::from)
}

#[cfg(not(unix))]
fn reopened(_: i32) -> io::Result<File> {
    Err(io::ErrorKind::Unsupported.into())
}

struct Fed<'a> {
    events: &'a SyncSender<Event>,
    fed: Receiver<Vec<u8>>,
    piece: io::Cursor<Vec<u8>>,
}

impl Read for Fed<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.piece.position() == self.piece.get_ref().len() as u64 {
            self.events.send(Event::WantsInput).map_err(|_| io::ErrorKind::BrokenPipe)?;
            self.piece = io::Cursor::new(self.fed.recv().map_err(io::Error::other)?);
        }
        self.piece.read(out)
    }
}

struct Sending<'a>(&'a SyncSender<Event>);

impl Write for Sending<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let piece = &bytes[..bytes.len().min(PIECE_LEN)];
        self.0.send(Event::Output(piece.to_vec())).map(|()| piece.len()).map_err(|_| io::ErrorKind::BrokenPipe.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
