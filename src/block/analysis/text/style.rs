//! Telling from a few lines how text is best cut. A wrong guess only costs size.

use crate::kernels::Kernel;
use crate::kernels::bytes::{Bytes, with_bytes};
use crate::kernels::simd::SPAN;

/// So many bytes are counted, and so many lines are compared unless they are long.
const WINDOW: usize = 2 << 10;
const LINES: usize = 12;
const LEAST_LINES: usize = 3;

/// A longer line is cut into rows at its objects or elements.
const LONG_LINE: usize = 16 << 10;

/// Fields that are longer than this on average are rather a log with some commas, unless tabs part them.
const LONGEST_FIELD: usize = 28;

/// Those that are least often within a field come first.
const SEPARATORS: [u8; 5] = *b"\t|;, ";

/// Which tokeniser text gets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// Each field of a line is a value. If the separator is a space, further ones pad the next field.
    Fields { separator: u8, quote: u8, line_end: u8 },
    /// Values are quoted strings other than keys, and words that have a digit or follow a key.
    Words(Words),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Words {
    pub quote: u8,
    pub whole: Whole,
    /// This starts a row too.
    pub opener: Option<u8>,
}

/// What else is one value, whatever it holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Whole {
    Nothing,
    /// The text between two tags.
    Elements,
    /// Every other line, as in FASTQ.
    Reads,
}

impl Style {
    /// The styles that are worth a try where a sample has this one.
    pub fn candidates(self, is_exhaustive: bool) -> impl Iterator<Item = Self> {
        let other = match self {
            Self::Fields { quote, .. } => Self::Words(Words { quote, whole: Whole::Nothing, opener: None }),
            // No text has this quote, so the numbers within strings become values.
            Self::Words(words) => Self::Words(Words { quote: 0xff, ..words }),
        };
        [self].into_iter().chain(is_exhaustive.then_some(other))
    }

    /// That of the text from the start of `bytes` on, if it seems to have rows.
    pub fn of(kernel: &Kernel, bytes: &[u8]) -> Option<Self> {
        let window = &bytes[..bytes.len().min(WINDOW)];
        let count = |low: u8, high: u8| with_bytes!(kernel, |ops| count_within(ops, window, low, high));
        let is_common = |count: usize, one_in: usize| count * one_in > window.len();
        // NUL is left out, as a tar pads with it.
        if is_common(count(1, 8) + count(14, 26), 64) || is_common(count(0, 0), 2) {
            return None;
        }
        let line_end = if count(b'\n', b'\n') == 0 && count(b'\r', b'\r') > 0 { b'\r' } else { b'\n' };
        let quote = if count(b'\'', b'\'') > 2 * count(b'"', b'"') { b'\'' } else { b'"' };
        let is_long = || memchr::memchr(line_end, &bytes[..bytes.len().min(LONG_LINE)]).is_none();
        let words =
            |whole: Whole, opener: u8| Some(Self::Words(Words { quote, whole, opener: is_long().then_some(opener) }));
        let pairs = |pair: &[u8; 2]| {
            memchr::memchr_iter(pair[0], window).filter(|&at| window.get(at + 1) == Some(&pair[1])).count()
        };
        if is_common(pairs(b"\":"), 128) {
            return words(Whole::Nothing, b'{');
        }
        if is_common(pairs(b"</") + pairs(b"/>"), 160) {
            return words(Whole::Elements, b'<');
        }
        if first_read(bytes).is_some() {
            return Some(Self::Words(Words { quote: b'"', whole: Whole::Reads, opener: None }));
        }
        let lines = lines(bytes, line_end);
        let mut separators = SEPARATORS.into_iter().filter(|&separator| count(separator, separator) > 0);
        if let Some(separator) = separators.find(|&separator| is_table(&lines, separator, quote)) {
            // Fields that are lists of keys and values, as in GFF and VCF, are better cut further.
            if is_common(count(b'=', b'='), 80) {
                return words(Whole::Nothing, b'{');
            }
            return Some(Self::Fields { separator, quote, line_end });
        }
        let is_stamped = |line: &&&[u8]| line.iter().take(40).filter(|byte| byte.is_ascii_digit()).count() >= 8;
        let digits = count(b'0', b'9');
        let is_log = is_common(digits, 32) && 2 * lines.iter().filter(is_stamped).count() > lines.len();
        if is_log || is_common(digits, 4) { words(Whole::Nothing, b'{') } else { None }
    }

