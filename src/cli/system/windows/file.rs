//! Opening, syncing and closing a file, and its attributes.

use std::fs::{File, FileTimes};
use std::io;
use std::ops::Range;
use std::os::windows::io::{AsRawHandle, IntoRawHandle};
use std::path::Path;
use std::ptr::{null, null_mut};

use windows_sys::Win32::Foundation::{CloseHandle, ERROR_INVALID_FUNCTION, ERROR_NOT_SUPPORTED};
use windows_sys::Win32::System::IO::DeviceIoControl;
use windows_sys::Win32::System::Ioctl::FSCTL_SET_SPARSE;

use super::error::checked;
use crate::cli::system::types::Status;

/// No open waits for a writer here.
pub fn open_input(path: &Path, _at_once: bool) -> io::Result<File> {
    File::open(path)
}

/// A file must be marked to have holes. One that the caller opened is left as it is.
pub fn prepare_holes(file: &File, is_new: bool) -> bool {
    let (handle, mut len) = (file.as_raw_handle(), 0);
    // SAFETY: the handle is open and synchronous, and this request takes no buffers.
    is_new && unsafe { DeviceIoControl(handle, FSCTL_SET_SPARSE, null(), 0, null_mut(), 0, &mut len, null_mut()) } != 0
}

pub fn preallocation_helps(_: &File) -> bool {
    false
}

pub fn allocate(_: &File, _: Range<u64>) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

pub fn set_times(file: &File, source: &Status) -> io::Result<()> {
    file.set_times(FileTimes::new().set_accessed(source.accessed).set_modified(source.modified))
}

/// All that a mode can say here is that a file is read-only. Its ACL comes from its directory.
pub fn set_access(file: &File, mode: u32, _owner: Option<(u32, u32)>) -> io::Result<()> {
    if mode & 0o200 != 0 {
        return Ok(());
    }
    let mut permissions = file.metadata()?.permissions();
    permissions.set_readonly(true);
    file.set_permissions(permissions)
}

pub fn sync(file: &File) -> io::Result<()> {
    let unsupported = [ERROR_INVALID_FUNCTION, ERROR_NOT_SUPPORTED].map(|code| Some(code as i32));
    file.sync_all().or_else(|error| if unsupported.contains(&error.raw_os_error()) { Ok(()) } else { Err(error) })
}

pub fn close(file: File) -> io::Result<()> {
    // SAFETY: the handle is owned, and is not used again.
    checked(unsafe { CloseHandle(file.into_raw_handle()) })
}
