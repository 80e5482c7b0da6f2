//! Templates to the pool and back, and the rebuilding of rows from them.

#![allow(unsafe_code)]

use std::ops::Range;

use super::limits::{MOST_VALUES, require, take};
use super::pool::{Reader, Section, Writer};
use super::value::{END, Placed};
use crate::buffer::CACHE_LINE;
use crate::error::Damage;
use crate::kernels::Kernel;
use crate::kernels::bytes::{Bytes, with_bytes};
use crate::kernels::simd::{SPAN, copy_span};

/// A part of a template.
pub enum Part<'a> {
    Literal(&'a [u8]),
    /// For the next value of this column.
    Hole(usize),
}

/// Appends a template. Each hole says how many columns it is past that of the hole before, less one, among `columns`.
pub(super) fn write_template<'a>(parts: impl Iterator<Item = Part<'a>>, columns: usize, pool: &mut Writer) {
    let (mut len, mut next) = (0, 0);
    for part in parts {
        match part {
            Part::Literal(bytes) => {
                pool.section(Section::Literals).extend(bytes);
                len += bytes.len();
            }
            Part::Hole(column) => {
                pool.put(Section::Templates, std::mem::take(&mut len));
                pool.put(Section::Templates, 1 + (column + columns - next) % columns);
                next = (column + 1) % columns;
            }
        }
    }
    pool.put(Section::Templates, len);
    pool.put(Section::Templates, 0);
}

/// The bytes of a literal that are copied without looking at its length.
const HEAD: usize = SPAN / 2;

/// A literal in the pool, and the column of the hole after it.
#[derive(Clone, Copy)]
struct Piece {
    head: [u8; HEAD],
    len: usize,
    start: u32,
    column: u32,
}

/// A template's pieces, and its last literal.
struct Template {
    pieces: Range<usize>,
    last: Piece,
}

#[derive(Default)]
pub(super) struct Templates {
    templates: Vec<Template>,
    pieces: Vec<Piece>,
    /// The template of each row.
    pub rows: Vec<u32>,
    /// Where the values of each column start among all, and then where they end.
    borders: Vec<u32>,
    /// The bytes of the literals of all rows.
    literals_len: u64,
}

impl Templates {
    pub fn read(&mut self, pool: &mut Reader, count: usize, columns: usize) -> Result<(), Damage> {
        self.templates.clear();
        self.pieces.clear();
        let (mut first, mut next) = (0, 0);
        while self.templates.len() < count {
            let (start, len) = (pool.rest(Section::Literals).start as u32, take(pool.section(Section::Templates), ..)?);
            pool.section(Section::Literals).take(len)?;
            let head = *pool.pool[start as usize..].first_chunk().expect("the pool has a margin");
            let literal = Piece { head, len, start, column: 0 };
            if let Some(skipped) = take(pool.section(Section::Templates), ..=columns)?.checked_sub(1) {
                require(self.pieces.len() < MOST_VALUES)?;
                self.pieces.push(Piece { column: ((next + skipped) % columns) as u32, ..literal });
                next += skipped + 1;
            } else {
                self.templates.push(Template { pieces: first..self.pieces.len(), last: literal });
                (first, next) = (self.pieces.len(), 0);
            }
        }
        Ok(())
    }

    /// Counts the values of so many `columns`, which may be at `most` so many in all, and gives their borders.
    pub fn count_values(&mut self, columns: usize, most: usize) -> Result<&[u32], Damage> {
        // Neighbouring rows count apart, as they mostly have the same template.
        let (mut uses, mut counts) = (vec![[0u32; 4]; self.templates.len()], vec![0u64; columns]);
        self.rows.iter().enumerate().for_each(|(row, &template)| uses[template as usize][row % 4] += 1);
        self.literals_len = 0;
        for (template, uses) in self.templates.iter().zip(uses) {
            let (uses, pieces) = (u64::from(uses.iter().sum::<u32>()), &self.pieces[template.pieces.clone()]);
            pieces.iter().for_each(|piece| counts[piece.column as usize] += uses);
            self.literals_len +=
                uses * pieces.iter().chain([&template.last]).map(|piece| piece.len as u64).sum::<u64>();
        }
        require(!counts.contains(&0) && counts.iter().sum::<u64>() <= most as u64)?;
        self.borders.clear();
        self.borders.push(0);
        counts.iter().for_each(|&count| self.borders.push(self.borders[self.borders.len() - 1] + count as u32));
        Ok(&self.borders)
    }

