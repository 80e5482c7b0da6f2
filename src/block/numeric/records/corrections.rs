//! What the numbers of [`quotients`](super::quotients) leave out of their floats, to planes and back.

use super::field::{Sink, Source};
use super::quotients::{EXCEPTION, Number, Quotient, correction};
use super::values::Values;
use super::{Field, width};
use crate::block::entropy::DECODED_MARGIN;
use crate::buffer::Buffer;
use crate::error::Fault;
use crate::kernels::Word;

/// Where a field of quotients lies in records.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    field: &'a Field,
    quotient: Quotient,
    offset: usize,
    width: usize,
}

/// Those of `fields` that have quotients, each with its index.
pub fn places(fields: &[Field]) -> impl Iterator<Item = (usize, Place<'_>)> {
    fields.iter().enumerate().filter_map(|(index, field)| {
        let Values::Quotients(quotient) = field.values else { return None };
        Some((index, Place { field, quotient, offset: width(&fields[..index]), width: width(fields) }))
    })
}

impl Place<'_> {
    /// Turns the word as it lies in a record into a little-endian one, and back.
    #[inline(always)]
    fn ordered<W: Word>(self, word: W) -> W {
        if self.field.big_endian { word.swap_bytes() } else { word }
    }

    /// Writes what the `numbers` of this field do not tell of its words in `records`.
    pub fn write(self, writer: &mut impl Sink, records: &[u8], numbers: &[u8], room: &mut Buffer) -> Option<()> {
        let (size, count, mut exceptions) = (self.field.size, records.len() / self.width, Vec::new());
        let corrections = &mut room.room(count)[..count];
        writer.kernel().compiled(
            #[inline(always)]
            || match size {
                4 => self.compare::<[u8; 4]>(records, numbers, corrections, &mut exceptions),
                _ => self.compare::<[u8; 8]>(records, numbers, corrections, &mut exceptions),
            },
        );
        writer.numbers(1, corrections, false)?;
        writer.numbers(size, &exceptions, false)
    }

    #[inline(always)]
    fn compare<W: Word>(self, records: &[u8], numbers: &[u8], corrections: &mut [u8], exceptions: &mut Vec<u8>) {
        for ((record, &number), out) in records.chunks_exact(self.width).zip(Number::all(numbers)).zip(corrections) {
            let word = self.ordered(W::all(&record[self.offset..])[0]);
            *out = correction(word.unsigned(), self.quotient.bits(i32::from_le_bytes(number), W::LEN), W::LEN);
            if *out == EXCEPTION {
                exceptions.extend(word.as_ref());
            }
        }
    }

    /// Undoes [`write`](Self::write) for `records` that have the bare quotients.
    pub fn read<'a>(self, reader: &mut impl Source<'a>, records: &mut [u8], room: &mut Buffer) -> Result<(), Fault> {
        let (size, count) = (self.field.size, records.len() / self.width);
        let room = room.room((1 + size) * count + 2 * DECODED_MARGIN);
        let (corrections, exceptions) = room.split_at_mut(count + DECODED_MARGIN);
        reader.numbers(1, count, false, corrections)?;
        let corrections = &corrections[..count];
        reader.numbers(size, memchr::memchr_iter(EXCEPTION, corrections).count(), false, exceptions)?;
        match size {
            4 => self.correct::<[u8; 4]>(corrections, exceptions, records),
            _ => self.correct::<[u8; 8]>(corrections, exceptions, records),
        }
        Ok(())
    }

    fn correct<W: Word>(self, corrections: &[u8], exceptions: &[u8], records: &mut [u8]) {
        /// Most steps of so many records have no correction.
        const STEP: usize = 32;
        let (exceptions, mut taken) = (W::all(exceptions), 0);
        let steps = corrections.chunks(STEP).zip(records.chunks_mut(STEP * self.width));
        for (corrections, records) in steps.filter(|(corrections, _)| corrections.first_chunk() != Some(&[0; STEP])) {
            for (&correction, record) in corrections.iter().zip(records.chunks_exact_mut(self.width)) {
                let word = &mut W::all_mut(&mut record[self.offset..])[0];
                let corrected = self.ordered(*word).plus(W::wrap(correction.into()).unzigzag());
                *word = self.ordered(if correction == EXCEPTION { exceptions[taken] } else { corrected });
                taken += usize::from(correction == EXCEPTION);
            }
        }
    }
}
