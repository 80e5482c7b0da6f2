//! From residuals to coded planes, and back. A block's planes are numbered as they come.

use std::array::from_fn;

use super::Field;
use super::field::{Sink, Source};
use crate::block::entropy::payload::Payload;
use crate::block::entropy::{DECODED_MARGIN, Slot};
use crate::block::plane::{self, Settings};
use crate::buffer::{Buffer, CACHE_LINE};
use crate::error::Fault;
use crate::kernels::{Kernel, MAX_WIDTH, Sweep, Word, with_word};

/// So many numbers are joined at a time, and taken out of zigzag form while they are in the first-level cache.
const PIECE: usize = 2 << 10;

/// The distance between planes of `count` bytes.
fn stride(count: usize) -> usize {
    (count + DECODED_MARGIN).next_multiple_of(CACHE_LINE) | CACHE_LINE
}

/// A plane is not even tried if, stored, it would take its block so far beyond the `most` bytes that it may have.
pub const fn excess(most: usize) -> usize {
    most / 8 + 1024
}

fn next_slot(number: &mut usize) -> Slot {
    Slot::plane(std::mem::replace(number, *number + 1))
}

/// The place where a block is written.
pub struct Writer<'a> {
    pub kernel: &'static Kernel,
    pub planes: &'a mut plane::Encoder,
    pub settings: Settings,
    pub room: &'a mut Buffer,
    pub out: &'a mut [u8],
    pub written: usize,
    /// The block is given up when it has more bytes than this.
    pub most: usize,
    pub number: usize,
}

impl Sink for Writer<'_> {
    fn kernel(&self) -> &'static Kernel {
        self.kernel
    }

    fn bytes(&mut self, bytes: &[u8]) -> Option<()> {
        self.out[self.written..self.most].get_mut(..bytes.len())?.copy_from_slice(bytes);
        self.written += bytes.len();
        Some(())
    }

    fn residuals(&mut self, len: usize, numbers: &[u8], field: &Field) -> Option<()> {
        let search = self.settings.matches;
        self.settings.matches = search.filter(|_| field.may_repeat);
        let written = self.numbers(len, numbers, field.is_zigzag());
        self.settings.matches = search;
        written
    }

    fn numbers(&mut self, len: usize, numbers: &[u8], zigzag: bool) -> Option<()> {
        #[inline(always)]
        fn turn<W: Word>(numbers: &[u8], out: &mut [u8]) {
            W::all_mut(out).iter_mut().zip(W::all(numbers)).for_each(|(out, number)| *out = number.zigzag());
        }
        let (count, mut planes) = (numbers.len() / len, numbers);
        if len > 1 {
            let (piece, room) = self.room.room(len * (PIECE + stride(count))).split_at_mut(len * PIECE);
            for (at, mut records) in (0..).step_by(PIECE).zip(numbers.chunks(len * PIECE)) {
                if zigzag {
                    self.kernel.compiled(
                        #[inline(always)]
                        || with_word!(len, turn(records, piece)),
                    );
                    records = &piece[..records.len()];
                }
                let mut parts = room.chunks_exact_mut(stride(count)).map(|plane| &mut plane[at..]);
                let mut parts: [_; MAX_WIDTH] = from_fn(|_| parts.next().unwrap_or_default());
                self.kernel.sweep(Sweep::Split { records, planes: &mut parts[..len] });
            }
            planes = room;
        }
        for byte in 0..len {
            if self.written + count > self.most + excess(self.most) {
                return None;
            }
            let (slot, plane) = (next_slot(&mut self.number), &planes[byte * stride(count)..][..count]);
            self.written += self.planes.encode(slot, plane, self.settings, &mut self.out[self.written..]);
            if self.written > self.most {
                return None;
            }
        }
        Some(())
    }
}

/// The place where a block is read.
pub struct Reader<'a, 'p> {
    pub kernel: &'static Kernel,
    pub planes: &'a mut plane::Decoder,
    pub room: &'a mut Buffer,
    pub payload: &'a mut Payload<'p>,
    pub number: usize,
}

impl<'p> Source<'p> for Reader<'_, 'p> {
    fn kernel(&self) -> &'static Kernel {
        self.kernel
    }

    fn bytes(&mut self, len: usize) -> Result<&'p [u8], Fault> {
        Ok(self.payload.take(len)?)
    }

    fn numbers(&mut self, len: usize, count: usize, zigzag: bool, out: &mut [u8]) -> Result<(), Fault> {
        if len == 1 {
            return self.planes.decode_into(next_slot(&mut self.number), self.payload, count, out);
        }
        let mut planes: [&[u8]; MAX_WIDTH] = Default::default();
        for (plane, room) in planes[..len].iter_mut().zip(self.room.room(len * stride(count)).chunks_mut(stride(count)))
        {
            *plane = self.planes.decode(next_slot(&mut self.number), self.payload, count, room)?.unwrap_or(room);
        }
        for (at, records) in (0..).step_by(PIECE).zip(out[..len * count].chunks_mut(len * PIECE)) {
            let parts: [_; MAX_WIDTH] = from_fn(|byte| &planes[byte % len][at..]);
            self.kernel.sweep(Sweep::Join { planes: &parts[..len], records });
            if zigzag {
                self.kernel.sweep(Sweep::Unzigzag { word: len, bytes: records });
            }
        }
        Ok(())
    }
}
