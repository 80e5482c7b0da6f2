//! The header and the trailer of a gzip member (RFC 1952).

use std::io::Write;

use crc32fast::Hasher;

use crate::container::Summary;
use crate::error::Error;

/// The magic number, DEFLATE, no optional field, no time, no hint at the level, and an unknown system.
const HEADER: [u8; 10] = [0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 255];

pub struct Member<W> {
    out: W,
    crc: Hasher,
    len: u64,
    coded: u64,
}

impl<W: Write> Member<W> {
    pub fn new(out: W) -> Self {
        Self { out, crc: Hasher::new(), len: 0, coded: 0 }
    }

    /// Sends the `blocks` of the next `len` bytes, which have this `crc`.
    pub fn add(&mut self, blocks: &[u8], len: usize, crc: &Hasher) -> Result<(), Error> {
        self.crc.combine(crc);
        self.len += len as u64;
        if self.coded == 0 {
            self.write(&HEADER)?;
        }
        self.write(blocks)
    }

    /// Follows the last block. The trailer has only the low 32 bits of the length.
    pub fn finish(mut self, mut summary: Summary) -> Result<Summary, Error> {
        self.write([self.crc.clone().finalize(), self.len as u32].map(u32::to_le_bytes).as_flattened())?;
        summary.coded = self.coded;
        Ok(summary)
    }

    fn write(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.coded += bytes.len() as u64;
        self.out.write_all(bytes).and_then(|()| self.out.flush()).map_err(Error::Write)
    }
}

pub fn crc_of(bytes: &[u8]) -> Hasher {
    let mut crc = Hasher::new();
    crc.update(bytes);
    crc
}
