//! Standard streams and the console.

use std::fs::File;
use std::io::{self, Write};
use std::os::windows::io::{AsHandle, AsRawHandle};
use std::ptr::null;
use std::time::Duration;

use windows_sys::Win32::System::Console::{GetConsoleMode, WriteConsoleW};

use super::error::checked;
use crate::cli::system::types::Stream;

/// Older consoles refuse much larger writes.
const MAX_CONSOLE_WRITE: usize = 8 << 10;

impl Stream {
    pub fn open(self) -> io::Result<File> {
        let copy = match self {
            Self::Input => io::stdin().as_handle().try_clone_to_owned(),
            Self::Output => io::stdout().as_handle().try_clone_to_owned(),
            Self::Error => io::stderr().as_handle().try_clone_to_owned(),
        };
        // A missing stream has a null handle, and so has its copy.
        copy.ok().filter(|copy| !copy.as_raw_handle().is_null()).map(File::from).ok_or_else(|| self.closed())
    }
}

/// Closing a handle reports no failed write.
pub fn close_standard_output() -> io::Result<()> {
    Ok(())
}

/// No write is split, since none can be waited for.
pub const ATOMIC_WRITE: usize = usize::MAX;

/// There is no way to ask.
pub fn error_stream_has_room(_: Duration) -> bool {
    true
}

/// A pipe keeps the size that it was made with.
pub fn enlarge_pipe(_: &File, _: usize) {}

/// Files and pipes get the bytes as they are. A console would read them in its code page, so it gets UTF-16.
pub struct Sink {
    pub file: File,
    /// For a console: the first bytes of a character whose rest is still to come.
    begun: Option<Vec<u8>>,
}

impl Sink {
    pub fn new(file: File) -> Self {
        // SAFETY: the handle is open.
        let is_console = unsafe { GetConsoleMode(file.as_raw_handle(), &mut 0) } != 0;
        Self { file, begun: is_console.then(Vec::new) }
    }
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let Some(held) = &mut self.begun else { return self.file.write(bytes) };
        let taken = bytes.len().min(MAX_CONSOLE_WRITE);
        held.extend(&bytes[..taken]);
        let tail = held.utf8_chunks().last().map_or(&[][..], |chunk| chunk.invalid());
        let is_begun = str::from_utf8(tail).is_err_and(|error| error.error_len().is_none());
        let whole = held.len() - if is_begun { tail.len() } else { 0 };
        let text: Vec<u16> = String::from_utf8_lossy(&held[..whole]).encode_utf16().collect();
        held.drain(..whole);
        write_console(&self.file, &text).map(|()| taken)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn write_console(console: &File, mut text: &[u16]) -> io::Result<()> {
    while !text.is_empty() {
        let mut len = 0;
        // SAFETY: the handle is open, and `text` has so many units.
        checked(unsafe { WriteConsoleW(console.as_raw_handle(), text.as_ptr(), text.len() as u32, &mut len, null()) })?;
        text = text.get(len as usize..).filter(|_| len > 0).ok_or(io::ErrorKind::WriteZero)?;
    }
    Ok(())
}
