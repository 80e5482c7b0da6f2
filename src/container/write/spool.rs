//! The first pass of a `Writer` with the static method.

use std::fs::File;
use std::io::{Read, Seek, Write};

use crate::error::Error;
use crate::platform;
use crate::static_huffman::Histogram;

/// Bytes that wait for their tree, in a temporary file that has no name.
#[derive(Default)]
pub struct Spool {
    /// An input of one chunk needs none.
    file: Option<File>,
    histogram: Box<Histogram>,
}

impl Spool {
    /// Moves the bytes of `chunk` to the file.
    pub fn put(&mut self, chunk: &mut Vec<u8>) -> Result<(), Error> {
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(platform::temporary_file().map_err(Error::Spool)?),
        };
        self.histogram.add(&Histogram::of(chunk));
        file.write_all(chunk).map(|()| chunk.clear()).map_err(Error::Spool)
    }

    /// Ends the first pass, and gives its counts. The `last` chunk stays where it is if it is the only one.
    pub fn close(&mut self, last: &mut Vec<u8>) -> Result<&Histogram, Error> {
        if self.file.is_some() {
            self.put(last)?;
        }
        self.histogram.add(&Histogram::of(last));
        self.file.iter_mut().try_for_each(File::rewind).map_err(Error::Spool)?;
        Ok(&self.histogram)
    }

    /// Appends the next `len` bytes to `chunk`, or all that are left.
    pub fn get(&mut self, len: usize, chunk: &mut Vec<u8>) -> Result<(), Error> {
        self.file.iter().try_for_each(|file| file.take(len as u64).read_to_end(chunk).map(drop)).map_err(Error::Spool)
    }
}
