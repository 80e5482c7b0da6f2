//! Reading planes.

use super::code::Code;
use super::layout::{self, SLICE, Walk};
use super::payload::{Payload, has_zero_fill};
use super::table;
use super::{
    CONSTANT, MOST_CLASSES, MOST_NESTED, NEW_CODE, RUN_OF_CLASS, SAME_CODE, SORTED, SPARSE, STORED, Slot, class_borders,
};
use crate::buffer::{Buffer, CACHE_LINE};
use crate::error::{Damage, Fault, Feature};
use crate::kernels::{Kernel, Left};

/// The room after a decoded plane. A sparse one puts its other bytes up to a cache line further on.
pub const DECODED_MARGIN: usize = layout::DECODED_MARGIN + MOST_NESTED * CACHE_LINE;

/// Reads planes, and remembers the last code of each slot.
pub struct Decoder {
    kernel: &'static Kernel,
    codes: Vec<Option<Box<Code>>>,
    stack: Buffer,
    /// Spare room for the parts of sparse and sorted planes.
    spares: Vec<Buffer>,
}

impl Decoder {
    pub fn new(kernel: &'static Kernel) -> Self {
        Self { kernel, codes: Vec::new(), stack: Buffer::default(), spares: Vec::new() }
    }

    pub fn start_chunk(&mut self) {
        self.codes.clear();
    }

    /// Reads a plane of `len` bytes. A stored plane is given back where it lies. Any other goes to
    /// `out`, which has [`DECODED_MARGIN`] after it.
    pub fn decode<'a>(
        &mut self,
        slot: Slot,
        payload: &mut Payload<'a>,
        len: usize,
        out: &mut [u8],
    ) -> Result<Option<&'a [u8]>, Fault> {
        let code = match payload.take_byte()? {
            STORED => return Ok(Some(payload.take(len)?)),
            CONSTANT => {
                out[..len].fill(payload.take_byte()?);
                return Ok(None);
            }
            NEW_CODE => slot.of(&mut self.codes).insert(Box::new(Code::new(table::read(payload)?)?)),
            SAME_CODE => slot.of(&mut self.codes).as_ref().ok_or(Damage::MissingTree)?,
            SPARSE => return self.decode_sparse(slot, payload, len, out).map(|()| None),
            SORTED => return self.decode_sorted(slot, payload, len, out).map(|()| None),
            mode => return Err(Fault::Newer(Feature::PlaneMode(mode))),
        };
        let walk = Walk { kernel: self.kernel, code };
        for at in (0..len).step_by(SLICE) {
            walk.decode(payload, SLICE.min(len - at), &mut out[at..], &mut self.stack)?;
        }
        Ok(None)
    }

    /// As [`decode`](Self::decode), but a stored plane goes to `out` too.
    pub fn decode_into(&mut self, slot: Slot, payload: &mut Payload, len: usize, out: &mut [u8]) -> Result<(), Fault> {
        if let Some(stored) = self.decode(slot, payload, len, out)? {
            out[..len].copy_from_slice(stored);
        }
        Ok(())
    }

    fn decode_sorted(&mut self, slot: Slot, payload: &mut Payload, len: usize, out: &mut [u8]) -> Result<(), Fault> {
        let (names_slot, slots) = slot.classes().ok_or(Damage::PlanesTooDeep)?;
        let (count, mut spare) = (payload.take_byte()?, self.spares.pop().unwrap_or_default());
        if !(2..=MOST_CLASSES).contains(&count.into()) {
            return Err(Damage::Classes.into());
        }
        let runs = len.div_ceil(RUN_OF_CLASS);
        let room = spare.room(runs.next_multiple_of(CACHE_LINE) + len + DECODED_MARGIN + CACHE_LINE);
        self.decode_into(names_slot, payload, runs, room)?;
        let (names, sorted) = room.split_at_mut(runs.next_multiple_of(CACHE_LINE));
        let names = &names[..runs];
        if names.iter().fold(0, |last, &class| class.max(last)) >= count {
            return Err(Damage::Classes.into());
        }
        let mut starts = class_borders(names, len);
        for (class, slot) in slots.into_iter().enumerate().take(count.into()) {
            self.decode_into(slot, payload, starts[class + 1] - starts[class], &mut sorted[starts[class]..])?;
        }
        for (run, &class) in out.as_chunks_mut::<RUN_OF_CLASS>().0.iter_mut().zip(names) {
            let start = &mut starts[usize::from(class) % MOST_CLASSES];
            run.copy_from_slice(&sorted[*start..*start + RUN_OF_CLASS]);
            *start += RUN_OF_CLASS;
        }
        self.spares.push(spare);
        Ok(())
    }

    fn decode_sparse(&mut self, slot: Slot, payload: &mut Payload, len: usize, out: &mut [u8]) -> Result<(), Fault> {
        let [bitmap_slot, others_slot] = slot.inner().ok_or(Damage::PlanesTooDeep)?;
        let (common, mut spare) = (payload.take_byte()?, self.spares.pop().unwrap_or_default());
        let bits = spare.room(len.div_ceil(8) + DECODED_MARGIN);
        self.decode_into(bitmap_slot, payload, len.div_ceil(8), bits)?;
        if !has_zero_fill(bits, len) {
            return Err(Damage::StrayBits.into());
        }
        let bitmap = self.kernel.bitmap(bits, len);
        let others_at = (len - bitmap.ones()).next_multiple_of(CACHE_LINE);
        self.decode_into(others_slot, payload, bitmap.ones(), &mut out[others_at..])?;
        self.kernel.merge(&bitmap, Left::Leaf(common), out, others_at);
        self.spares.push(spare);
        Ok(())
    }
}
