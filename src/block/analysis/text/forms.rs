//! Finding the form of a column's numbers in a sample, and sorting its entries into numbers and strings.

use crate::block::entropy::sample;
use crate::block::text::column::Entries;
use crate::block::text::digits::Spelling;
use crate::block::text::form::{DECIMAL_DIGITS, DIGIT, Decimal, Form, PICTURE_DIGITS, Picture};
use crate::block::text::value::Value;
use crate::kernels::Kernel;
use crate::kernels::simd::SPAN;

const SAMPLE: usize = 48;

/// Fewer entries do not pay for a form and a field.
const FEWEST_ENTRIES: usize = 12;

/// Forms are guessed from so many pairs of values.
const GUESSES: usize = 3;

/// Fills `entries` from `values`.
pub fn sort(kernel: &Kernel, text: &[u8], values: &[Value], entries: &mut Entries) {
    entries.form = choose(kernel, text, values);
    entries.gaps.clear();
    entries.strings.clear();
    let Some(form) = &entries.form else {
        entries.numbers.clear();
        return entries.strings.extend(values);
    };
    entries.numbers.resize(values.len(), 0);
    let (mut rest, mut count) = (values, 0);
    loop {
        let gap = form.parse(kernel, text, rest, &mut entries.numbers[count..]);
        count += gap;
        let Some((&string, after)) = rest[gap..].split_first() else { return entries.numbers.truncate(count) };
        entries.gaps.push(gap);
        entries.strings.push(string);
        rest = after;
    }
}

/// A form that fits most of a sample, if one is found.
fn choose(kernel: &Kernel, text: &[u8], values: &[Value]) -> Option<Spelling> {
    let mut sample: Vec<Value> = sample::starts(values.len(), SAMPLE, 1).map(|at| values[at]).collect();
    let mut most = sample.len() / 2;
    sample.retain(|value| value.len() <= 3 * SPAN && value.of(text).iter().any(u8::is_ascii_digit));
    if values.len() < FEWEST_ENTRIES || sample.len() <= most {
        return None;
    }
    let (strings, mut best): (Vec<&[u8]>, _) = (sample.iter().map(|value| value.of(text)).collect(), None);
    let pairs = (0..GUESSES).map(|guess| [1, 4].map(|part| strings[(guess + part) * strings.len() / (GUESSES + 4)]));
    let guesses =
        pairs.flat_map(|pair| [(pair, false), (pair, true)]).filter_map(|([a, b], is_picture)| match is_picture {
            false => decimal(a, b, &strings).map(Form::Decimal),
            true => picture(a, &strings).map(Form::Picture),
        });
    for form in guesses.map(Spelling::new) {
        let fitting = sample.chunks(1).map(|value| form.parse(kernel, text, value, &mut [0])).sum();
        if fitting > most {
            (best, most) = (Some(form), fitting);
            if 8 * fitting >= 7 * sample.len() {
                break;
            }
        }
    }
    best
}

fn leading_digits(bytes: &[u8]) -> usize {
    bytes.iter().take_while(|byte| byte.is_ascii_digit()).count()
}

