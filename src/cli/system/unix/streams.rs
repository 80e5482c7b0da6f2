//! Standard streams and pipes.

use std::fs::File;
use std::io::{self, IoSlice, Write};
use std::os::fd::{AsFd, FromRawFd};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};

use super::file::close;
use crate::cli::system::types::Stream;

/// For each standard stream, whether the process started without it.
static IS_CLOSED: [AtomicBool; 3] = [const { AtomicBool::new(false) }; 3];

/// Rust's runtime opens /dev/null in the place of a closed stream, which then looks like one that the caller gave.
/// The loader runs this before that.
#[used]
#[cfg_attr(target_vendor = "apple", unsafe(link_section = "__DATA,__mod_init_func"))]
#[cfg_attr(not(target_vendor = "apple"), unsafe(link_section = ".init_array"))]
static BEFORE_MAIN: extern "C" fn() = {
    extern "C" fn note_closed_streams() {
        for (descriptor, is_closed) in (0..).zip(&IS_CLOSED) {
            // SAFETY: F_GETFL only asks, and any number may be asked about.
            let flags = unsafe { libc::fcntl(descriptor, libc::F_GETFL) };
            // Open the wrong way round is how nohup, sudo and others pass on a closed stream.
            let useless = if descriptor == libc::STDIN_FILENO { libc::O_WRONLY } else { libc::O_RDONLY };
            is_closed.store(flags == -1 || flags & libc::O_ACCMODE == useless, Relaxed);
        }
    }
    note_closed_streams
};

impl Stream {
    /// The stream as a file, without the buffering and the lock.
    pub fn open(self) -> io::Result<File> {
        if IS_CLOSED[self as usize].load(Relaxed) {
            return Err(self.closed());
        }
        let copy = match self {
            Self::Input => io::stdin().as_fd().try_clone_to_owned(),
            Self::Output => io::stdout().as_fd().try_clone_to_owned(),
            Self::Error => io::stderr().as_fd().try_clone_to_owned(),
        };
        Ok(copy?.into())
    }
}

/// The last thing that a process does. Some systems report a failed write only when no copy of a descriptor is left.
pub fn close_standard_output() -> io::Result<()> {
    // SAFETY: Rust's runtime has seen to it that the descriptor is open, and nothing is opened or printed to it later.
    close(unsafe { File::from_raw_fd(libc::STDOUT_FILENO) })
}

/// A pipe that has room takes so many bytes without a wait, and in one piece.
pub const ATOMIC_WRITE: usize = if cfg!(target_os = "linux") { 4096 } else { 512 };

/// Waits at most `time` until a write to standard error would not wait, and says whether that is so.
pub fn error_stream_has_room(time: Duration) -> bool {
    let ready = poll(&mut [PollFd::new(&io::stderr(), PollFlags::OUT)], Timespec::try_from(time).ok().as_ref());
    !matches!(ready, Ok(0) | Err(rustix::io::Errno::INTR))
}

/// Gives a pipe room for at least `len` bytes. It is only an attempt.
#[cfg(target_os = "linux")]
pub fn enlarge_pipe(pipe: &File, len: usize) {
    if rustix::pipe::fcntl_getpipe_size(pipe).is_ok_and(|room| room < len) {
        _ = rustix::pipe::fcntl_setpipe_size(pipe, len);
    }
}

#[cfg(not(target_os = "linux"))]
pub fn enlarge_pipe(_: &File, _: usize) {}

/// Writes to whatever a file stands for.
pub struct Sink {
    pub file: File,
}

impl Sink {
    pub fn new(file: File) -> Self {
        Self { file }
    }

    fn with_retries(&self, write: impl Fn(&File) -> io::Result<usize>) -> io::Result<usize> {
        loop {
            match write(&self.file) {
                // Another program that shares the stream has made it non-blocking.
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => {
                    _ = poll(&mut [PollFd::new(&self.file, PollFlags::OUT)], None)
                }
                outcome => return outcome,
            }
        }
    }
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.with_retries(|mut file| file.write(bytes))
    }

    fn write_vectored(&mut self, slices: &[IoSlice]) -> io::Result<usize> {
        self.with_retries(|mut file| file.write_vectored(slices))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
