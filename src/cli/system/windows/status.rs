//! A `Status` from a handle.

use std::fs::File;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::io;
use std::os::windows::fs::OpenOptionsExt;
use std::os::windows::io::AsRawHandle;
use std::path::Path;
use std::time::{Duration, SystemTime};

use windows_sys::Win32::Storage::FileSystem::{
    BY_HANDLE_FILE_INFORMATION, FILE_BASIC_INFO, FILE_FLAG_BACKUP_SEMANTICS, FILE_FLAG_OPEN_REPARSE_POINT,
    FILE_ID_INFO, FILE_TYPE_DISK, FILE_TYPE_PIPE, FileBasicInfo, FileIdInfo, GetFileInformationByHandle,
    GetFileInformationByHandleEx, GetFileType,
};

use super::error::checked;
use super::names::{has_wildcards, is_system_name, path_of};
use crate::cli::system::types::{Identity, Kind, Status};

impl Status {
    pub fn of(file: &File) -> io::Result<Self> {
        // SAFETY: the handle is open.
        match unsafe { GetFileType(file.as_raw_handle()) } {
            // A whole disk has the type of a file, but not the attributes.
            FILE_TYPE_DISK => Ok(Self::of_file(file).unwrap_or_else(|_| Self::special(Kind::Disk))),
            FILE_TYPE_PIPE => Ok(Self::special(Kind::Pipe)),
            _ => Ok(Self::special(Kind::Device)),
        }
    }

    pub fn of_path(path: &Path) -> io::Result<Self> {
        Self::look(path, 0)
    }

    pub fn of_name(path: &Path) -> io::Result<Self> {
        Self::look(path, FILE_FLAG_OPEN_REPARSE_POINT)
    }

    fn look(path: &Path, flags: u32) -> io::Result<Self> {
        // Opening a named pipe would use up a connection.
        if is_system_name(path) {
            return Ok(Self::special(Kind::Device));
        }
        match File::options().access_mode(0).custom_flags(FILE_FLAG_BACKUP_SEMANTICS | flags).open(path) {
            Err(_) if has_wildcards(path) => Err(io::Error::other("no such file, and a name cannot hold * or ?")),
            opened => Self::of(&opened?),
        }
    }

    fn of_file(file: &File) -> io::Result<Self> {
        let (metadata, handle) = (file.metadata()?, file.as_raw_handle());
        let (mut found, mut times) = (BY_HANDLE_FILE_INFORMATION::default(), FILE_BASIC_INFO::default());
        // SAFETY: the handle is open, and each call gets a structure of the type that it fills.
        unsafe {
            checked(GetFileInformationByHandle(handle, &mut found))?;
            // Where this fails, the time of the last change stays zero.
            GetFileInformationByHandleEx(handle, FileBasicInfo, (&raw mut times).cast(), size_of_val(&times) as u32);
        }
        let (kind, mode) = match metadata.file_type() {
            kind if kind.is_symlink() => (Kind::Link, 0o120_777),
            kind if kind.is_dir() => (Kind::Directory, 0o040_755),
            _ => (Kind::File, if metadata.permissions().readonly() { 0o100_444 } else { 0o100_644 }),
        };
        Ok(Self {
            kind,
            identity: identity(file, &found),
            len: metadata.len(),
            links: found.nNumberOfLinks.into(),
            mode,
            owner: None,
            accessed: metadata.accessed()?,
            modified: metadata.modified()?,
            changed: time(times.ChangeTime),
        })
    }

    fn special(kind: Kind) -> Self {
        let (accessed, modified, changed) = (time(0), time(0), time(0));
        Self { kind, identity: None, len: 0, links: 1, mode: 0, owner: None, accessed, modified, changed }
    }
}

/// On ReFS it takes 128 bits to tell files apart, and FAT has only the ID of 64. An ID of all zeros or all ones is none
/// (MS-FSCC 2.1.9 and 2.1.10), which leaves the file's path.
fn identity(file: &File, found: &BY_HANDLE_FILE_INFORMATION) -> Option<Identity> {
    let (handle, mut long) = (file.as_raw_handle(), FILE_ID_INFO::default());
    // SAFETY: the handle is open, and the structure is of the type that the call fills. A failure leaves it zero.
    unsafe { GetFileInformationByHandleEx(handle, FileIdInfo, (&raw mut long).cast(), size_of_val(&long) as u32) };
    let short = u128::from(found.nFileIndexHigh) << 32 | u128::from(found.nFileIndexLow);
    let id = first_valid_id([u128::from_le_bytes(long.FileId.Identifier), short]);
    let of_path = || {
        let path = path_of(file)?.to_string_lossy().to_lowercase();
        Some(BuildHasherDefault::<DefaultHasher>::new().hash_one(path).into())
    };
    Some(Identity(found.dwVolumeSerialNumber.into(), id.or_else(of_path)?))
}

fn first_valid_id(ids: [u128; 2]) -> Option<u128> {
    ids.into_iter().find(|id| ![0, u64::MAX.into(), u128::MAX].contains(id))
}

/// From steps of 100 ns since 1601.
fn time(steps: i64) -> SystemTime {
    const STEPS_A_SECOND: u64 = 10_000_000;
    let (start, steps) = (SystemTime::UNIX_EPOCH - Duration::from_secs(11_644_473_600), steps.max(0) as u64);
    start + Duration::new(steps / STEPS_A_SECOND, (steps % STEPS_A_SECOND * 100) as u32)
}

#[cfg(test)]
mod tests {
    use super::first_valid_id;

    #[test]
    fn an_id_of_all_zeros_or_all_ones_is_none() {
        let short_ones = u64::MAX.into();
        for (ids, expected) in
            [([7, 8], Some(7)), ([0, 8], Some(8)), ([u128::MAX, 8], Some(8)), ([0, short_ones], None)]
        {
            assert_eq!(first_valid_id(ids), expected);
        }
    }
}
