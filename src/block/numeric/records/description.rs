//! A [`Layout`] as it stands at the start of a block. Reading one checks every rule that the stages rely on.

use std::ops::RangeBounds;

use super::linear::Shape;
use super::mix::{MOST_REFERENCES, Reference};
use super::padding::Padding;
use super::predictor::{MOST_DIFFERENCES, Predictor};
use super::quotients::{GREATEST, Quotient};
use super::values::{MOST_ENTRIES, Scale, Values};
use super::{Field, Layout, WIDEST, WORD_SIZES, width};
use crate::bits::varint;
use crate::block::entropy::payload::Payload;
use crate::error::{Damage, Fault, Feature};
use crate::kernels::{MARGIN, MAX_ORDER, Rows, SEGMENT_UNIT, Word};

/// Added to the size of a word.
const BIG_ENDIAN: u8 = 0x80;

/// The stages of a field are one byte: the predictor, plus these multiples of the references and of the values.
const PER_REFERENCE: u8 = 16;
const PER_VALUES: u8 = 64;

const PLAIN: u8 = 0;
const SCALED: u8 = 1;
const DICTIONARY: u8 = 2;
const QUOTIENTS: u8 = 3;

const NONE: u8 = 0;
/// The values between are how often differences are taken.
const MEDIAN: u8 = MOST_DIFFERENCES as u8 + 1;
const WEIGHTED: u8 = MEDIAN + 1;
const LINEAR: u8 = WEIGHTED + 1;

fn put(out: &mut Vec<u8>, number: usize) {
    varint::push(number as u64, out);
}

fn take(payload: &mut Payload, allowed: impl RangeBounds<usize>) -> Result<usize, Damage> {
    payload.take_size().ok().filter(|number| allowed.contains(number)).ok_or(Damage::Layout)
}

pub fn write(layout: &Layout, out: &mut Vec<u8>) {
    match layout.padding {
        None => put(out, 0),
        Some(Padding { len, period, start }) => [len, period, start].into_iter().for_each(|number| put(out, number)),
    }
    put(out, width(&layout.fields));
    put(out, layout.head);
    layout.fields.iter().for_each(|field| describe(field, out));
}

/// Reads the layout of a block of `size` bytes. Its dictionaries have their size, but not yet their entries.
pub fn read(payload: &mut Payload, size: usize) -> Result<Layout, Fault> {
    let padding = match take(payload, ..size)? {
        0 => None,
        len => {
            let period = take(payload, len + 1..=size)?;
            Some(Padding { len, period, start: take(payload, ..period)? })
        }
    };
    let size = size - padding.map_or(0, |padding| padding.total(size));
    let width = take(payload, 1..=WIDEST.min(size))?;
    let head = take(payload, ..width.min(size - width + 1))?;
    let (mut fields, mut rest) = (Vec::new(), width);
    while rest > 0 {
        let field = read_description(payload, &fields, (size - head) / width, rest)?;
        rest -= field.size;
        fields.push(field);
    }
    Ok(Layout { padding, head, fields })
}

/// Whether [`read`] takes this `description` for a block of `size` bytes.
pub fn is_sound(description: &[u8], size: usize) -> bool {
    read(&mut Payload::new(&[description, &[0; MARGIN]].concat(), description.len()), size).is_ok()
}

