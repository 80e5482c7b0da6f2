//! Bytes that are asked for by position.

use std::io::{self, Read, Seek};

/// See [`Input::watched`](crate::Input::watched).
pub type Watcher<'a> = &'a (dyn Fn(u64) -> io::Result<()> + Sync);

/// Bytes that are asked for by position.
pub trait Source {
    /// Reads some bytes, or none at the end. Beyond the known length, each read starts where the last one ended.
    fn read_at(&mut self, position: u64, buffer: &mut [u8]) -> io::Result<usize>;

    /// So many bytes are believed to exist, and can be read in any order or passed over.
    fn known_len(&self) -> u64 {
        0
    }

    /// Says that the next read starts `distance` bytes from where the last ended.
    fn jump(&mut self, _distance: i64) -> io::Result<()> {
        Ok(())
    }
}

/// Any reader as a source.
pub struct Sequential<R> {
    pub reader: R,
    /// It is kept as a value, since reads that follow copies seek where `R` is only known to be a reader.
    seek: fn(&mut R, i64) -> io::Result<()>,
}

impl<R> Sequential<R> {
    pub fn new(reader: R) -> Self {
        Self { reader, seek: |_, _| Err(io::ErrorKind::NotSeekable.into()) }
    }
}

impl<R: Seek> Sequential<R> {
    pub fn allow_seeks(&mut self) {
        self.seek = R::seek_relative;
    }
}

impl<R: Read> Source for Sequential<R> {
    fn read_at(&mut self, _: u64, buffer: &mut [u8]) -> io::Result<usize> {
        self.reader.read(buffer)
    }

    fn jump(&mut self, distance: i64) -> io::Result<()> {
        (self.seek)(&mut self.reader, distance)
    }
}
