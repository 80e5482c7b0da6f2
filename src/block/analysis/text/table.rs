//! From the values and rows that the tokeniser finds to templates and columns.

use std::ops::Range;

use super::bitmaps::PIECE;
use super::distinct::{Distinct, are_equal};
use super::names::Names;
use super::style::{Style, Whole, Words, first_read};
use super::tokeniser::Tokeniser;
use crate::block::text::indices::HELD;
use crate::block::text::limits::MOST_VALUES;
use crate::block::text::value::{END, LEAD, PADDING, Value, copy_spans, room};
use crate::kernels::Kernel;
use crate::kernels::bytes::{self, Bytes, Portable, Span, span, with_bytes};
use crate::kernels::simd::SPAN;

/// A row with more values is cut.
const MOST_HOLES: usize = 2048;

/// A *skeleton* is the literals of a row, each after its length in two bytes.
const LONGEST_SKELETON: usize = PIECE + 2 * (MOST_HOLES + 1);

/// Text has no rows to speak of if its templates have more than one byte in so many, after a start of this size.
const MOST_IN_TEMPLATES: usize = 4;
const FIRST_TEMPLATES: usize = 16 << 10;

struct Template {
    holes: Range<usize>,
    /// The literal after the last hole.
    last: Hole,
    /// The template that last came after it.
    successor: u32,
}

/// The literal before a hole, among the skeletons, and its column.
#[derive(Clone, Copy)]
struct Hole {
    start: u32,
    len: u16,
    column: u16,
    /// The first span of the literal, and a mask of its bytes there.
    head: Span,
    mask: u32,
}

impl Hole {
    fn literal(&self) -> Value {
        Value::new(self.start as usize, self.len.into())
    }

    /// Whether `piece` has this literal from `start` to `end`.
    #[inline(always)]
    fn fits(&self, ops: impl Bytes, skeletons: &[u8], piece: &[u8], start: usize, end: usize) -> bool {
        let len = usize::from(self.len);
        (start + len == end) & (ops.differing(&self.head, span(piece, start)) & self.mask == 0)
            && (len <= SPAN || are_equal(ops, &skeletons[self.start as usize..], &piece[start..], len))
    }
}

/// A row of a piece, with its values and all that follow.
struct Row<'a> {
    /// The text from the start of the piece on.
    piece: &'a [u8],
    start: usize,
    end: usize,
    starts: &'a [u16],
    ends: &'a [u16],
}

/// A block of text, cut up.
#[derive(Default)]
pub struct Table {
    /// The template of each row.
    pub rows: Vec<u32>,
    /// The values of each column.
    pub columns: Vec<Vec<Value>>,
    templates: Vec<Template>,
    holes: Vec<Hole>,
    skeletons: Vec<u8>,
    skeletons_len: usize,
    distinct: Distinct,
    names: Names,
}

