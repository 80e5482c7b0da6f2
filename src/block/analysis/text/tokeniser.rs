//! Where values start and end, and where rows end.
//!
//! As in simdjson (Langdale and Lemire, 2019), 64 bytes at a time become a bitmap for each class of byte, arithmetic on
//! those finds quoted strings and words, and only then are the bits turned into positions.

use super::bitmaps::{Behind, Carry, PIECE, Positions, STEP, Step};
use super::style::{Style, Whole, Words};
use crate::block::text::value::END;
use crate::kernels::Kernel;
use crate::kernels::bytes::{Bytes, with_bytes};

/// A number with twice as many decimals is cut after so many. Its last digits are noise, or else have few values, as
/// those of a float's rounding do.
const DECIMALS: u32 = 6;

/// What a step of the words' tokeniser knows before it has seen what follows.
#[derive(Clone, Copy, Default)]
struct Marks {
    word: u64,
    /// The bytes that make their word a value.
    value: u64,
    /// From an opening quote to the byte before the closing one.
    quoted: u64,
    /// The colons after quotes.
    key_ends: u64,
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

impl Tokeniser {
    /// Cuts the `len` bytes of padded `text` from `start` on.
    pub fn run(&mut self, kernel: &Kernel, style: Style, text: &[u8], start: usize, len: usize) {
        assert!(len <= PIECE);
        [&mut self.starts, &mut self.ends, &mut self.row_ends].into_iter().for_each(Positions::clear);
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
        self.starts.follow(&self.ends);
    }

    #[inline(always)]
    fn mark_words(&mut self, ops: impl Bytes, style: Words, text: &[u8], start: usize, len: usize) {
        let [mut quoting, mut whole, mut value]: [Carry; 3] = Default::default();
        let [mut alphanumeric, mut digit, mut line, mut quote, mut key_end, mut point]: [Behind; 6] =
            Default::default();
        self.marks.resize(len / STEP + 1, Marks::default());
        for (at, marks) in (0..).step_by(STEP).zip(&mut self.marks) {
            let step = Step::new(ops, text, start + at, start + len);
            let (digits, letters, mut lines) = (step.within(0, b'0', b'9'), step.letters(), step.has(0, END));
            let stops = lines | !step.inside;
            let wholes = match style.whole {
                Whole::Nothing => 0,
                Whole::Elements => whole.onwards(step.has(-1, b'>'), !(stops | step.any(0, *b"<\r"))),
                Whole::Reads => {
                    let odd_lines = whole.between(lines);
                    lines &= !odd_lines;
                    odd_lines & !stops
                }
            };
            let (mut quotes, colons) = (step.has(0, style.quote) & !wholes, step.has(0, b':'));
            let escaped = quotes & step.has(-1, b'\\');
            if escaped != 0 {
                quotes ^= escaped & !step.has(-2, b'\\');
            }
            let quoted = quoting.quoted(quotes, alphanumeric.next(digits | letters)(1), stops | wholes);

            // A date and its time are one word.
            let after_digit = digit.next(digits);
            let mut joints = after_digit(1) & (colons | step.has(3, b':')) & !quoted;
            if joints != 0 {
                joints &= step.within(1, b'0', b'9') & (colons | step.has(0, b' '));
            }
            let word = (digits | letters | step.any(0, *b"_-.") | joints) & !(quoted | quotes) | wholes;
            let key_ends = colons & quote.next(quotes)(1);
            let after_key = key_end.next(key_ends);
            let value = value.onwards(digits | wholes | after_key(1) | after_key(2) | step.any(-1, *b"=\t"), word);
            let mut cuts = point.next(step.has(0, b'.'))(DECIMALS + 1)
                & after_digit(1)
                & after_digit(DECIMALS)
                & digits
                & word
                & !wholes;
            if cuts != 0 {
                cuts &= (2..DECIMALS)
                    .fold(step.within(DECIMALS as isize - 1, b'0', b'9'), |cuts, back| cuts & after_digit(back));
                cuts &= step.within(1, b'0', b'9') & step.within(2, b'0', b'9') & step.within(3, b'0', b'9');
            }

            // Rows also end between the tuples of an array or of an SQL statement.
            let mut breaks = step.any(-1, *b"])");
            if breaks != 0 {
                breaks &= step.has(0, b',') & (step.any(1, *b"[(") | step.has(2, b'['));
            }
            if let Some(opener) = style.opener {
                breaks |= step.has(0, opener) & !step.has(1, b'/');
            }
            *marks =
                Marks { word, value, quoted, key_ends, cuts, row_ends: line.next(lines)(1) | breaks & !quoted & !word };
        }
    }

    #[inline(always)]
    fn words(&mut self) {
        let [mut value, mut key]: [Carry; 2] = Default::default();
        let mut later_key_ends = 0;
        for marks in self.marks.iter_mut().rev() {
            marks.value = value.backwards(marks.value, marks.word);
            let keys = marks.key_ends >> 2 | std::mem::replace(&mut later_key_ends, marks.key_ends) << 62;
            if keys | key.0 != 0 {
                marks.quoted &= !key.backwards(keys, marks.quoted);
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
