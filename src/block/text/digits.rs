//! From numbers to their digits, a batch at a time. [`parsing`](super::parsing) has the way back.

use super::form::{DIGIT, Decimal, Form, PICTURE_DIGITS, Picture};
use super::value::Placed;
use crate::kernels::Kernel;
use crate::kernels::bytes::{Bytes, NOWHERE, Span, first, span, with_bytes};
use crate::kernels::simd::SPAN;

/// So many numbers are printed at a time.
pub const BATCH: usize = 256;

/// Printing a number writes to no more than so many bytes.
pub const PRINTED_ROOM: usize = 8 * SPAN;

/// Digits are made in groups of eight.
const GROUP: u64 = 100_000_000;

/// The digits of a group that is 0.
pub(super) const ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);

pub(super) const DAY: u64 = 24 * 60 * 60;

/// A form, ready for vectors.
#[derive(Clone)]
pub struct Spelling {
    form: Form,
    /// Of a decimal, the prefix and the suffix. Of a picture, its other bytes and the digit that each place takes.
    pub(super) spans: [Span; 2],
    /// Of a picture, the place of each digit, and a mask of them all.
    pub(super) gather: Span,
    pub(super) mask: u32,
}

/// Room for the digits of a batch.
pub struct Scratch {
    groups: [u32; 3 * BATCH],
    digits: [u8; 24 * BATCH + 3 * SPAN],
}

impl Default for Scratch {
    fn default() -> Self {
        Self { groups: [0; _], digits: [0; _] }
    }
}

fn padded(bytes: &[u8]) -> Span {
    std::array::from_fn(|at| bytes.get(at).copied().unwrap_or(0))
}

impl Spelling {
    pub fn new(form: Form) -> Self {
        let (mut gather, mut mask) = ([NOWHERE; SPAN], 0);
        let spans = match &form {
            Form::Decimal(decimal) => [padded(&decimal.prefix), padded(&decimal.suffix)],
            Form::Picture(Picture { bytes, .. }) => {
                let (mut around, mut scatter) = (padded(bytes), [NOWHERE; SPAN]);
                for (at, digit) in
                    (0..bytes.len()).rev().filter(|&at| bytes[at] == DIGIT).zip((0..PICTURE_DIGITS).rev())
                {
                    (around[at], scatter[at], gather[at / 16 * 16 + digit]) = (0, digit as u8, at as u8 % 16);
                    mask |= 1 << at;
                }
                [around, scatter]
            }
        };
        Self { form, spans, gather, mask }
    }

    pub fn form(&self) -> &Form {
        &self.form
    }

    /// Prints a batch of `numbers`, and gives how many bytes they have.
    pub fn print(&self, kernel: &Kernel, numbers: &[i64], scratch: &mut Scratch, out: Printed) -> usize {
        with_bytes!(kernel, |ops| match &self.form {
            Form::Picture(form) => self.print_pictures(ops, form, numbers, scratch, out),
            Form::Decimal(form)
                if is_integer(form) && numbers.iter().fold(0, |ones, number| ones | number) >> GROUP.ilog2() == 0 =>
            {
                print_short(ops, numbers, scratch, out)
            }
            Form::Decimal(form) => {
                let ones = numbers.iter().fold(0, |ones, number| ones | number.unsigned_abs());
                match (form.scale + form.least_digits).max(ones.max(1).ilog10() as usize + 1) {
                    ..=8 => self.print_decimals::<1>(ops, form, numbers, scratch, out),
                    9..=16 => self.print_decimals::<2>(ops, form, numbers, scratch, out),
                    _ => self.print_decimals::<3>(ops, form, numbers, scratch, out),
                }
            }
        })
    }

    #[inline(always)]
    fn print_pictures(
        &self,
        ops: impl Bytes,
        form: &Picture,
        numbers: &[i64],
        scratch: &mut Scratch,
        out: Printed,
    ) -> usize {
        let Printed { bytes, base, placed } = out;
        for (groups, &number) in scratch.groups.as_chunks_mut().0.iter_mut().zip(numbers) {
            let mut number = number as u64;
            if form.is_clock {
                let (days, time) = (number / DAY, (number % DAY) as u32);
                let digits = time + 40 * (time / 60) + 4000 * (time / 3600);
                *groups = [(days / 100 % GROUP) as u32, (days % 100) as u32 * 1_000_000 + digits];
                continue;
            }
            if number >= GROUP * GROUP {
                number %= GROUP * GROUP;
            }
            *groups = [(number / GROUP) as u32, (number % GROUP) as u32];
        }
        scratch.spell(ops, 2 * numbers.len());
        let mut at = 0;
        for (digits, placed) in scratch.digits.as_chunks().0.iter().zip(placed) {
            bytes[at..at + SPAN].copy_from_slice(&ops.scatter_digits(digits, &self.spans[1], &self.spans[0]));
            *placed = Placed::short(base + at, form.bytes.len());
            at += form.bytes.len();
        }
        at
    }