    /// Whether one block may have text of both styles, and which it then gets. A few lines may not show quotes.
    pub fn joined(self, other: Self) -> Option<Self> {
        match (self, other) {
            (Self::Words(a), Self::Words(b)) if (a.whole, a.quote) == (b.whole, b.quote) => {
                Some(Self::Words(Words { opener: a.opener.and(b.opener), ..a }))
            }
            (Self::Fields { separator, line_end, .. }, Self::Fields { quote, .. }) => {
                (other == Self::Fields { separator, quote, line_end }).then_some(self)
            }
            _ => None,
        }
    }
}

#[inline(always)]
fn count_within(ops: impl Bytes, bytes: &[u8], low: u8, high: u8) -> usize {
    let mut count = 0;
    for span in bytes.as_chunks::<SPAN>().0 {
        count += ops.within(span, low, high).count_ones() as usize;
    }
    count
}

/// The first whole lines that are not blank.
fn lines(bytes: &[u8], line_end: u8) -> Vec<&[u8]> {
    let (mut lines, mut ends) = (Vec::new(), memchr::memchr_iter(line_end, bytes));
    let mut start = ends.next().unwrap_or(0) + 1;
    for end in ends.take(4 * LINES) {
        if lines.len() == LINES || start > WINDOW && lines.len() >= LEAST_LINES {
            break;
        }
        lines.extend((end > start + 1).then(|| &bytes[start..end]));
        start = end + 1;
    }
    lines
}

/// Whether most `lines` have the same number of fields.
fn is_table(lines: &[&[u8]], separator: u8, quote: u8) -> bool {
    let separators = |line: &&[u8]| {
        let (mut is_quoted, mut count, mut padded) = (false, 0, 0);
        for at in memchr::memchr2_iter(separator, quote, line) {
            let before = at.checked_sub(1).map_or(separator, |before| line[before]);
            if line[at] == quote {
                is_quoted = !is_quoted && !before.is_ascii_alphanumeric();
            } else if !is_quoted && (separator != b' ' || before != b' ') {
                count += 1;
                padded += usize::from(line.get(at + 1) == Some(&b' '));
            }
        }
        // Single spaces part the words of any text.
        if separator == b' ' && 2 * padded <= count { 0 } else { count }
    };
    // Prose leaves here.
    let fits =
        |line: &[u8], count: usize| count > 0 && (separator == b'\t' || line.len() <= LONGEST_FIELD * (count + 1));
    let (mut counts, mut misfits) = (Vec::new(), 0);
    for line in lines {
        let count = separators(line);
        counts.extend(fits(line, count).then_some(count));
        misfits += usize::from(!fits(line, count));
        if 4 * misfits > lines.len() {
            return false;
        }
    }
    let is_usual = |count: &usize| 4 * counts.iter().filter(|&other| other == count).count() >= 3 * lines.len();
    lines.len() >= LEAST_LINES && counts.iter().any(is_usual)
}

/// Where the first record of FASTQ starts, if one does within the first lines.
pub fn first_read(bytes: &[u8]) -> Option<usize> {
    let mut starts = [0; 9];
    let found =
        starts[1..].iter_mut().zip(memchr::memchr_iter(b'\n', bytes)).map(|(start, end)| *start = end + 1).count();
    let is_record = |at: &&[usize]| bytes[at[0]] == b'@' && bytes[at[2]] == b'+' && at[2] - at[1] == at[4] - at[3];
    starts[..=found].windows(5).find(is_record).map(|at| at[0])
}
