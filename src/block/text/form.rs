//! How the numbers of a column are spelled. A form gives each number one spelling, so text that it parses comes back.

use super::limits::{require, take};
use crate::block::entropy::payload::Payload;
use crate::error::{Damage, Fault, Feature};
use crate::kernels::simd::SPAN;

/// The most digits of a decimal that any number of 64 bits fills, and those of a picture.
pub const DECIMAL_DIGITS: usize = 19;
pub const PICTURE_DIGITS: usize = 16;

/// In a picture, this stands for a digit.
pub const DIGIT: u8 = b'\n';

/// The first byte of a form. A column without numbers has only the first of these.
pub const NONE: u8 = 0;
const DECIMAL: u8 = 1;
const PICTURE: u8 = 2;
const CLOCK: u8 = 3;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Form {
    Decimal(Decimal),
    Picture(Picture),
}

/// Spaces, the prefix, a minus sign, digits, perhaps a point and decimals, and the suffix.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decimal {
    /// Spaces fill it up to so many bytes. Like the lengths of the prefix and the suffix, that is at most a span.
    pub width: usize,
    pub prefix: Vec<u8>,
    pub suffix: Vec<u8>,
    /// Zeros fill the digits before the point up to so many, at least one.
    pub least_digits: usize,
    pub point: u8,
    /// The last so many digits of a number are decimals.
    pub scale: usize,
    /// Zeros at the end of the decimals are dropped, down to so many.
    pub least_decimals: usize,
}

/// At most a span of bytes, with a number's last digits in the places of [`DIGIT`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Picture {
    pub bytes: Vec<u8>,
    /// If so, the last six digits are hours, minutes and seconds, and the number counts seconds.
    pub is_clock: bool,
}

impl Picture {
    pub fn digits(&self) -> usize {
        self.bytes.iter().filter(|&&byte| byte == DIGIT).count()
    }
}

impl Form {
    /// The most bytes that it has for a number of so many `digits`.
    pub fn longest(&self, digits: usize) -> usize {
        match self {
            Self::Decimal(form) => {
                let number = digits.max(form.least_digits + form.scale) + 1 + usize::from(form.scale > 0);
                form.width.max(form.prefix.len() + number + form.suffix.len())
            }
            Self::Picture(picture) => picture.bytes.len(),
        }
    }

    pub fn write(&self, out: &mut Vec<u8>) {
        let strings: &[&Vec<u8>] = match self {
            Self::Decimal(Decimal { width, prefix, suffix, least_digits, point, scale, least_decimals }) => {
                out.extend([DECIMAL, *point]);
                out.extend([width, scale, least_digits, least_decimals].map(|&number| number as u8));
                &[prefix, suffix]
            }
            Self::Picture(Picture { bytes, is_clock }) => {
                out.push(if *is_clock { CLOCK } else { PICTURE });
                &[bytes]
            }
        };
        for string in strings {
            out.push(string.len() as u8);
            out.extend(*string);
        }
    }

    pub fn read(payload: &mut Payload) -> Result<Option<Self>, Fault> {
        let string =
            |payload: &mut Payload| Ok::<_, Damage>(take(payload, ..=SPAN).and_then(|len| payload.take(len))?.to_vec());
        match payload.take_byte()? {
            NONE => Ok(None),
            DECIMAL => {
                let (point, width, scale) =
                    (payload.take_byte()?, take(payload, ..=SPAN)?, take(payload, ..DECIMAL_DIGITS)?);
                let (least_digits, least_decimals) =
                    (take(payload, 1..=DECIMAL_DIGITS - scale)?, take(payload, ..=scale)?);
                let (prefix, suffix) = (string(payload)?, string(payload)?);
                Ok(Some(Self::Decimal(Decimal { width, prefix, suffix, least_digits, point, scale, least_decimals })))
            }
            kind @ (PICTURE | CLOCK) => {
                let picture = Picture { bytes: string(payload)?, is_clock: kind == CLOCK };
                require(picture.digits() <= PICTURE_DIGITS)?;
                Ok(Some(Self::Picture(picture)))
            }
            kind => Err(Fault::Newer(Feature::Form(kind))),
        }
    }
}
