//! The library's ways in and out, as the tests use them.

use std::io::{Read, Write};

use huffpack::{Error, Method, Options, Reader, Writer};

/// In the order of their numbers in the format, which start at 1.
pub const METHODS: [Method; 4] = [Method::Block, Method::Static, Method::Fgk, Method::Vitter];

/// Compresses with a `Writer` that is flushed after each piece, which gives short headers.
pub fn write_flushed(mut bytes: &[u8], options: Options, mut piece_size: impl FnMut() -> usize) -> Vec<u8> {
    let mut writer = Writer::new(Vec::new(), options);
    while !bytes.is_empty() {
        let (piece, rest) = bytes.split_at(piece_size().min(bytes.len()));
        writer.write_all(piece).unwrap();
        writer.flush().unwrap();
        bytes = rest;
    }
    writer.finish().unwrap()
}

/// The name and the result of each way to extract.
pub fn extract_each_way(archive: &[u8]) -> [(&'static str, Result<Vec<u8>, Error>); 2] {
    [("decompress", huffpack::decompress(archive)), ("Reader", read(archive))]
}

fn read(archive: &[u8]) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    match Reader::new(archive).read_to_end(&mut bytes) {
        Ok(_) => Ok(bytes),
        Err(error) => Err(error.downcast().expect("memory has no I/O errors")),
    }
}
