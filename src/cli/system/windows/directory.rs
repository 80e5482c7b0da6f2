//! Names within a directory. Windows renames no directory while a file in it is open, so its path is enough.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io;
use std::os::windows::ffi::OsStrExt;
use std::os::windows::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};
use std::thread;
use std::time::Duration;

use windows_sys::Win32::Foundation::ERROR_SHARING_VIOLATION;
use windows_sys::Win32::Storage::FileSystem::{FILE_FLAG_BACKUP_SEMANTICS, MoveFileExW};

use super::error::checked;
use super::file::sync;
use crate::cli::system::types::Status;

pub struct Directory(PathBuf);

impl Directory {
    pub fn open(path: &Path) -> Self {
        Self(path.to_owned())
    }

    pub fn create(&self, name: &OsStr, _mode: u32) -> io::Result<File> {
        File::create_new(self.0.join(name))
    }

    pub fn status(&self, name: &OsStr) -> io::Result<Status> {
        Status::of_path(&self.0.join(name))
    }

    pub fn status_of_name(&self, name: &OsStr) -> io::Result<Status> {
        Status::of_name(&self.0.join(name))
    }

    /// Some file systems remove no read-only file.
    pub fn remove(&self, name: &OsStr) -> io::Result<()> {
        let path = self.0.join(name);
        with_retries(|| fs::remove_file(&path)).or_else(|error| {
            let old = path.symlink_metadata()?.permissions();
            if !old.readonly() {
                return Err(error);
            }
            let mut writable = old.clone();
            #[allow(clippy::permissions_set_readonly_false, reason = "it gives nobody a right on Windows")]
            writable.set_readonly(false);
            fs::set_permissions(&path, writable)?;
            fs::remove_file(&path).inspect_err(|_| _ = fs::set_permissions(&path, old))
        })
    }

    pub fn link(&self, from: &OsStr, to: &OsStr) -> io::Result<()> {
        fs::hard_link(self.0.join(from), self.0.join(to))
    }

    pub fn rename(&self, from: &OsStr, to: &OsStr) -> io::Result<()> {
        with_retries(|| fs::rename(self.0.join(from), self.0.join(to)))
    }

    pub fn rename_exclusively(&self, from: &OsStr, to: &OsStr) -> io::Result<()> {
        let [from, to] =
            [from, to].map(|name| self.0.join(name).as_os_str().encode_wide().chain([0]).collect::<Vec<_>>());
        // SAFETY: both names end in a zero.
        let renamed = with_retries(|| checked(unsafe { MoveFileExW(from.as_ptr(), to.as_ptr(), 0) }));
        // Unlike the calls of `std`, this one finds no path that is longer than MAX_PATH.
        renamed.map_err(|error| match error.kind() {
            io::ErrorKind::NotFound | io::ErrorKind::InvalidFilename => io::ErrorKind::Unsupported.into(),
            _ => error,
        })
    }

    pub fn sync(&self) -> io::Result<()> {
        let opened = File::options().write(true).custom_flags(FILE_FLAG_BACKUP_SEMANTICS).open(&self.0);
        match opened.map(|directory| sync(&directory)) {
            Ok(Err(error)) if error.kind() != io::ErrorKind::PermissionDenied => Err(error),
            _ => Ok(()),
        }
    }
}

/// Virus scanners and indexers open a file as soon as it is closed, and for that moment it cannot lose its name.
fn with_retries(call: impl Fn() -> io::Result<()>) -> io::Result<()> {
    // These add up to a second.
    let mut pauses = (0..10).map(|doublings| Duration::from_millis(1 << doublings));
    loop {
        match (call(), pauses.next()) {
            (Err(error), Some(pause)) if error.raw_os_error() == Some(ERROR_SHARING_VIOLATION as i32) => {
                thread::sleep(pause)
            }
            (outcome, _) => return outcome,
        }
    }
}

pub fn create_directory(path: &Path, _mode: u32) -> io::Result<()> {
    fs::create_dir(path)
}

/// Only directories are mounted on.
pub fn is_mount_point(_: &Path) -> bool {
    false
}
