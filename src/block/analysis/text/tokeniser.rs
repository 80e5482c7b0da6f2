//! Where values start and end, and where rows end.
//!
//! As in simdjson (Langdale and Lemire, 2019), 64 bytes at a time become a bitmap for each class of byte, arithmetic on
//! those finds quoted strings and words, and only then are the bits turned into positions.

use super::style::{Style, Whole, Words};
use crate::block::text::value::END;
use crate::kernels::Kernel;
use crate::kernels::bytes::{Bytes, span, with_bytes};
use crate::kernels::simd::SPAN;

/// The most bytes that are cut at a time. They start a row.
pub const PIECE: usize = 32 << 10;

const STEP: usize = 64;

/// A step may look so far to either side.
const REACH: usize = 8;

/// A number with twice as many decimals is cut after so many. Its last digits are noise, or else have few values, as
/// those of a float's rounding do.
const DECIMALS: isize = 6;

/// Rising positions in a piece, up to its length.
pub struct Positions {
    all: Box<[u16; PIECE + 2 * STEP]>,
    len: usize,
}

impl Default for Positions {
    fn default() -> Self {
        Self { all: Box::new([0; _]), len: 0 }
    }
}

impl Positions {
    pub fn get(&self) -> &[u16] {
        &self.all[..self.len]
    }

    /// Appends those of the `bits` of a step. Writing eight whatever their number saves most of the branches.
    #[inline(always)]
    fn push(&mut self, at: usize, mut bits: u64) {
        let count = bits.count_ones() as usize;
        for eight in self.all[self.len..][..STEP].as_chunks_mut::<8>().0 {
            for position in eight {
                *position = at as u16 + bits.trailing_zeros() as u16;
                bits &= bits.wrapping_sub(1);
            }
            if bits == 0 {
                break;
            }
        }
        self.len += count;
    }

    /// The same for bits that are few.
    #[inline(always)]
    fn push_few(&mut self, at: usize, mut bits: u64) {
        let count = bits.count_ones() as usize;
        for position in &mut self.all[self.len..][..2] {
            *position = at as u16 + bits.trailing_zeros() as u16;
            bits &= bits.wrapping_sub(1);
        }
        self.len += count.min(2);
        if bits != 0 {
            self.push(at, bits);
        }
    }
}

/// What a step of the words' tokeniser knows before it has seen what follows.
#[derive(Clone, Copy, Default)]
struct Marks {
    word: u64,
    /// The bytes that make their word a value.
    value: u64,
    /// From an opening quote to the byte before the closing one.
    quoted: u64,
    /// The quoted bytes that are of a key.
    key: u64,
    /// Where one value ends and the next starts.
    cuts: u64,
    row_ends: u64,
}

/// The values of a piece, none of which has an [`END`], and its rows. No row ends within a value.
#[derive(Default)]
pub struct Tokeniser {
    pub starts: Positions,
    pub ends: Positions,
    pub row_ends: Positions,
    marks: Vec<Marks>,
}

/// The bytes of one step, and which of them are in the piece.
#[derive(Clone, Copy)]
struct Step<'a, B> {
    ops: B,
    bytes: &'a [u8; STEP + 2 * REACH],
    inside: u64,
}

impl<'a, B: Bytes> Step<'a, B> {
    #[inline(always)]
    fn new(ops: B, text: &'a [u8], at: usize, end: usize) -> Self {
        let bytes = text[at - REACH..].first_chunk().expect("text is padded");
        Self { ops, bytes, inside: if end - at < STEP { (1 << (end - at)) - 1 } else { u64::MAX } }
    }

    /// The places from which `byte` is `distance` further on.
    #[inline(always)]
    fn has(self, distance: isize, byte: u8) -> u64 {
        let at = REACH.wrapping_add_signed(distance);
        (u64::from(self.ops.equal(span(self.bytes, at), byte))
            | u64::from(self.ops.equal(span(self.bytes, at + SPAN), byte)) << SPAN)
            & self.inside
    }

