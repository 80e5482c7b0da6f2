//! The older file that a patch is made against.

use std::fs::File;
use std::io;

use crate::error::Error;
use crate::platform;

/// What a patch says of its base.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BaseId {
    pub len: u64,
    pub crc: u32,
}

impl BaseId {
    /// The most bytes in a base.
    pub const MAX_LEN: u64 = 1 << 36;
}

/// A file that copies may come from. It is read where it lies, so it takes no memory.
#[derive(Debug)]
pub struct Base {
    file: File,
    pub(crate) id: BaseId,
}

impl Base {
    /// Reads all of `file` for its checksum. What can be read only once is kept in a temporary file.
    #[cfg(feature = "cli")]
    pub fn new(mut file: File) -> Result<Self, Error> {
        use std::io::{Read, Write};

        let too_large = Error::TooLarge { limit: BaseId::MAX_LEN };
        let mut copy = match platform::regular_len(&file).map_err(Error::Read)? {
            Some(len) if len > BaseId::MAX_LEN => return Err(too_large),
            Some(1..) => None,
            _ => Some(platform::temporary_file().map_err(Error::Spool)?),
        };
        let (mut hasher, mut len, mut buffer) = (crc32fast::Hasher::new(), 0, vec![0; 256 << 10]);
        while len <= BaseId::MAX_LEN {
            let bytes = match file.read(&mut buffer) {
                Ok(0) => return Ok(Self { file: copy.unwrap_or(file), id: BaseId { len, crc: hasher.finalize() } }),
                Ok(more) => &buffer[..more],
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                Err(error) => return Err(Error::Read(error)),
            };
            hasher.update(bytes);
            copy.iter_mut().try_for_each(|copy| copy.write_all(bytes)).map_err(Error::Spool)?;
            len += bytes.len() as u64;
        }
        Err(too_large)
    }

    pub(crate) fn read(&self, position: u64, out: &mut [u8]) -> Result<(), Error> {
        read_exact_at(&self.file, position, out).map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof => Error::BaseChanged,
            _ => Error::Read(error),
        })
    }
}

pub fn read_exact_at(file: &File, mut position: u64, mut out: &mut [u8]) -> io::Result<()> {
    while !out.is_empty() {
        match platform::read_at(file, position, out) {
            Ok(0) => return Err(io::ErrorKind::UnexpectedEof.into()),
            Ok(len) => (position, out) = (position + len as u64, &mut out[len..]),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(())
}
