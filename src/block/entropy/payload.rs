//! Taking coded bytes apart, with the margin that the kernels need after each piece.

use crate::bits::varint;
use crate::error::Damage;
use crate::kernels::MARGIN;

/// The coded bytes that are still to be read.
pub struct Payload<'a> {
    /// `len` bytes, and at least [`MARGIN`] more that mean nothing.
    bytes: &'a [u8],
    len: usize,
}

impl<'a> Payload<'a> {
    pub fn new(bytes: &'a [u8], len: usize) -> Self {
        Self { bytes: &bytes[..len + MARGIN], len }
    }

    /// What is left, without the margin.
    pub fn rest(&self) -> &'a [u8] {
        &self.bytes[..self.len]
    }

    pub fn take(&mut self, len: usize) -> Result<&'a [u8], Damage> {
        Ok(&self.take_with_margin(len)?[..len])
    }

    pub fn take_byte(&mut self) -> Result<u8, Damage> {
        Ok(self.take(1)?[0])
    }

    #[inline]
    pub fn take_varint(&mut self) -> Result<u64, Damage> {
        let (number, len) = match self.bytes[0] {
            short @ ..0x80 if self.len > 0 => (short.into(), 1),
            _ => varint::read(self.rest()).ok_or(Damage::BlockSize)?,
        };
        self.take(len).map(|_| number)
    }

    #[inline]
    pub fn take_size(&mut self) -> Result<usize, Damage> {
        self.take_varint()?.try_into().map_err(|_| Damage::BlockSize)
    }

    /// Takes the bytes that hold `bits` bits, lowest first, and gives them with a margin. Their fill must be zeros.
    #[inline]
    pub fn take_bits(&mut self, bits: usize) -> Result<&'a [u8], Damage> {
        let bytes = self.take_with_margin(bits.div_ceil(8))?;
        if has_zero_fill(bytes, bits) { Ok(bytes) } else { Err(Damage::StrayBits) }
    }

    #[inline]
    fn take_with_margin(&mut self, len: usize) -> Result<&'a [u8], Damage> {
        self.len = self.len.checked_sub(len).ok_or(Damage::CodesCutShort)?;
        let taken = self.bytes;
        self.bytes = &taken[len..];
        Ok(taken)
    }
}

/// Whether only zeros follow the first `bits` bits, lowest first, within their last byte. `bytes` has a margin.
#[inline]
pub fn has_zero_fill(bytes: &[u8], bits: usize) -> bool {
    // Where the bits end on a byte border there is no fill, and the mask is empty.
    bytes[bits / 8] & (0xff00u16 >> (bits.wrapping_neg() % 8)) as u8 == 0
}