impl Table {
    /// Cuts as much of `block` of `text` as one block of the format may have, and gives its length, unless it has
    /// too many templates.
    pub fn cut(&mut self, kernel: &Kernel, style: Style, text: &[u8], block: Range<usize>) -> Option<usize> {
        self.clear();
        // Vectors read past a value, so the ends of the text have none.
        let (start, end) = (block.start, block.end);
        let block = start.max(LEAD).min(end)..end.min(text.len().saturating_sub(PADDING));
        self.add_literal_row(style, &text[start..block.start]);
        let (mut at, mut values, mut tokeniser) = (block.start, 0, Tokeniser::default());
        let mut has_rows = true;
        while at < block.end
            && has_rows
            && values.max(self.rows.len()) + PIECE + 2 < MOST_VALUES
            && self.templates.len() + PIECE < HELD
        {
            let mut piece = &text[at..block.end.min(at + PIECE)];
            if let Style::Words(Words { whole: Whole::Reads, .. }) = style {
                piece = &piece[..first_read(piece).filter(|&start| start > 0).unwrap_or(piece.len())];
            }
            let is_whole = piece.len() < PIECE;
            let len = if is_whole { piece.len() } else { memchr::memrchr(END, piece).map_or(PIECE, |end| end + 1) };
            tokeniser.run(kernel, style, text, at, len);
            values += tokeniser.starts.get().len();
            // What follows the last row is cut again with the next piece.
            let end = tokeniser
                .row_ends
                .get()
                .last()
                .map(|&end| end.into())
                .filter(|&end| !is_whole && end >= len / 2)
                .unwrap_or(len);
            with_bytes!(kernel, |ops| self.add_rows(ops, style, &tokeniser, text, at, end));
            if at == block.start {
                // Columns that grew step by step would be copied often, and leave gaps in the heap.
                let times = block.len() * 5 / 4 / end.max(PIECE / 2);
                self.columns
                    .iter_mut()
                    .filter(|column| column.len() > 4)
                    .for_each(|column| column.reserve_exact((column.len() * times).min(block.len() / 4)));
            }
            at += end;
            has_rows = self.skeletons_len <= FIRST_TEMPLATES + (at - block.start) / MOST_IN_TEMPLATES;
        }
        if at >= block.end {
            self.add_literal_row(style, &text[at..end]);
            at = end;
        }
        has_rows.then_some(at - start)
    }

    fn add_literal_row(&mut self, style: Style, literal: &[u8]) {
        if !literal.is_empty() {
            let (first, skeleton) = (self.skeletons_len, [&(literal.len() as u16).to_le_bytes(), literal].concat());
            room(&mut self.skeletons, first + skeleton.len() + PADDING)[first..][..skeleton.len()]
                .copy_from_slice(&skeleton);
            let template = self.template_of(Portable, style, skeleton.len());
            self.rows.push(template);
        }
    }

    fn clear(&mut self) {
        self.columns = vec![Vec::new()];
        self.rows.clear();
        self.templates.clear();
        self.holes.clear();
        self.skeletons_len = 0;
        self.distinct.clear(HELD);
        self.names.clear();
    }

    /// Adds the rows of the first `len` bytes of the piece at `start`.
    #[inline(always)]
    fn add_rows(&mut self, ops: impl Bytes, style: Style, tokens: &Tokeniser, text: &[u8], start: usize, len: usize) {
        let mut row =
            Row { piece: &text[start..], start: 0, end: 0, starts: tokens.starts.get(), ends: tokens.ends.get() };
        // There the number of fields tells the template.
        let are_literals_known = matches!(style, Style::Fields { line_end: END, .. });
        let mut row_ends = tokens.row_ends.get().iter().map(|&end| usize::from(end)).peekable();
        while row.start < len {
            while row_ends.next_if(|&end| end <= row.start).is_some() {}
            row.end = row_ends.peek().map_or(len, |&end| len.min(end));
            if let Some(&next) = row.starts.get(MOST_HOLES) {
                row.end = row.end.min(next.into());
            }
            let last = self.rows.last().map(|&last| last as usize);
            let template = match last.map(|last| self.templates[last].successor) {
                Some(expected) if self.fits(ops, expected, &row, are_literals_known) => expected,
                _ => {
                    let template = self.look_up(ops, style, &row);
                    last.into_iter().for_each(|last| self.templates[last].successor = template);
                    template
                }
            };
            let (holes, columns) =
                (&self.holes[self.templates[template as usize].holes.clone()], &mut self.columns[..]);
            for ((hole, &from), &to) in holes.iter().zip(row.starts).zip(row.ends) {
                let column = &mut columns[usize::from(hole.column)];
                ops.prefetch(column.as_ptr().wrapping_add(column.len() + 16));
                column.push(Value::new(start + usize::from(from), usize::from(to - from)));
            }
            self.rows.push(template);
            (row.start, row.starts, row.ends) = (row.end, &row.starts[holes.len()..], &row.ends[holes.len()..]);
        }
    }