/// The decimal that has what `a` and `b` share at their ends around it, and suits most of `all`.
fn decimal(a: &[u8], b: &[u8], all: &[&[u8]]) -> Option<Decimal> {
    let spaces = |bytes: &[u8]| bytes.iter().take_while(|&&byte| byte == b' ').count();
    let is_padded = a.len() == b.len()
        && a.len() <= SPAN
        && spaces(a) > 0
        && 4 * all.iter().filter(|one| one.len() == a.len()).count() > 3 * all.len();
    let width = if is_padded { a.len() } else { 0 };
    let trimmed = |bytes: &'_ [u8]| if is_padded { spaces(bytes) } else { 0 };
    let (a, b) = (&a[trimmed(a)..], &b[trimmed(b)..]);

    // The number is the one in which they first differ.
    let same = a.iter().zip(b).take_while(|(a, b)| a == b).count();
    let digit = (0..a.len().min(same + 2)).rev().find(|&at| a[at].is_ascii_digit())?;
    let run_start = |end: usize| end - a[..end].iter().rev().take_while(|byte| byte.is_ascii_digit()).count();
    let is_point = |at: usize| {
        at > 0 && a[at - 1].is_ascii_digit() && matches!(a.get(at..at + 2), Some([b'.' | b',', b'0'..=b'9']))
    };
    let mut start = run_start(digit);
    if start > 0 && is_point(start - 1) {
        start = run_start(start - 1);
    }
    let mut end = start + leading_digits(&a[start..]);
    if is_point(end) {
        end += 1 + leading_digits(&a[end + 1..]);
    }
    let is_sign = start > 0 && a[start - 1] == b'-' && (start == 1 || !a[start - 2].is_ascii_alphanumeric());
    let (prefix, suffix) = (&a[..start - usize::from(is_sign)], &a[end..]);
    if prefix.len() > SPAN || suffix.len() > SPAN {
        return None;
    }

    // For each number of decimals, how many values have it, and how many have no zero at its end.
    let (mut least_digits, mut point, mut decimals, mut wholes) = (1, b'.', [0usize; DECIMAL_DIGITS], Vec::new());
    for body in all.iter().filter_map(|one| one[trimmed(one)..].strip_prefix(prefix)?.strip_suffix(suffix)) {
        let body = body.strip_prefix(b"-").unwrap_or(body);
        let whole = leading_digits(body);
        let count = match &body[whole..] {
            [] => 0,
            [mark @ (b'.' | b','), rest @ ..] if leading_digits(rest) == rest.len() => {
                point = *mark;
                rest.len()
            }
            _ => continue,
        };
        if whole > 0 && whole + count <= DECIMAL_DIGITS {
            decimals[count] += 1;
            wholes.push((whole, body[0] == b'0', count, body[body.len() - 1] == b'0'));
        }
    }
    let most_common = |counts: &mut dyn Iterator<Item = usize>| {
        let mut tally = [0; DECIMAL_DIGITS + 1];
        counts.for_each(|count| tally[count] += 1);
        (0..tally.len()).filter(|&count| tally[count] > 0).max_by_key(|&count| tally[count])
    };
    if let Some(digits) = most_common(&mut wholes.iter().filter(|one| one.1).map(|one| one.0))
        && wholes.iter().filter(|one| one.0 < digits).count() <= wholes.iter().filter(|one| one.1).count()
    {
        least_digits = digits;
    }
    // In thirds of a digit: each decimal costs every number a digit, and an exception costs its digits and a few more.
    let cost = |&scale: &usize| {
        scale * wholes.len() + (scale + 1..DECIMAL_DIGITS).map(|count| decimals[count] * (count + 12)).sum::<usize>()
    };
    let scale = (0..DECIMAL_DIGITS)
        .filter(|&scale| decimals[scale] > 0 && scale + least_digits <= DECIMAL_DIGITS)
        .min_by_key(cost)?;
    let misfits = |&least: &usize| wholes.iter().filter(|one| one.2 < least || one.2 > least && one.3).count();
    let least_decimals = (0..=scale).min_by_key(misfits)?;
    Some(Decimal {
        width,
        prefix: prefix.to_vec(),
        suffix: suffix.to_vec(),
        least_digits,
        point,
        scale,
        least_decimals,
    })
}

/// The picture of `model`. If that has too many digits, those that `all` share at its ends are taken for fixed.
fn picture(model: &[u8], all: &[&[u8]]) -> Option<Picture> {
    if model.len() > SPAN {
        return None;
    }
    let mut places: Vec<usize> = (0..model.len()).filter(|&at| model[at].is_ascii_digit()).collect();
    let is_fixed = |at: usize| all.iter().filter(|one| one.len() == model.len()).all(|one| one[at] == model[at]);
    let seconds = model
        .windows(6)
        .rposition(|time| matches!(time, [b':', b'0'..=b'5', _, b':', b'0'..=b'5', _]))
        .map(|at| at + 5);
    if let Some(last) = seconds.filter(|&last| places.iter().all(|&at| at <= last || is_fixed(at))) {
        places.retain(|&at| at <= last);
    }
    while places.len() > PICTURE_DIGITS {
        let at = [0, places.len() - 1].into_iter().find(|&at| is_fixed(places[at]))?;
        places.remove(at);
    }
    let mut bytes = model.to_vec();
    places.iter().for_each(|&at| bytes[at] = DIGIT);
    let is_clock = seconds.is_some_and(|last| {
        places.last() == Some(&last)
            && last >= 7
            && bytes[last - 7..last - 5] == [DIGIT; 2]
            && model[last - 7..last - 5] < b"24"[..]
    });
    Some(Picture { bytes, is_clock })
}