    #[inline(always)]
    fn within(self, distance: isize, low: u8, high: u8) -> u64 {
        let (at, ops) = (REACH.wrapping_add_signed(distance), self.ops);
        (u64::from(ops.within(span(self.bytes, at), low, high))
            | u64::from(ops.within(span(self.bytes, at + SPAN), low, high)) << SPAN)
            & self.inside
    }

    #[inline(always)]
    fn letters(self) -> u64 {
        self.within(0, b'a', b'z') | self.within(0, b'A', b'Z') | self.within(0, 0x80, 0xff)
    }
}

/// Carries the top bit of a bitmap over to the next step.
#[derive(Default)]
struct Carry(u64);

impl Carry {
    /// The places that follow those of `bits`.
    #[inline(always)]
    fn after(&mut self, bits: u64) -> u64 {
        bits << 1 | std::mem::replace(&mut self.0, bits >> 63)
    }

    /// From every other one of `toggles` up to the place before the next.
    #[inline(always)]
    fn between(&mut self, toggles: u64) -> u64 {
        let between = [1, 2, 4, 8, 16, 32].into_iter().fold(toggles ^ self.0, |bits, shift| bits ^ bits << shift);
        self.0 = between >> 63;
        between
    }

    /// The quoted bytes. A quote does not open one of them `within_word`, and a string ends at the latest at one of `stops`.
    #[inline(always)]
    fn quoted(&mut self, quotes: u64, within_word: u64, stops: u64) -> u64 {
        if quotes | self.0 == 0 {
            return 0;
        }
        let mut quoted = self.between(quotes);
        loop {
            let wrong = quoted & (stops | quotes & within_word);
            if wrong == 0 {
                self.0 = quoted >> 63;
                return quoted;
            }
            quoted ^= u64::MAX << wrong.trailing_zeros();
        }
    }

    /// Each of `seeds`, and the rest of its run of `runs`.
    #[inline(always)]
    fn onwards(&mut self, seeds: u64, runs: u64) -> u64 {
        let seeds = (seeds | self.0) & runs;
        let filled = (runs.wrapping_add(seeds) ^ runs) & runs | seeds;
        self.0 = filled >> 63;
        filled
    }

    /// The same towards the start, for steps that come in reverse.
    #[inline(always)]
    fn backwards(&mut self, seeds: u64, mut runs: u64) -> u64 {
        let mut filled = (seeds | self.0) & runs;
        for shift in [1, 2, 4, 8, 16, 32] {
            filled |= runs & filled >> shift;
            runs &= runs >> shift;
        }
        self.0 = filled << 63;
        filled
    }
}

impl Tokeniser {
    /// Cuts the `len` bytes of padded `text` from `start` on.
    pub fn run(&mut self, kernel: &Kernel, style: Style, text: &[u8], start: usize, len: usize) {
        assert!(len <= PIECE);
        (self.starts.len, self.ends.len, self.row_ends.len) = (0, 0, 0);
        with_bytes!(kernel, |ops| match style {
            Style::Fields { separator, quote, line_end } =>
                self.fields(ops, [separator, quote, line_end], text, start, len),
            Style::Words(words) => {
                self.mark_words(ops, words, text, start, len);
                self.words();
            }
        });
    }

    #[inline(always)]
    fn fields(
        &mut self,
        ops: impl Bytes,
        [separator, quote, line_end]: [u8; 3],
        text: &[u8],
        start: usize,
        len: usize,
    ) {
        let [mut quoting, mut word, mut line]: [Carry; 3] = Default::default();
        for at in (0..=len).step_by(STEP) {
            let step = Step::new(ops, text, start + at, start + len);
            let (lines, quotes) = (step.has(0, line_end), step.has(0, quote));
            let stops = lines | step.has(0, END);
            let within_word = word.after(step.letters() | step.within(0, b'0', b'9'));
            let mut separators = step.has(0, separator) & !quoting.quoted(quotes, within_word, stops);
            if separator == b' ' {
                separators &= !(step.has(-1, b' ') | step.has(-1, line_end));
            }
            self.ends.push(at, separators | stops | step.inside.wrapping_add(1));
            self.row_ends.push_few(at, line.after(lines));
        }
        // A field starts after the end of the one before.
        (self.starts.all[0], self.starts.len) = (0, self.ends.len);
        self.starts.all[1..].iter_mut().zip(self.ends.get()).for_each(|(start, end)| *start = end + 1);
    }

