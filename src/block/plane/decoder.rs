//! Reading planes.

use std::ops::Range;

use crate::block::entropy::payload::Payload;
use crate::block::entropy::{self, Slot};
use crate::block::matches;
use crate::error::Fault;
use crate::kernels::Kernel;

pub struct Decoder {
    entropy: entropy::Decoder,
    matches: matches::Decoder,
}

impl Decoder {
    pub fn new(kernel: &'static Kernel) -> Self {
        Self { entropy: entropy::Decoder::new(kernel), matches: matches::Decoder::new(kernel) }
    }

    pub fn start_chunk(&mut self) {
        self.entropy.start_chunk();
    }

    /// Reads a plane of `len` bytes. A stored plane is given back where it lies. Any other goes to `out`, which has
    /// [`DECODED_MARGIN`](entropy::DECODED_MARGIN) after it.
    pub fn decode<'a>(
        &mut self,
        slot: Slot,
        payload: &mut Payload<'a>,
        len: usize,
        out: &mut [u8],
    ) -> Result<Option<&'a [u8]>, Fault> {
        if payload.rest().first() == Some(&matches::MODE) {
            return self.decode_within(slot, payload, out, 0..len).map(|()| None);
        }
        self.entropy.decode(slot, payload, len, out)
    }

    /// As [`decode`](Self::decode), but a stored plane goes to `out` too.
    pub fn decode_into(&mut self, slot: Slot, payload: &mut Payload, len: usize, out: &mut [u8]) -> Result<(), Fault> {
        self.decode_within(slot, payload, out, 0..len)
    }

    /// Reads `plane` of `window`. Its matches may copy from all that is before it.
    pub fn decode_within(
        &mut self,
        slot: Slot,
        payload: &mut Payload,
        window: &mut [u8],
        plane: Range<usize>,
    ) -> Result<(), Fault> {
        if payload.rest().first() == Some(&matches::MODE) {
            payload.take_byte()?;
            return self.matches.decode(&mut self.entropy, slot, payload, window, plane);
        }
        self.entropy.decode_into(slot, payload, plane.len(), &mut window[plane.start..])
    }
}
