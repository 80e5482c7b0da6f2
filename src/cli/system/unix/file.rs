//! Opening, syncing and closing a file, and its attributes.

use std::fs::{File, FileTimes, Permissions};
use std::io;
use std::ops::Range;
use std::os::fd::IntoRawFd;
use std::os::unix::fs::{OpenOptionsExt, PermissionsExt, fchown};
use std::path::Path;

use rustix::fs::OFlags;
use rustix::io::Errno;

use crate::cli::system::types::Status;

/// With `at_once`, the wait for a FIFO's writer is left to the first read, where the system allows that.
pub fn open_input(path: &Path, at_once: bool) -> io::Result<File> {
    // Elsewhere, a FIFO that has never had a writer seems to have ended.
    let flags = if at_once && cfg!(target_os = "linux") { libc::O_NONBLOCK } else { 0 };
    File::options().read(true).custom_flags(flags | libc::O_NOCTTY).open(path)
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

/// Gives `file` an owner as far as that is allowed, and a mode.
pub fn set_access(file: &File, mode: u32, owner: Option<(u32, u32)>) -> io::Result<()> {
    let mut mode = mode & 0o7777;
    // The owner comes first, as changing it clears the set-ID bits, and no wrong group ever has the source's rights.
    if let Some((user, group)) = owner
        && fchown(file, Some(user), Some(group)).is_err()
    {
        mode &= 0o777;
        if fchown(file, None, Some(group)).is_err() && rustix::fs::fstat(file)?.st_gid != group {
            // In another group, the group and the others get only what both had.
            let common = mode >> 3 & mode & 0o7;
            mode = mode & 0o700 | common << 3 | common;
        }
    }
    file.set_permissions(Permissions::from_mode(mode))
}

/// Waits until `file` is on the disk. That a file system has no means to do so is no error.
pub fn sync(file: &File) -> io::Result<()> {
    const UNSUPPORTED: [Errno; 5] = [Errno::INVAL, Errno::NOSYS, Errno::NOTSUP, Errno::OPNOTSUPP, Errno::NOTTY];
    let is_unsupported =
        |error: &io::Error| Errno::from_io_error(error).is_some_and(|errno| UNSUPPORTED.contains(&errno));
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
