//! One stream of an xz file. lzma-rust2 knows every filter and check, and grows its dictionary with the data.

use std::io::{ErrorKind, Read};

use lzma_rust2::XzReader;

use super::error::{MORE_MEMORY, Stop};
use super::member::{Coded, Decoded};

pub fn decode(coded: &mut Coded, decoded: &mut Decoded, max_window: u64) -> Result<(), Stop> {
    // Its own way to the next stream takes a short read from a pipe for damage.
    let mut stream = XzReader::new_mem_limit(coded, false, (max_window >> 10).try_into().unwrap_or(u32::MAX));
    loop {
        match stream.read(&mut decoded.buffer) {
            Ok(0) => return Ok(()),
            Ok(len) => decoded.put(len)?,
            Err(error) if error.kind() == ErrorKind::OutOfMemory => return Err(MORE_MEMORY),
            Err(error) => return Err(Stop::Damage(error.to_string())),
        }
    }
}
