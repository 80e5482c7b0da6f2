//! Any other system, such as WASI, with nothing but `std`.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

pub fn read_at(mut file: &File, position: u64, buffer: &mut [u8]) -> io::Result<usize> {
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
    file.seek(SeekFrom::Start(position))?;
    file.read(buffer)
}

pub fn regular_len(file: &File) -> io::Result<Option<u64>> {
    file.metadata().map(|metadata| metadata.is_file().then_some(metadata.len()))
}

/// The read itself does the waiting.
pub fn wait_for_input(_: &File, _: Duration) -> io::Result<Option<bool>> {
    Ok(None)
}

pub fn address_space() -> Option<u64> {
    None
}

/// `std::env::temp_dir` panics on WASI.
pub fn temporary_file() -> io::Result<File> {
    tempfile::tempfile_in(std::env::var_os("TMPDIR").unwrap_or_else(|| "/tmp".into()))
}
