//! Opening, syncing and closing a file, and its attributes.

use std::fs::{File, FileTimes};
use std::io;
use std::ops::Range;
use std::os::windows::fs::OpenOptionsExt;
use std::os::windows::io::{AsRawHandle, IntoRawHandle};
use std::path::Path;
use std::ptr::{null, null_mut};

use windows_sys::Win32::Foundation::CloseHandle;
use windows_sys::Win32::Storage::FileSystem::{FILE_SHARE_DELETE, FILE_SHARE_READ, FILE_SHARE_WRITE};
use windows_sys::Win32::System::IO::DeviceIoControl;
use windows_sys::Win32::System::Ioctl::FSCTL_SET_SPARSE;

use super::error::{checked, is_unsupported};
use crate::cli::system::types::Status;

/// No open waits for a writer here. A file's times need not show a write before its writer has closed it.
pub fn open_input(path: &Path, _at_once: bool, deny_writers: bool) -> io::Result<File> {
    let writers = if deny_writers { 0 } else { FILE_SHARE_WRITE };
    File::options().read(true).share_mode(FILE_SHARE_READ | FILE_SHARE_DELETE | writers).open(path)
}

/// A process may have millions of handles.
pub fn free_descriptors(wanted: usize) -> usize {
    wanted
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

pub fn sync(file: &File) -> io::Result<()> {
    file.sync_all().or_else(|error| if is_unsupported(&error) { Ok(()) } else { Err(error) })
}

pub fn close(file: File) -> io::Result<()> {
    // SAFETY: the handle is owned, and is not used again.
    checked(unsafe { CloseHandle(file.into_raw_handle()) })
}
