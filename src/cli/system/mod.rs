//! What the command needs of a system beyond `std`. Unix and Windows each supply the items that are named here, and the
//! Unix side states what they promise.

#![allow(unsafe_code)]

#[cfg_attr(unix, path = "unix/mod.rs")]
#[cfg_attr(windows, path = "windows/mod.rs")]
mod os;

use std::io;
use std::path::Path;
use std::time::SystemTime;

pub use os::directory::{Directory, create_directory, is_mount_point};
pub use os::file::{allocate, close, open_input, preallocation_helps, prepare_holes, set_access, set_times, sync};
pub use os::names::{expand_wildcards, is_system_name, stream_named};
pub use os::signals::{BROKEN_PIPE, await_signals, catch_signals, end_by};
pub use os::streams::{Sink, close_standard_output, enlarge_pipe};

/// A standard stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stream {
    Input,
    Output,
    Error,
}

impl Stream {
    fn closed(self) -> io::Error {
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
pub struct Identity(u64, u128);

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
