//! A column's entries to the pool, and back. They are numbers in one form, or strings. So a value that does not fit the
//! form is an exception that costs its own bytes.

use super::digits::{BATCH, Spelling};
use super::form::{self, Form};
use super::limits::{require, take};
use super::pool::{self, Section};
use super::printing::{self, Printer, Printing};
use super::value::{END, Placed, Value, copy_spans, room};
use crate::bits::varint;
use crate::block::numeric::records::columns::Columns;
use crate::block::numeric::records::field::{self, read_field, write_field};
use crate::block::numeric::records::values::{Forward, Values};
use crate::block::numeric::records::{Field, description};
use crate::buffer::Buffer;
use crate::error::{Damage, Fault};
use crate::kernels::bytes::{Bytes, span, with_bytes};
use crate::kernels::simd::SPAN;
use crate::kernels::{Kernel, MAX_WIDTH, Word, with_word};

/// What a column's entries are made of.
#[derive(Default)]
pub struct Entries {
    /// If there is one, there are numbers.
    pub form: Option<Spelling>,
    pub numbers: Vec<i64>,
    pub strings: Vec<Value>,
    /// With a form, how many numbers come between each string and the one before.
    pub gaps: Vec<usize>,
}

#[derive(Default)]
pub(super) struct Writer {
    numbers: Columns,
    scratch: field::Scratch,
}

impl Writer {
    /// `field` is for the numbers, if there are any.
    pub fn write(
        &mut self,
        kernel: &Kernel,
        text: &[u8],
        entries: &Entries,
        field: Option<Field>,
        pool: &mut pool::Writer,
    ) {
        if let Some((spelling, field)) = entries.form.as_ref().zip(field) {
            spelling.form().write(pool.section(Section::Descriptions));
            pool.put(Section::Descriptions, entries.strings.len());
            self.write_numbers(kernel, &entries.numbers, field, pool);
            pool.part(Section::Codes, |bytes| entries.gaps.iter().for_each(|&gap| varint::push(gap as u64, bytes)));
        } else {
            pool.section(Section::Descriptions).push(form::NONE);
        }
        let Some(first) = entries.strings.first() else { return };
        let is_fixed =
            (1..Placed::LONG).contains(&first.len()) && entries.strings.iter().all(|one| one.len() == first.len());
        pool.put(Section::Descriptions, if is_fixed { first.len() } else { 0 });
        pool.part(Section::Strings, |bytes| {
            let (mut at, end_len) = (bytes.len(), usize::from(!is_fixed));
            bytes.resize(at + entries.strings.iter().map(|string| string.len() + end_len).sum::<usize>() + SPAN, 0);
            for string in &entries.strings {
                copy_spans(&text[string.start()..], &mut bytes[at..], string.len());
                bytes[at + string.len()] = END;
                at += string.len() + end_len;
            }
            bytes.truncate(at);
        });
    }

    fn write_numbers(&mut self, kernel: &Kernel, numbers: &[i64], field: Field, pool: &mut pool::Writer) {
        #[inline(always)]
        fn narrow<W: Word>(numbers: &[i64], words: &mut [u8]) {
            W::all_mut(words).iter_mut().zip(numbers).for_each(|(word, &number)| *word = W::wrap(number));
        }
        description::describe(&field, pool.section(Section::Descriptions));
        let columns = &mut self.numbers;
        columns.arrange([numbers.len() * field.number_len()].into_iter());
        let (mut stage, mut words) = (Forward::new(&field.values, field.size), [0; BATCH * MAX_WIDTH]);
        for (batch, out) in numbers.chunks(BATCH).zip(columns.numbers_mut(0).chunks_mut(BATCH * field.number_len())) {
            kernel.compiled(
                #[inline(always)]
                || with_word!(field.size, narrow(batch, &mut words)),
            );
            stage.apply(kernel, &words[..batch.len() * field.size], out);
        }
        write_field(pool, &field, columns.numbers(0), columns.before(0), &mut self.scratch);
    }
}

#[derive(Default)]
pub(super) struct Reader {
    numbers: Columns,
    exceptions: Vec<Placed>,
    spare: Buffer,
    scratch: Box<printing::Scratch>,
}

impl Reader {
    /// Reads as many entries as `out` has, which is at least one. Each lies in the pool, or in what was printed.
    pub fn read(
        &mut self,
        kernel: &Kernel,
        pool: &mut pool::Reader,
        printing: &mut Printing,
        out: &mut [Placed],
    ) -> Result<(), Fault> {
        let Some(form) = Form::read(pool.section(Section::Descriptions))?.map(Spelling::new) else {
            return Ok(read_strings(kernel, pool, out)?);
        };
        let strings = take(pool.section(Section::Descriptions), ..out.len())?;
        let field = self.read_numbers(pool, out.len() - strings)?;
        let mut printer = Printer { kernel, field: &field, form: &form, scratch: &mut self.scratch, printing };
        printer.print_column(self.numbers.numbers(0), &mut out[strings..])?;
        if strings == 0 {
            return Ok(());
        }
        // The numbers move forward, each as far as there are strings after it.
        let (exceptions, mut at) = (room(&mut self.exceptions, strings), 0);
        read_strings(kernel, pool, exceptions)?;
        for (left, &exception) in (1..=strings).rev().zip(&*exceptions) {
            let gap = take(pool.section(Section::Codes), ..=out.len() - at - left)?;
            out.copy_within(at + left..at + left + gap, at);
            out[at + gap] = exception;
            at += gap + 1;
        }
        Ok(())
    }

    /// Reads a field of so many numbers.
    fn read_numbers(&mut self, pool: &mut pool::Reader, count: usize) -> Result<Field, Fault> {
        let mut field = description::read_description(pool.section(Section::Descriptions), &[], count, MAX_WIDTH)?;
        require(field.size.is_power_of_two() && !field.big_endian && !matches!(field.values, Values::Quotients(_)))?;
        self.numbers.arrange([count * field.number_len()].into_iter());
        let (earlier, column) = self.numbers.split(0);
        read_field(pool, &mut field, count, earlier, column, &mut self.spare).map(|()| field)
    }
}

/// Takes the length of the strings, which is 0 if each has an end, and as many as `out` has.
fn read_strings(kernel: &Kernel, pool: &mut pool::Reader, out: &mut [Placed]) -> Result<(), Damage> {
    #[inline(always)]
    fn find_ends(ops: impl Bytes, pool: &[u8], rest: std::ops::Range<usize>, out: &mut [Placed]) -> Option<usize> {
        let (mut start, mut next, mut ends) = (rest.start, rest.start, 0u64);
        for placed in out {
            while ends == 0 {
                (next < rest.end).then_some(())?;
                ends = u64::from(ops.equal(span(pool, next), END))
                    | u64::from(ops.equal(span(pool, next + SPAN), END)) << SPAN;
                next += 2 * SPAN;
            }
            let end = next - 2 * SPAN + ends.trailing_zeros() as usize;
            *placed = Placed::short(start, (end - start).min(Placed::LONG));
            (start, ends) = (end + 1, ends & (ends - 1));
        }
        Some(start - rest.start)
    }
    let (len, rest) = (take(pool.section(Section::Descriptions), ..Placed::LONG)?, pool.rest(Section::Strings));
    let taken = if len == 0 {
        with_bytes!(kernel, |ops| find_ends(ops, pool.pool, rest, out)).ok_or(Damage::CodesCutShort)?
    } else {
        out.iter_mut().enumerate().for_each(|(number, placed)| *placed = Placed::short(rest.start + number * len, len));
        out.len() * len
    };
    pool.section(Section::Strings).take(taken).map(drop)
}
