//! Windows.

#![allow(unsafe_code)]

use std::fs::File;
use std::os::windows::fs::FileExt;
use std::os::windows::io::AsRawHandle;
use std::ptr::null_mut;
use std::time::{Duration, Instant};
use std::{io, thread};

use windows_sys::Win32::Storage::FileSystem::{FILE_TYPE_DISK, FILE_TYPE_PIPE, GetFileType};
use windows_sys::Win32::System::Pipes::PeekNamedPipe;

/// A busy writer refills a pipe within this time, which is less than the shortest sleep.
const REFILL: Duration = Duration::from_micros(500);

/// Unlike on Unix, this moves the file's position.
pub fn read_at(file: &File, position: u64, buffer: &mut [u8]) -> io::Result<usize> {
    file.seek_read(buffer, position)
}

pub fn write_all_at(file: &File, mut position: u64, mut bytes: &[u8]) -> io::Result<()> {
    while !bytes.is_empty() {
        match file.seek_write(bytes, position)? {
            0 => return Err(io::ErrorKind::WriteZero.into()),
            len => (position, bytes) = (position + len as u64, &bytes[len..]),
        }
    }
    Ok(())
}

/// `Metadata` takes a pipe for a regular file, and cannot be had of a console, `NUL` or a whole disk.
pub fn regular_len(file: &File) -> io::Result<Option<u64>> {
    // SAFETY: the handle is open.
    let is_on_disk = unsafe { GetFileType(file.as_raw_handle()) } == FILE_TYPE_DISK;
    let metadata = is_on_disk.then(|| file.metadata().ok()).flatten();
    Ok(metadata.filter(|metadata| metadata.is_file()).map(|metadata| metadata.len()))
}

/// An anonymous pipe cannot be waited for, only looked at, and less often the longer it has been empty.
pub fn wait_for_input(file: &File, time: Duration) -> io::Result<Option<bool>> {
    // SAFETY: the handle is open.
    if unsafe { GetFileType(file.as_raw_handle()) } != FILE_TYPE_PIPE {
        return Ok(None);
    }
    let started = Instant::now();
    while is_empty_pipe(file) {
        match started.elapsed() {
            waited if waited >= time => return Ok(Some(false)),
            waited if waited < REFILL => thread::yield_now(),
            waited => thread::sleep((waited / 4).min(time - waited)),
        }
    }
    Ok(Some(true))
}

/// The look fails for a pipe that has ended. A read then tells the rest.
fn is_empty_pipe(file: &File) -> bool {
    let mut held = 0;
    // SAFETY: the handle is open, and every pointer but that to `held` may be null.
    let looked = unsafe { PeekNamedPipe(file.as_raw_handle(), null_mut(), 0, null_mut(), &mut held, null_mut()) };
    looked != 0 && held == 0
}

pub fn data_limit() -> Option<u64> {
    None
}

pub fn address_space() -> Option<u64> {
    None
}

pub fn temporary_file() -> io::Result<File> {
    tempfile::tempfile()
}
