//! Names within a directory that is held open, so that it may be renamed and its parents may be closed to us.

use std::ffi::OsStr;
use std::fs::{DirBuilder, File};
use std::io;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::os::unix::fs::DirBuilderExt;
use std::path::{Path, PathBuf};

use rustix::fs::{self, AtFlags, CWD, Mode, OFlags, RawMode};
use rustix::io::Errno;

use super::error::is_unavailable;
use super::file::sync;
use crate::cli::system::types::Status;

/// Linux opens a directory for its names alone, without the right to list it.
#[cfg(target_os = "linux")]
const FOR_NAMES: OFlags = OFlags::PATH;
#[cfg(not(target_os = "linux"))]
const FOR_NAMES: OFlags = OFlags::RDONLY;

const DIRECTORY: OFlags = OFlags::DIRECTORY.union(OFlags::CLOEXEC);

pub struct Directory {
    /// `None` is the working directory.
    handle: Option<OwnedFd>,
    /// The path from `handle`, for a directory that could not be opened.
    prefix: PathBuf,
}

impl Directory {
    /// What is wrong with `path`, if anything, shows when a name in it is used.
    pub fn open(path: &Path) -> Self {
        let handle = (path != Path::new(".")).then(|| fs::open(path, FOR_NAMES | DIRECTORY, Mode::empty()));
        match handle {
            Some(Err(_)) => Self { handle: None, prefix: path.to_owned() },
            handle => Self { handle: handle.and_then(Result::ok), prefix: PathBuf::new() },
        }
    }

    fn base(&self) -> BorrowedFd<'_> {
        self.handle.as_ref().map_or(CWD, AsFd::as_fd)
    }

    /// Makes a file under a name that is free, with `mode` less what the umask or a default ACL takes away.
    pub fn create(&self, name: &OsStr, mode: u32) -> io::Result<File> {
        let flags = OFlags::WRONLY | OFlags::CREATE | OFlags::EXCL | OFlags::CLOEXEC;
        Ok(fs::openat(self.base(), self.prefix.join(name), flags, Mode::from_raw_mode(mode as RawMode))?.into())
    }

    /// Of what `name` leads to.
    pub fn status(&self, name: &OsStr) -> io::Result<Status> {
        Ok(fs::statat(self.base(), self.prefix.join(name), AtFlags::empty())?.into())
    }

    /// Of a symbolic link itself.
    pub fn status_of_name(&self, name: &OsStr) -> io::Result<Status> {
        Ok(fs::statat(self.base(), self.prefix.join(name), AtFlags::SYMLINK_NOFOLLOW)?.into())
    }

    pub fn remove(&self, name: &OsStr) -> io::Result<()> {
        Ok(fs::unlinkat(self.base(), self.prefix.join(name), AtFlags::empty())?)
    }

    /// Fails if `to` is taken.
    pub fn link(&self, from: &OsStr, to: &OsStr) -> io::Result<()> {
        Ok(fs::linkat(self.base(), self.prefix.join(from), self.base(), self.prefix.join(to), AtFlags::empty())?)
    }

    /// Replaces what has the name `to`.
    pub fn rename(&self, from: &OsStr, to: &OsStr) -> io::Result<()> {
        Ok(fs::renameat(self.base(), self.prefix.join(from), self.base(), self.prefix.join(to))?)
    }

    /// Fails if `to` is taken.
    #[cfg(any(target_os = "linux", target_vendor = "apple"))]
    pub fn rename_exclusively(&self, from: &OsStr, to: &OsStr) -> io::Result<()> {
        let (from, to) = (self.prefix.join(from), self.prefix.join(to));
        Ok(fs::renameat_with(self.base(), from, self.base(), to, fs::RenameFlags::NOREPLACE)?)
    }

    #[cfg(not(any(target_os = "linux", target_vendor = "apple")))]
    pub fn rename_exclusively(&self, _: &OsStr, _: &OsStr) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }

    /// Waits until the names are on the disk. That this cannot be asked for is no error.
    pub fn sync(&self) -> io::Result<()> {
        // Some systems sync no directory, or none that is open only for reading.
        let is_refused = |error: &io::Error| matches!(Errno::from_io_error(error), Some(Errno::BADF | Errno::ISDIR));
        let opened = fs::openat(self.base(), self.prefix.join("."), OFlags::RDONLY | DIRECTORY, Mode::empty());
        match opened.map_err(io::Error::from).and_then(|directory| sync(&directory.into())) {
            Err(error) if is_unavailable(&error) || is_refused(&error) => Ok(()),
            synced => synced,
        }
    }
}

/// With `mode`, less what the umask or a default ACL takes away.
pub fn create_directory(path: &Path, mode: u32) -> io::Result<()> {
    DirBuilder::new().mode(mode).create(path)
}

/// Whether something is known to be mounted on `path`, as a container's single files are.
#[cfg(target_os = "linux")]
pub fn is_mount_point(path: &Path) -> bool {
    let found = fs::statx(CWD, path, AtFlags::SYMLINK_NOFOLLOW, fs::StatxFlags::empty());
    found.is_ok_and(|found| found.stx_attributes.contains(fs::StatxAttributes::MOUNT_ROOT))
}

#[cfg(not(target_os = "linux"))]
pub fn is_mount_point(_: &Path) -> bool {
    false
}