    /// Fills the first `size` bytes of `out`, which has a margin, with the rows whose values were last counted. The
    /// literals and the `values` lie in `memory`, and a span follows them.
    pub fn rebuild(
        &self,
        kernel: &Kernel,
        memory: &[u8],
        values: &[Placed],
        out: &mut [u8],
        size: usize,
    ) -> Result<(), Damage> {
        let literals = self.pieces.iter().chain(self.templates.iter().map(|template| &template.last));
        let (last_value, values_len) = kernel.compiled(
            #[inline(always)]
            || values.iter().fold((Placed::default(), 0), |(last, sum), &one| (last.max(one), sum + one.len() as u32)),
        );
        let last_start = literals.map(|piece| piece.start as usize + piece.len).fold(last_value.start(), usize::max);
        assert!(last_start + SPAN <= memory.len() && out.len() >= size + 2 * SPAN);
        assert!(self.borders.last() == Some(&(values.len() as u32)) && values.len() <= MOST_VALUES);
        let spare = (size as u64).checked_sub(self.literals_len + u64::from(values_len)).ok_or(Damage::Text)?;
        let mut next: Vec<*const Placed> =
            self.borders.iter().map(|&border| values[border as usize..].as_ptr()).collect();
        // SAFETY: the borders and `literals_len` are those of these rows, and the rest of the contract is asserted.
        let spare = with_bytes!(kernel, |ops| unsafe { self.copy_rows(ops, memory, &mut next, out, spare as usize) });
        require(spare == Some(0))
    }

    /// Copies the start of each literal and each value without looking at its length, and branches only for longer ones.
    /// What strings have beyond [`Placed::LONG`] comes out of the `spare` bytes. It gives those that are left.
    ///
    /// # Safety
    /// `next` points at as many values of each column as the rows take. A span of `memory` follows each literal, and the
    /// start of each value. `out` has room for all their lengths, the spare bytes and two spans.
    #[inline(always)]
    unsafe fn copy_rows(
        &self,
        ops: impl Bytes,
        memory: &[u8],
        next: &mut [*const Placed],
        out: &mut [u8],
        mut spare: usize,
    ) -> Option<usize> {
        /// Each column is a stream of its own, and they are more than the processor follows by itself.
        const AHEAD: usize = 3 * CACHE_LINE;
        let templates: Vec<_> =
            self.templates.iter().map(|one| (&self.pieces[one.pieces.clone()], &one.last)).collect();
        let (from, mut to) = (memory.as_ptr(), out.as_mut_ptr());
        // SAFETY: `to` moves on only by lengths that `out` has room for, and no copy goes more than a span past its
        // length. A column has as many values as the rows have holes for it.
        unsafe {
            for &row in &self.rows {
                let (pieces, last) = templates[row as usize];
                for piece in pieces {
                    let next = next.get_unchecked_mut(piece.column as usize);
                    let value = next.read();
                    ops.prefetch(next.wrapping_byte_add(AHEAD));
                    *next = next.add(1);
                    let (start, mut len) = (value.start(), value.len());
                    ops.prefetch(from.wrapping_add(start + AHEAD));
                    to.cast::<[u8; HEAD]>().write(piece.head);
                    if piece.len > HEAD {
                        copy_rest(HEAD, from.add(piece.start as usize), to, piece.len);
                    }
                    to = to.add(piece.len);
                    copy_span(from.add(start), to);
                    if len > SPAN {
                        len = copy_long(memory, value, to, &mut spare)?;
                    }
                    to = to.add(len);
                }
                to.cast::<[u8; HEAD]>().write(last.head);
                if last.len > HEAD {
                    copy_rest(HEAD, from.add(last.start as usize), to, last.len);
                }
                to = to.add(last.len);
            }
        }
        Some(spare)
    }
}

/// Copies a `value` from its second span on, and gives its length, unless that takes more than the `spare` bytes.
///
/// # Safety
/// `to` is valid for the value, the spare bytes and a span.
#[inline(always)]
unsafe fn copy_long(memory: &[u8], value: Placed, to: *mut u8, spare: &mut usize) -> Option<usize> {
    let mut len = value.len();
    if len == Placed::LONG {
        len = long_len(memory, value.start(), spare)?;
    }
    let from = memory.get(value.start()..value.start() + len + SPAN)?;
    // SAFETY: this function's contract, and `from` has the span more.
    unsafe { copy_rest(SPAN, from.as_ptr(), to, len) };
    Some(len)
}

#[cold]
fn long_len(memory: &[u8], start: usize, spare: &mut usize) -> Option<usize> {
    let more = memchr::memchr(END, memory.get(start + Placed::LONG..)?)?;
    *spare = spare.checked_sub(more)?;
    Some(Placed::LONG + more)
}

/// Copies spans from `at` on, which is below `len`, until so many bytes are done.
///
/// # Safety
/// Both pointers are valid for `len` bytes and a span.
#[inline(always)]
unsafe fn copy_rest(mut at: usize, from: *const u8, to: *mut u8, len: usize) {
    loop {
        // SAFETY: `at` is below `len`.
        unsafe { copy_span(from.add(at), to.add(at)) };
        at += SPAN;
        if at >= len {
            return;
        }
    }
}