    #[inline(always)]
    fn mark_words(&mut self, ops: impl Bytes, style: Words, text: &[u8], start: usize, len: usize) {
        let [mut quoting, mut alphanumeric, mut digit, mut line, mut whole, mut value]: [Carry; 6] = Default::default();
        self.marks.clear();
        for at in (0..=len).step_by(STEP) {
            let step = Step::new(ops, text, start + at, start + len);
            let (digits, letters, mut lines) = (step.within(0, b'0', b'9'), step.letters(), step.has(0, END));
            let stops = lines | !step.inside;
            let wholes = match style.whole {
                Whole::Nothing => 0,
                Whole::Elements => whole.onwards(step.has(-1, b'>'), !(stops | step.has(0, b'<') | step.has(0, b'\r'))),
                Whole::Reads => {
                    let odd_lines = whole.between(lines);
                    lines &= !odd_lines;
                    odd_lines & !stops
                }
            };
            let quotes = step.has(0, style.quote) & !wholes & !(step.has(-1, b'\\') & !step.has(-2, b'\\'));
            let quoted = quoting.quoted(quotes, alphanumeric.after(digits | letters), stops | wholes);
            let (commas, spaces) = (step.has(0, b','), step.has(0, b' '));
            // A date and its time are one word.
            let joints =
                (step.has(0, b':') | spaces & step.has(3, b':')) & digit.after(digits) & step.within(1, b'0', b'9');
            let word = (digits | letters | step.has(0, b'_') | step.within(0, b'-', b'.') | joints) & !quoted | wholes;
            let after_key = step.has(-1, b':') & step.has(-2, b'"') | step.has(-2, b':') & step.has(-3, b'"');
            let value = value.onwards(digits | wholes | after_key | step.has(-1, b'=') | step.has(-1, b'\t'), word);

            // Rows also end between the tuples of an array or of an SQL statement.
            let closed = commas & (step.has(-1, b']') | step.has(-1, b')'));
            let mut breaks =
                if closed == 0 { 0 } else { closed & (step.has(1, b'[') | step.has(2, b'[') | step.has(1, b'(')) };
            if let Some(opener) = style.opener {
                breaks |= step.has(0, opener) & !step.has(1, b'/');
            }
            let mut cuts = step.has(-DECIMALS - 1, b'.') & digits & word & !wholes;
            if cuts != 0 {
                for distance in -DECIMALS..DECIMALS {
                    cuts &= step.within(distance, b'0', b'9');
                }
            }
            let key = step.has(1, style.quote) & step.has(2, b':');
            self.marks.push(Marks {
                word,
                value,
                quoted,
                key,
                cuts,
                row_ends: line.after(lines) | breaks & !quoted & !word,
            });
        }
    }

    #[inline(always)]
    fn words(&mut self) {
        let [mut value, mut key]: [Carry; 2] = Default::default();
        for marks in self.marks.iter_mut().rev() {
            marks.value = value.backwards(marks.value, marks.word);
            if marks.quoted != 0 || key.0 != 0 {
                marks.quoted &= !key.backwards(marks.key, marks.quoted);
            }
        }
        let [mut value, mut string, mut opening]: [Carry; 3] = Default::default();
        for (at, marks) in (0..).step_by(STEP).zip(&self.marks) {
            let (after_value, after_string) = (value.after(marks.value), string.after(marks.quoted));
            let cuts = marks.cuts & marks.value & after_value;
            self.starts.push(at, cuts | marks.value & !after_value | opening.after(marks.quoted & !after_string));
            self.ends.push(at, cuts | after_value & !marks.value | after_string & !marks.quoted);
            self.row_ends.push_few(at, marks.row_ends);
        }
    }
}
