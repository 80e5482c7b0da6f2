//! "Patches".

use super::bits::{Source, crc};
use super::{Refusal, Result, Rule, must};

/// What a base chunk says of the base.
#[derive(Clone, Copy)]
pub struct Base {
    size: u64,
    crc: u32,
}

impl Base {
    /// Reads the payload of a base chunk.
    pub fn read(payload: &[u8]) -> Result<Self> {
        let mut source = Source::new(payload, Rule::BaseForm);
        let base = Self { size: source.varint()?, crc: source.u32()? };
        must(base.size <= 1 << 36 && source.rest.is_empty(), Rule::BaseForm)?;
        Ok(base)
    }

    /// Lets the file that was `given` pass if it is this base.
    pub fn accept(self, given: Option<&[u8]>) -> Result<&[u8]> {
        given.filter(|file| file.len() as u64 == self.size && crc(file) == self.crc).ok_or(Refusal::OtherBase)
    }
}