pub fn describe(field: &Field, out: &mut Vec<u8>) {
    out.extend([field.size as u8 + if field.big_endian { BIG_ENDIAN } else { 0 }, 0]);
    let stages = out.len() - 1;
    let values = match &field.values {
        Values::Plain => PLAIN,
        Values::Scaled(Scale { base, divisor }) => {
            [base, divisor].into_iter().for_each(|word| out.extend(&word.to_le_bytes()[..field.word_len()]));
            SCALED
        }
        Values::Dictionary(entries) => {
            put(out, entries.len() / field.word_len());
            DICTIONARY
        }
        Values::Quotients(Quotient { base, divisor }) => {
            [base.to_le_bytes().zigzag().unsigned(), *divisor].into_iter().for_each(|number| varint::push(number, out));
            QUOTIENTS
        }
    };
    for reference in &field.references {
        put(out, reference.back);
        out.push(reference.weight as u8);
    }
    let predictor = match field.predictor {
        Predictor::None => NONE,
        Predictor::Differences(times) => times as u8,
        Predictor::Rows(Rows { len, weights }) => {
            put(out, len);
            out.extend(weights.iter().flatten().map(|&weight| weight as u8));
            if weights.is_some() { WEIGHTED } else { MEDIAN }
        }
        Predictor::Linear(Shape { order, segment, shift }) => {
            [segment / SEGMENT_UNIT, order, shift as usize].into_iter().for_each(|number| put(out, number));
            LINEAR
        }
    };
    out[stages] = values * PER_VALUES + field.references.len() as u8 * PER_REFERENCE + predictor;
}

/// Reads the field after `earlier`, for `count` records of which `rest` bytes are still to be described.
pub fn read_description(payload: &mut Payload, earlier: &[Field], count: usize, rest: usize) -> Result<Field, Fault> {
    let (word, stages) = (payload.take_byte()?, payload.take_byte()?);
    let mut field = Field::plain((word % BIG_ENDIAN).into(), word >= BIG_ENDIAN);
    let (values, predictor) = (stages / PER_VALUES, stages % PER_REFERENCE);
    let references = usize::from(stages % PER_VALUES / PER_REFERENCE);
    if !WORD_SIZES.contains(&field.size) || references > MOST_REFERENCES || predictor > LINEAR {
        return Err(Fault::Newer(Feature::Field(u16::from_be_bytes([word, stages]))));
    }
    let require = |rule: bool| if rule { Ok(()) } else { Err(Damage::Layout) };
    require(field.size <= rest)?;

    if values == SCALED {
        let mut word =
            || Ok(payload.take(field.word_len())?.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte)));
        let scale = Scale { base: word()?, divisor: word().map_err(Fault::Damage)? };
        require(scale.divisor != 0)?;
        field.values = Values::Scaled(scale);
    } else if values == DICTIONARY {
        let most = count.min(if field.size == 1 { 256 } else { MOST_ENTRIES });
        field.values = Values::Dictionary(vec![0; take(payload, 1..=most)? * field.word_len()]);
    } else if values == QUOTIENTS {
        let mut number = || payload.take_varint().or(Err(Damage::Layout));
        let (base, divisor) = (number()?.to_le_bytes().unzigzag().signed(), number()?);
        require(field.size >= 4 && base.unsigned_abs() <= GREATEST && (1..=GREATEST).contains(&divisor))?;
        field.values = Values::Quotients(Quotient { base, divisor });
    }
    for _ in 0..references {
        let back = take(payload, 1..=earlier.len())?;
        require(earlier[earlier.len() - back].number_len() == field.number_len())?;
        field.references.push(Reference { back, weight: payload.take_byte()? as i8 });
    }
    field.predictor = match predictor {
        NONE => Predictor::None,
        1..MEDIAN => Predictor::Differences(predictor.into()),
        MEDIAN => Predictor::Rows(Rows { len: take(payload, 1..=count)?, weights: None }),
        WEIGHTED => {
            let (len, weights) = (take(payload, 1..=count)?, payload.take(3)?);
            Predictor::Rows(Rows { len, weights: Some(std::array::from_fn(|index| weights[index] as i8)) })
        }
        _ => {
            let segment = take(payload, 1..=count.div_ceil(SEGMENT_UNIT))? * SEGMENT_UNIT;
            let order = take(payload, 1..=MAX_ORDER.min(segment))?;
            let shift = take(payload, ..=if field.number_len() == 4 { 16 } else { 0 })? as u32;
            Predictor::Linear(Shape { order, segment, shift })
        }
    };
    require(field.predictor.suits(field.number_len()))?;
    Ok(field)
}
