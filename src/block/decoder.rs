//! Reading the blocks of a chunk.

use super::calls::Calls;
use super::entropy::payload::Payload;
use super::entropy::{DECODED_MARGIN, Slot};
use super::numeric::records;
use super::numeric::transform::{Choice, Transform, Transformer};
use super::{plane, text};
use crate::buffer::{Buffer, CACHE_LINE};
use crate::error::{Damage, Fault, Feature};
use crate::kernels::{Kernel, MAX_WIDTH};

/// Extracts chunks. It keeps only working memory from one to the next.
pub struct Decoder {
    planes: plane::Decoder,
    transformer: Transformer,
    records: records::Decoder,
    text: Option<Box<text::Decoder>>,
    kernel: &'static Kernel,
    decoded: Buffer,
}

impl Decoder {
    /// The bytes that must follow both the input and the output of [`decode`](Self::decode).
    pub const MARGIN: usize = DECODED_MARGIN;

    /// A decoder that runs on `kernel`.
    pub fn new(kernel: &'static Kernel) -> Self {
        Self {
            planes: plane::Decoder::new(kernel),
            transformer: Transformer::new(kernel),
            records: records::Decoder::new(kernel),
            text: None,
            kernel,
            decoded: Buffer::default(),
        }
    }

    /// Decodes the first `coded_len` bytes of `coded` into the first `len` of `out`.
    pub fn decode(&mut self, coded: &[u8], coded_len: usize, out: &mut [u8], len: usize) -> Result<(), Fault> {
        self.planes.start_chunk();
        let mut payload = Payload::new(coded, coded_len);
        self.read_blocks(&mut payload, out, len, false)?;
        if payload.rest().is_empty() { Ok(()) } else { Err(Damage::StrayBits.into()) }
    }

    /// Reads blocks until they have `len` bytes. Those within a block of calls are inner ones.
    fn read_blocks(&mut self, payload: &mut Payload, out: &mut [u8], len: usize, are_inner: bool) -> Result<(), Fault> {
        let mut done = 0;
        while done < len {
            let size = payload.take_size()?;
            if !(1..=len - done).contains(&size) {
                return Err(Damage::BlockSize.into());
            }
            let byte = payload.take_byte()?;
            match Transform::from_byte(byte) {
                Some(Transform::PLAIN) => self.planes.decode_within(Slot::plane(0), payload, out, done..done + size)?,
                Some(transform) => self.read_transformed(transform, payload, size, &mut out[done..])?,
                None if byte == records::TRANSFORM => {
                    self.records.decode(&mut self.planes, payload, size, &mut out[done..])?
                }
                None if byte == text::limits::TRANSFORM => {
                    let text = self.text.get_or_insert_with(|| Box::new(text::Decoder::new(self.kernel)));
                    text.decode(&mut self.planes, payload, size, &mut out[done..])?
                }
                None => {
                    let calls = Calls::from_byte(byte).filter(|_| !are_inner);
                    let calls = calls.ok_or(Fault::Newer(Feature::Transform(byte)))?;
                    self.read_blocks(payload, &mut out[done..], size, true)?;
                    calls.inverse(&mut out[done..done + size]);
                }
            }
            done += size;
        }
        Ok(())
    }

    fn read_transformed(
        &mut self,
        transform: Transform,
        payload: &mut Payload,
        size: usize,
        out: &mut [u8],
    ) -> Result<(), Fault> {
        let (choice, width) = (Choice { transform, phase: payload.take_byte()?.into() }, transform.width);
        if choice.phase >= width || choice.head() > size {
            return Err(Damage::BlockSize.into());
        }
        let (records, rest) = ((size - choice.head()) / width, (size - choice.head()) % width);
        out[..choice.head()].copy_from_slice(payload.take(choice.head())?);
        let tail = payload.take(rest)?;

        let stride = records.next_multiple_of(CACHE_LINE) + DECODED_MARGIN;
        let mut planes: [&[u8]; MAX_WIDTH] = Default::default();
        for (index, room) in self.decoded.room(stride * width).chunks_exact_mut(stride).take(width).enumerate() {
            planes[index] = self.planes.decode(Slot::plane(index), payload, records, room)?.unwrap_or(&room[..records]);
        }
        self.transformer.inverse(transform, &planes[..width], &mut out[choice.phase..]);
        out[size - rest..size].copy_from_slice(tail);
        Ok(())
    }
}
