//! Any other system, such as WASI, with nothing but `std`.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

/// Held from a seek to the end of the read or write after it.
static TURN: Mutex<()> = Mutex::new(());

pub fn read_at(mut file: &File, position: u64, buffer: &mut [u8]) -> io::Result<usize> {
    let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
    file.seek(SeekFrom::Start(position))?;
    file.read(buffer)
}

pub fn write_all_at(mut file: &File, position: u64, bytes: &[u8]) -> io::Result<()> {
    let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
    file.seek(SeekFrom::Start(position))?;
    file.write_all(bytes)
}

pub fn regular_len(file: &File) -> io::Result<Option<u64>> {
    file.metadata().map(|metadata| metadata.is_file().then_some(metadata.len()))
}

/// The read itself does the waiting.
pub fn wait_for_input(_: &File, _: Duration) -> io::Result<Option<bool>> {
    Ok(None)
}

pub fn data_limit() -> Option<u64> {
    None
}

pub fn address_space() -> Option<u64> {
    None
}

/// `std::env::temp_dir` panics on WASI.
pub fn temporary_file() -> io::Result<File> {
    tempfile::tempfile_in(std::env::var_os("TMPDIR").unwrap_or_else(|| "/tmp".into()))
}
