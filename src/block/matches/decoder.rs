//! Reading a plane that has matches.

use std::ops::Range;

use super::execute::execute;
use super::parts::{MOST_LOW_BITS, Parts, SLOTS};
use crate::block::entropy::payload::Payload;
use crate::block::entropy::{self, DECODED_MARGIN, Slot};
use crate::buffer::{Buffer, CACHE_LINE};
use crate::error::{Damage, Fault};
use crate::kernels::Kernel;
use crate::lz::LEAST_MATCH;

pub struct Decoder {
    kernel: &'static Kernel,
    literals: Buffer,
    sequences: Buffer,
}

impl Decoder {
    pub fn new(kernel: &'static Kernel) -> Self {
        Self { kernel, literals: Buffer::default(), sequences: Buffer::default() }
    }

    /// Reads what follows the mode byte into `plane` of `window`, which has a margin after it.
    pub fn decode(
        &mut self,
        planes: &mut entropy::Decoder,
        slot: Slot,
        payload: &mut Payload,
        window: &mut [u8],
        plane: Range<usize>,
    ) -> Result<(), Fault> {
        let (count, literal_count, low_bits) =
            (take_count(payload)?, take_count(payload)?, payload.take_byte()?.into());
        if plane.len().checked_sub(literal_count).is_none_or(|matched| count > matched / LEAST_MATCH) {
            return Err(Damage::MatchLengths.into());
        }
        if low_bits > MOST_LOW_BITS {
            return Err(Damage::MatchOffset.into());
        }
        let literals = self.literals.room(plane.len() + DECODED_MARGIN);
        planes.decode_into(slot, payload, literal_count, literals)?;

        let stride = count.next_multiple_of(CACHE_LINE);
        let sequences = self.sequences.room(SLOTS.len() * stride + DECODED_MARGIN);
        for (number, slot) in SLOTS.into_iter().enumerate() {
            planes.decode_into(slot, payload, count, &mut sequences[number * stride..])?;
        }
        let [literal_lengths, match_lengths, offset_codes] =
            [0, 1, 2].map(|number| &sequences[number * stride..][..count]);
        let long_lengths = take_count(payload).and_then(|len| payload.take(len))?;
        let extra_bits = payload.rest();
        let parts = Parts {
            literals,
            literal_count,
            literal_lengths,
            match_lengths,
            offset_codes,
            low_bits,
            long_lengths,
            extra_bits,
        };
        payload.take_bits(execute(self.kernel, parts, window, plane)?)?;
        Ok(())
    }
}

fn take_count(payload: &mut Payload) -> Result<usize, Damage> {
    payload.take_size().or(Err(Damage::MatchLengths))
}
