//! From text to numbers, a run of values at a time. A value is a number only if printing that gives the same bytes.

use super::digits::{DAY, Spelling, ZEROS, is_bare, is_integer};
use super::form::{DECIMAL_DIGITS, Decimal, Form, Picture};
use super::value::{Value, prefetch_ahead};
use crate::kernels::Kernel;
use crate::kernels::bytes::{Bytes, first, span, with_bytes};
use crate::kernels::simd::SPAN;

impl Spelling {
    /// Starts `numbers` with those of the first `values`, as far as they have this form, and says how many do.
    pub fn parse(&self, kernel: &Kernel, text: &[u8], values: &[Value], numbers: &mut [i64]) -> usize {
        with_bytes!(kernel, |ops| self.parse_with(ops, text, values, numbers))
    }

    #[inline(always)]
    fn parse_with(&self, ops: impl Bytes, text: &[u8], values: &[Value], numbers: &mut [i64]) -> usize {
        macro_rules! each {
            (|$value:ident| $parse:expr) => {
                for (done, (&$value, number)) in values.iter().zip(numbers).enumerate() {
                    prefetch_ahead(ops, text, values, done);
                    match $parse {
                        Some(parsed) => *number = parsed,
                        None => return done,
                    }
                }
            };
        }
        match self.form() {
            Form::Decimal(form) if is_integer(form) => {
                each!(|value| match parse_short(text, value) {
                    None => parse_decimal(ops, form, text, value),
                    short => short,
                })
            }
            Form::Decimal(form) if is_bare(form) => each!(|value| parse_decimal(ops, form, text, value)),
            Form::Decimal(form) => each!(|value| match self.strip(ops, form, text, value) {
                Some(bare) => parse_decimal(ops, form, text, bare),
                None => None,
            }),
            Form::Picture(form) => each!(|value| self.parse_picture(ops, form, text, value)),
        }
        values.len()
    }

    /// `value` without its spaces, prefix and suffix.
    #[inline(always)]
    fn strip(&self, ops: impl Bytes, form: &Decimal, text: &[u8], value: Value) -> Option<Value> {
        let spaces = if value.len() == form.width {
            ops.equal(span(text, value.start()), b' ').trailing_ones() as usize
        } else {
            0
        };
        let (start, len) =
            (value.start() + spaces, value.len().checked_sub(spaces + form.prefix.len() + form.suffix.len())?);
        let odd = ops.differing(span(text, start), &self.spans[0]) & first(form.prefix.len())
            | ops.differing(span(text, start + form.prefix.len() + len), &self.spans[1]) & first(form.suffix.len());
        (odd == 0 && value.len() >= form.width).then_some(Value::new(start + form.prefix.len(), len))
    }

    #[inline(always)]
    fn parse_picture(&self, ops: impl Bytes, form: &Picture, text: &[u8], value: Value) -> Option<i64> {
        let bytes = span(text, value.start());
        let fitting = ops.within(bytes, b'0', b'9') & self.mask | !(ops.differing(bytes, &self.spans[0]) | self.mask);
        if value.len() != form.bytes.len() || !fitting & first(value.len()) != 0 {
            return None;
        }
        let number = ops.gather_digits(bytes, &self.gather);
        if !form.is_clock {
            return Some(number as i64);
        }
        let (days, time) = (number / 1_000_000, (number % 1_000_000) as u32);
        let (hours, minutes, seconds) = (time / 10_000, time / 100 % 100, time % 100);
        (hours < 24 && minutes < 60 && seconds < 60)
            .then_some((days * DAY) as i64 + i64::from(3600 * hours + 60 * minutes + seconds))
    }
}

/// The number of a `value` that is one to eight digits with no zero in front. They are joined in pairs, within a word.
#[inline(always)]
fn parse_short(text: &[u8], value: Value) -> Option<i64> {
    const EACH: u64 = u64::MAX / 0xff;
    let unused = Some(8usize.wrapping_sub(value.len())).filter(|&unused| unused < 8)?;
    let all = u64::from_le_bytes(*text[value.start()..].first_chunk()?) ^ ZEROS;
    let digits = all << (8 * unused);
    let are_digits = (digits | digits.wrapping_add(EACH * 6)) & (EACH * 0xf0) == 0;
    let twos = digits.wrapping_mul(10 << 8 | 1) >> 8 & 0x00ff_00ff_00ff_00ff;
    let fours = twos.wrapping_mul(100 << 16 | 1) >> 16 & 0x0000_ffff_0000_ffff;
    (are_digits & ((all as u8 != 0) | (value.len() == 1)))
        .then_some((fours.wrapping_mul(10_000 << 32 | 1) >> 32) as i64)
}

/// The number that `form` spells as `value`, but for what it has around it. No branch depends on a value that fits.
#[inline(always)]
fn parse_decimal(ops: impl Bytes, form: &Decimal, text: &[u8], value: Value) -> Option<i64> {
    let sign = usize::from(text[value.start()] == b'-');
    let (around, len) = (&text[value.start() + sign - SPAN..][..3 * SPAN], value.len().wrapping_sub(sign));
    if len >= SPAN {
        return None;
    }
    let bytes = span(around, SPAN);
    let others = !ops.within(bytes, b'0', b'9') & first(len);
    let whole = (others | 1 << len).trailing_zeros() as usize % SPAN;
    let decimals = (len - whole).saturating_sub(1);
    let is_canonical = ((others == 0)
        | (others & others.wrapping_sub(1) == 0) & (bytes[whole] == form.point) & (decimals > 0))
        & ((whole == form.least_digits) | (whole > form.least_digits) & (bytes[0] != b'0'))
        & ((decimals == form.least_decimals) | (decimals > form.least_decimals) & (around[SPAN + len - 1] != b'0'));
    let digits = whole + form.scale;
    if !is_canonical || decimals > form.scale || digits > DECIMAL_DIGITS {
        return None;
    }
    let point = SPAN - form.scale;
    let magnitude =
        ops.decimal(span(around, digits), span(around, digits + 1), SPAN - digits, point, point + decimals) as i64;
    // That refuses both minus zero and what is too great.
    (magnitude >= sign as i64).then_some((magnitude ^ -(sign as i64)).wrapping_add(sign as i64))
}
