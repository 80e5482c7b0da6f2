//! Reading the blocks of a chunk.

use super::coded::Coded;
use super::kernels::{Kernel, MAX_WIDTH};
use super::plane::{self, DECODED_MARGIN};
use super::transform::{Choice, Transform, Transformer};
use crate::buffer::{Buffer, CACHE_LINE};
use crate::error::{Damage, Fault, Feature};

/// Extracts chunks. It keeps only working memory from one to the next.
pub struct Decoder {
    planes: plane::Decoder,
    transformer: Transformer,
    decoded: Buffer,
}

impl Decoder {
    /// The bytes that must follow both the input and the output of [`decode`](Self::decode).
    pub const MARGIN: usize = DECODED_MARGIN;

    /// A decoder that runs on `kernel`.
    pub fn new(kernel: &'static Kernel) -> Self {
        Self { planes: plane::Decoder::new(kernel), transformer: Transformer::new(kernel), decoded: Buffer::default() }
    }

    /// Decodes the first `coded_len` bytes of `coded` into the first `len` of `out`.
    pub fn decode(&mut self, coded: &[u8], coded_len: usize, out: &mut [u8], len: usize) -> Result<(), Fault> {
        self.planes.start_chunk();
        let mut coded = Coded::new(coded, coded_len);
        let mut done = 0;
        while done < len {
            let size = coded.take_size()?;
            if !(1..=len - done).contains(&size) {
                return Err(Damage::BlockSize.into());
            }
            let byte = coded.take_byte()?;
            match Transform::from_byte(byte).ok_or(Fault::Newer(Feature::Transform(byte)))? {
                Transform::PLAIN => self.planes.decode_into(0, &mut coded, size, &mut out[done..])?,
                transform => self.read_transformed(transform, &mut coded, size, &mut out[done..])?,
            }
            done += size;
        }
        if coded.rest().is_empty() { Ok(()) } else { Err(Damage::StrayBits.into()) }
    }

    fn read_transformed(
        &mut self,
        transform: Transform,
        coded: &mut Coded,
        size: usize,
        out: &mut [u8],
    ) -> Result<(), Fault> {
        let (choice, width) = (Choice { transform, phase: coded.take_byte()?.into() }, transform.width);
        if choice.phase >= width || choice.head() > size {
            return Err(Damage::BlockSize.into());
        }
        let (records, rest) = ((size - choice.head()) / width, (size - choice.head()) % width);
        out[..choice.head()].copy_from_slice(coded.take(choice.head())?);
        let tail = coded.take(rest)?;

        let stride = records.next_multiple_of(CACHE_LINE) + DECODED_MARGIN;
        let mut planes: [&[u8]; MAX_WIDTH] = Default::default();
        for (index, room) in self.decoded.room(stride * width).chunks_exact_mut(stride).take(width).enumerate() {
            planes[index] = self.planes.decode(index, coded, records, room)?.unwrap_or(&room[..records]);
        }
        self.transformer.inverse(transform, &planes[..width], &mut out[choice.phase..]);
        out[size - rest..size].copy_from_slice(tail);
        Ok(())
    }
}