    /// Whether `row` has this template.
    #[inline(always)]
    fn fits(&self, ops: impl Bytes, template: u32, row: &Row, are_literals_known: bool) -> bool {
        let Template { holes, last, .. } = &self.templates[template as usize];
        let (holes, mut at) = (&self.holes[holes.clone()], row.start);
        let is_in_row = |value: usize| row.starts.get(value).is_some_and(|&start| usize::from(start) < row.end);
        if is_in_row(holes.len()) || !holes.len().checked_sub(1).is_none_or(is_in_row) {
            return false;
        }
        if are_literals_known && !holes.is_empty() {
            at = row.ends[holes.len() - 1].into();
        } else {
            for ((hole, &start), &end) in holes.iter().zip(row.starts).zip(row.ends) {
                if !hole.fits(ops, &self.skeletons, row.piece, at, start.into()) {
                    return false;
                }
                at = end.into();
            }
        }
        last.fits(ops, &self.skeletons, row.piece, at, row.end)
    }

    /// The template of `row`, which is new unless an earlier row had its skeleton.
    #[inline(always)]
    fn look_up(&mut self, ops: impl Bytes, style: Style, row: &Row) -> u32 {
        let first = self.skeletons_len;
        let out = &mut room(&mut self.skeletons, first + LONGEST_SKELETON + PADDING)[first..];
        let (mut filled, mut at, mut ends) = (0, row.start, row.ends.iter());
        for next in row.starts.iter().map(|&next| usize::from(next)).chain([row.end]) {
            let len = next.min(row.end) - at;
            out[filled..filled + 2].copy_from_slice(&(len as u16).to_le_bytes());
            copy_spans(&row.piece[at..], &mut out[filled + 2..], len);
            filled += 2 + len;
            match ends.next() {
                Some(&end) if next < row.end => at = end.into(),
                _ => break,
            }
        }
        self.template_of(ops, style, filled)
    }

    /// The template whose skeleton has `len` bytes, and lies after those of the templates so far.
    #[inline(always)]
    fn template_of(&mut self, ops: impl Bytes, style: Style, len: usize) -> u32 {
        let template = self.distinct.index(ops, &self.skeletons, Value::new(self.skeletons_len, len));
        if template as usize == self.templates.len() {
            self.add_template(style, self.skeletons_len + len);
        }
        template
    }

    /// Adds the template whose skeleton comes next, up to `end`.
    #[inline(never)]
    fn add_template(&mut self, style: Style, end: usize) {
        let first = self.holes.len();
        while self.skeletons_len < end {
            let at = self.skeletons_len;
            let len = u16::from_le_bytes([self.skeletons[at], self.skeletons[at + 1]]);
            let (head, mask) = (*span(&self.skeletons, at + 2), bytes::first(SPAN.min(len.into())));
            self.holes.push(Hole { start: at as u32 + 2, len, column: 0, head, mask });
            self.skeletons_len += 2 + usize::from(len);
        }
        let last = self.holes.pop().expect("a skeleton has a literal");
        let holes = self.holes[first..].iter_mut().map(|hole| (hole.literal().of(&self.skeletons), &mut hole.column));
        self.names.assign(style, holes);
        self.templates.push(Template { holes: first..self.holes.len(), last, successor: self.templates.len() as u32 });
        self.columns.resize_with(self.columns.len().max(self.names.count()), Vec::new);
    }

    pub fn template_count(&self) -> usize {
        self.templates.len()
    }

    /// The literals of a template, each with the column of the hole after it.
    pub fn parts(&self, template: usize) -> impl Iterator<Item = (&[u8], Option<usize>)> {
        let Template { holes, last, .. } = &self.templates[template];
        let holes =
            self.holes[holes.clone()].iter().map(|hole| (hole.literal().of(&self.skeletons), Some(hole.column.into())));
        holes.chain([(last.literal().of(&self.skeletons), None)])
    }
}
