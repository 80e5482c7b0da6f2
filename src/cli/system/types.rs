//! What the systems have in common. Each adds the functions that fill these types.

use std::ffi::OsStr;
use std::io;
use std::path::Path;
use std::time::SystemTime;

/// A standard stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stream {
    Input,
    Output,
    Error,
}

impl Stream {
    pub(super) fn closed(self) -> io::Error {
        io::Error::other(if self == Self::Input {
            "closed, or not open for reading"
        } else {
            "closed, or not open for writing"
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    File,
    Directory,
    Link,
    /// Another program is at the other end: a pipe, a FIFO or a socket.
    Pipe,
    /// A block device.
    Disk,
    /// A terminal, the null device and the like.
    Device,
}

/// The same for every name of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Identity(pub(super) u64, pub(super) u128);

/// What is known of a file. `Metadata` would tell too little on Windows.
#[derive(Clone, Debug)]
pub struct Status {
    pub kind: Kind,
    /// `None` where what is written is not what is read, as with terminals and sockets.
    pub identity: Option<Identity>,
    pub len: u64,
    pub links: u64,
    /// As `st_mode` has it.
    pub mode: u32,
    /// User and group, on a system that numbers them.
    pub owner: Option<(u32, u32)>,
    pub accessed: SystemTime,
    pub modified: SystemTime,
    /// When the contents or the attributes last changed. No program can set it back.
    pub changed: SystemTime,
}

impl Status {
    pub fn of_stream(stream: Stream) -> io::Result<Self> {
        Self::of(&stream.open()?)
    }

    pub fn is_file(&self) -> bool {
        self.kind == Kind::File
    }
}

impl Identity {
    pub fn of_path(path: &Path) -> Option<Self> {
        Status::of_path(path).ok()?.identity
    }

    pub fn of_stream(stream: Stream) -> Option<Self> {
        Status::of_stream(stream).ok()?.identity
    }
}

/// The directory that holds `path`.
pub fn directory_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// `name` without the `suffix` that it ends in, in whatever case of ASCII letters.
pub fn strip_suffix<'a>(name: &'a OsStr, suffix: &str) -> Option<&'a OsStr> {
    let bytes = name.as_encoded_bytes();
    let (stem, end) = bytes.split_at(bytes.len().checked_sub(suffix.len())?);
    // SAFETY: an `OsStr` may be split right before valid UTF-8, which `end` is if it equals `suffix`.
    end.eq_ignore_ascii_case(suffix.as_bytes()).then(|| unsafe { OsStr::from_encoded_bytes_unchecked(stem) })
}