    #[inline(always)]
    fn print_decimals<const GROUPS: usize>(
        &self,
        ops: impl Bytes,
        form: &Decimal,
        numbers: &[i64],
        scratch: &mut Scratch,
        out: Printed,
    ) -> usize {
        for (groups, number) in scratch.groups.as_chunks_mut::<GROUPS>().0.iter_mut().zip(numbers) {
            let mut rest = number.unsigned_abs();
            for group in groups[1..].iter_mut().rev() {
                (*group, rest) = ((rest % GROUP) as u32, rest / GROUP);
            }
            groups[0] = rest as u32;
        }
        scratch.spell(ops, GROUPS * numbers.len());
        match (is_bare(form), form.scale > 0) {
            (true, false) => self.lay_out::<GROUPS, true, false>(ops, form, numbers, &scratch.digits, out),
            (true, true) => self.lay_out::<GROUPS, true, true>(ops, form, numbers, &scratch.digits, out),
            (false, _) => self.lay_out::<GROUPS, false, true>(ops, form, numbers, &scratch.digits, out),
        }
    }

    /// Puts the `digits` of each number together with what its form has around them. Each piece is written as a whole
    /// span, which the next piece overwrites. The remainders only tell the compiler what the bounds are.
    #[inline(always)]
    fn lay_out<const GROUPS: usize, const IS_BARE: bool, const HAS_POINT: bool>(
        &self,
        ops: impl Bytes,
        form: &Decimal,
        numbers: &[i64],
        digits: &[u8],
        Printed { bytes, base, placed }: Printed,
    ) -> usize {
        let point = (8 * GROUPS - form.scale) % SPAN;
        let (kept, least_end, point_byte) = (1 << (point - form.least_digits), point + form.least_decimals, form.point);
        let (prefix_len, suffix_len, width) = (form.prefix.len() % 64, form.suffix.len() % 64, form.width);
        let mut at = 0;
        for (index, (&number, placed)) in numbers.iter().zip(placed).enumerate() {
            let (digits, out) = (&digits[8 * GROUPS * index..][..2 * SPAN], &mut bytes[at..at + PRINTED_ROOM]);
            let significant = !ops.equal(span(digits, 0), b'0') & first(8 * GROUPS);
            let (zeros, sign) = ((significant | kept).trailing_zeros() as usize % SPAN, usize::from(number < 0));
            let whole = point.wrapping_sub(zeros) % SPAN;
            let decimals =
                if HAS_POINT { (SPAN - significant.leading_zeros() as usize).max(least_end) - point } else { 0 };
            let body = (sign + whole + decimals + usize::from(decimals > 0)) % SPAN;
            let mut start = 0;
            if !IS_BARE {
                start = width.saturating_sub(prefix_len + body + suffix_len) % 64;
                out[..SPAN].fill(b' ');
                out[start..][..SPAN].copy_from_slice(&self.spans[0]);
                start += prefix_len;
            }
            out[start] = b'-';
            out[start + sign..][..SPAN].copy_from_slice(span(digits, zeros));
            if HAS_POINT {
                out[start + sign + whole] = point_byte;
                out[start + sign + whole + 1..][..SPAN].copy_from_slice(span(digits, point));
            }
            let mut len = start + body;
            if !IS_BARE {
                out[len..][..SPAN].copy_from_slice(&self.spans[1]);
                len += suffix_len;
            }
            *placed = Placed::short(base + at, len);
            at += len;
        }
        at
    }
}

/// Where numbers are printed.
pub struct Printed<'a> {
    /// It has [`PRINTED_ROOM`] for each.
    pub bytes: &'a mut [u8],
    /// Where `bytes` start in the decoder's memory.
    pub base: usize,
    /// One for each number.
    pub placed: &'a mut [Placed],
}

impl Scratch {
    /// Makes the digits of the first `count` groups.
    #[inline(always)]
    fn spell(&mut self, ops: impl Bytes, count: usize) {
        let fours = self.groups.as_chunks().0.iter().take(count.div_ceil(4));
        for (digits, groups) in self.digits.as_chunks_mut().0.iter_mut().zip(fours) {
            *digits = ops.digits(groups);
        }
    }
}

pub(super) fn is_bare(form: &Decimal) -> bool {
    form.width == 0 && form.prefix.is_empty() && form.suffix.is_empty()
}

pub(super) fn is_integer(form: &Decimal) -> bool {
    is_bare(form) && (form.scale, form.least_digits) == (0, 1)
}

/// Prints `numbers` that are one group of digits each, a word at a time.
#[inline(always)]
fn print_short(
    ops: impl Bytes,
    numbers: &[i64],
    scratch: &mut Scratch,
    Printed { bytes, base, placed }: Printed,
) -> usize {
    scratch.groups.iter_mut().zip(numbers).for_each(|(group, &number)| *group = number as u32);
    scratch.spell(ops, numbers.len());
    let mut at = 0;
    for (&digits, placed) in scratch.digits.as_chunks().0.iter().zip(placed) {
        let digits = u64::from_le_bytes(digits);
        let zeros = ((digits ^ ZEROS) | 1 << 56).trailing_zeros() as usize / 8;
        bytes[at..at + 8].copy_from_slice(&(digits >> (8 * zeros)).to_le_bytes());
        *placed = Placed::short(base + at, 8 - zeros);
        at += 8 - zeros;
    }
    at
}
