//! Bytes that are asked for by position.

use std::io::{self, Read};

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
}

/// Any reader as a source.
pub struct Sequential<R>(pub R);

impl<R: Read> Source for Sequential<R> {
    fn read_at(&mut self, _: u64, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}
