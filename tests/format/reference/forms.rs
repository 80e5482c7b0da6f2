//! "Forms": how the numbers of a block of text are written.

use super::bits::Source;
use super::{Part, Result, Rule, Used, known, must};

/// The byte of a picture or a clock that stands for a digit.
const DIGIT: u8 = 0x0A;

pub enum Form {
    Decimal(Decimal),
    Picture(Vec<u8>),
    Clock(Vec<u8>),
}

pub struct Decimal {
    point: u8,
    width: usize,
    scale: usize,
    digits: usize,
    decimals: usize,
    prefix: Vec<u8>,
    suffix: Vec<u8>,
}

impl Form {
    /// Reads a form, which may be none.
    pub fn read(source: &mut Source, used: &mut Used) -> Result<Option<Self>> {
        let kind = source.byte()?;
        known(kind <= 3)?;
        used.insert(Part::Form(kind));
        Ok(match kind {
            0 => None,
            1 => Some(Self::Decimal(Decimal::read(source)?)),
            2 => Some(Self::Picture(picture(source)?)),
            _ => Some(Self::Clock(picture(source)?)),
        })
    }

    /// The entry that `number` stands for.
    pub fn write(&self, number: i64) -> Vec<u8> {
        // The x of a clock can exceed 64 bits.
        let unsigned = u128::from(number as u64);
        match self {
            Self::Decimal(decimal) => decimal.write(number),
            Self::Picture(text) => with_digits(text, unsigned),
            Self::Clock(text) => {
                let (days, h, m, s) = (unsigned / 86_400, unsigned / 3600 % 24, unsigned / 60 % 60, unsigned % 60);
                with_digits(text, 1_000_000 * days + 10_000 * h + 100 * m + s)
            }
        }
    }
}

fn text(source: &mut Source) -> Result<Vec<u8>> {
    let size = source.count()?;
    must(size <= 32, Rule::TextLength)?;
    Ok(source.bytes(size)?.to_vec())
}

impl Decimal {
    fn read(source: &mut Source) -> Result<Self> {
        let point = source.byte()?;
        let width = source.count()?;
        must(width <= 32, Rule::DecimalWidth)?;
        let scale = source.count()?;
        must(scale <= 18, Rule::Scale)?;
        let digits = source.count()?;
        must((1..=19 - scale).contains(&digits), Rule::LeastDigits)?;
        let decimals = source.count()?;
        must(decimals <= scale, Rule::LeastDecimals)?;
        Ok(Self { point, width, scale, digits, decimals, prefix: text(source)?, suffix: text(source)? })
    }

    fn write(&self, number: i64) -> Vec<u8> {
        let mut whole = format!("{:01$}", number.unsigned_abs(), self.digits + self.scale).into_bytes();
        let mut decimals = whole.split_off(whole.len() - self.scale);
        while decimals.len() > self.decimals && decimals.ends_with(b"0") {
            decimals.pop();
        }

        let mut entry = self.prefix.clone();
        if number < 0 {
            entry.push(b'-');
        }
        entry.extend(whole);
        if !decimals.is_empty() {
            entry.push(self.point);
            entry.extend(decimals);
        }
        entry.extend(&self.suffix);
        [vec![b' '; self.width.saturating_sub(entry.len())], entry].concat()
    }
}

/// Reads the text of a picture or a clock.
fn picture(source: &mut Source) -> Result<Vec<u8>> {
    let text = text(source)?;
    must(text.iter().filter(|&&byte| byte == DIGIT).count() <= 16, Rule::PictureDigits)?;
    Ok(text)
}

/// Puts the last digits of `x` into their places in `text`.
fn with_digits(text: &[u8], mut x: u128) -> Vec<u8> {
    let mut entry = text.to_vec();
    for place in entry.iter_mut().rev().filter(|byte| **byte == DIGIT) {
        *place = b'0' + (x % 10) as u8;
        x /= 10;
    }
    entry
}
