//! A `Status` from `stat`.

use std::fs::File;
use std::io;
use std::path::Path;
use std::time::{Duration, SystemTime};

use rustix::fs::{FileType, Stat};

use crate::cli::system::types::{Identity, Kind, Status};

impl Status {
    pub fn of(file: &File) -> io::Result<Self> {
        Ok(rustix::fs::fstat(file)?.into())
    }

    /// Of what `path` leads to.
    pub fn of_path(path: &Path) -> io::Result<Self> {
        Ok(rustix::fs::stat(path)?.into())
    }

    /// Of a symbolic link itself.
    pub fn of_name(path: &Path) -> io::Result<Self> {
        Ok(rustix::fs::lstat(path)?.into())
    }
}

impl From<Stat> for Status {
    #[allow(clippy::unnecessary_cast, reason = "each system has its own types for these fields")]
    fn from(stat: Stat) -> Self {
        let identity = Some(Identity(stat.st_dev as u64, stat.st_ino as u128));
        let (kind, identity) = match FileType::from_raw_mode(stat.st_mode) {
            FileType::RegularFile => (Kind::File, identity),
            FileType::Directory => (Kind::Directory, identity),
            FileType::Symlink => (Kind::Link, identity),
            FileType::BlockDevice => (Kind::Disk, identity),
            FileType::Fifo => (Kind::Pipe, identity),
            FileType::Socket => (Kind::Pipe, None),
            _ => (Kind::Device, None),
        };
        Self {
            kind,
            identity,
            len: stat.st_size as u64,
            links: stat.st_nlink as u64,
            mode: stat.st_mode as u32,
            owner: Some((stat.st_uid, stat.st_gid)),
            accessed: time(stat.st_atime as i64, stat.st_atime_nsec as u64),
            modified: time(stat.st_mtime as i64, stat.st_mtime_nsec as u64),
            changed: time(stat.st_ctime as i64, stat.st_ctime_nsec as u64),
        }
    }
}

/// A file system may report any numbers. Those that are no time give the epoch.
fn time(seconds: i64, nanoseconds: u64) -> SystemTime {
    let (epoch, distance) = (SystemTime::UNIX_EPOCH, Duration::from_secs(seconds.unsigned_abs()));
    let whole = if seconds < 0 { epoch.checked_sub(distance) } else { epoch.checked_add(distance) };
    whole.and_then(|whole| whole.checked_add(Duration::from_nanos(nanoseconds))).unwrap_or(epoch)
}
