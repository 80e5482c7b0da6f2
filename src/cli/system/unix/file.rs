//! Opening, syncing and closing a file, and its attributes.

use std::fs::{File, FileTimes};
use std::io;
use std::ops::Range;
use std::os::fd::IntoRawFd;
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;

use rustix::fs::OFlags;
use rustix::process::{Resource, getrlimit};

use super::error::is_unsupported;
use crate::cli::system::types::Status;

/// With `at_once`, the wait for a FIFO's writer is left to the first read, where the system allows that. With
/// `deny_writers`, no other program can write to the file while it is open, where the system can promise that.
pub fn open_input(path: &Path, at_once: bool, _deny_writers: bool) -> io::Result<File> {
    // Elsewhere, a FIFO that has never had a writer seems to have ended.
    let flags = if at_once && cfg!(target_os = "linux") { libc::O_NONBLOCK } else { 0 };
    File::options().read(true).custom_flags(flags | libc::O_NOCTTY).open(path)
}

/// How many more files the process may open, counting up to `wanted`.
pub fn free_descriptors(wanted: usize) -> usize {
    let limit = getrlimit(Resource::Nofile).current.and_then(|limit| limit.try_into().ok()).unwrap_or(i32::MAX);
    // SAFETY: F_GETFD only asks, and any number may be asked about.
    (0..limit).filter(|&number| unsafe { libc::fcntl(number, libc::F_GETFD) } == -1).take(wanted).count()
}

/// Says whether a seek past the end of `file`, which `is_new` if this process made it, will leave zeros behind.
pub fn prepare_holes(file: &File, is_new: bool) -> bool {
    is_new || rustix::fs::fcntl_getfl(file).is_ok_and(|flags| !flags.contains(OFlags::APPEND))
}

/// Only ext4 is known to gain. btrfs would stop compressing the file, and ZFS allocates anew at each write.
#[cfg(target_os = "linux")]
pub fn preallocation_helps(file: &File) -> bool {
    const EXT4_MAGIC: i128 = 0xef53;
    rustix::fs::fstatfs(file).is_ok_and(|found| i128::from(found.f_type) == EXT4_MAGIC)
}

/// Gives `file` the blocks for `range`, and leaves its length as it is. Setting the length frees those beyond it.
#[cfg(target_os = "linux")]
pub fn allocate(file: &File, range: Range<u64>) -> io::Result<()> {
    Ok(rustix::fs::fallocate(file, rustix::fs::FallocateFlags::KEEP_SIZE, range.start, range.end - range.start)?)
}

#[cfg(not(target_os = "linux"))]
pub fn preallocation_helps(_: &File) -> bool {
    false
}

#[cfg(not(target_os = "linux"))]
pub fn allocate(_: &File, _: Range<u64>) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

pub fn set_times(file: &File, source: &Status) -> io::Result<()> {
    file.set_times(FileTimes::new().set_accessed(source.accessed).set_modified(source.modified))
}

/// Waits until `file` is on the disk. That a file system has no means to do so is no error.
pub fn sync(file: &File) -> io::Result<()> {
    let mut synced = file.sync_all();
    // On macOS that was F_FULLFSYNC, which network mounts refuse.
    if cfg!(target_vendor = "apple") && synced.as_ref().is_err_and(is_unsupported) {
        synced = rustix::fs::fsync(file).map_err(Into::into);
    }
    synced.or_else(|error| if is_unsupported(&error) { Ok(()) } else { Err(error) })
}

/// Closes `file`. A network file system may report a failed write only now, and dropping a file would not tell.
pub fn close(file: File) -> io::Result<()> {
    // SAFETY: the descriptor is owned, and is not used again.
    if unsafe { libc::close(file.into_raw_fd()) } == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
}
