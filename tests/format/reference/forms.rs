//! "Forms".

use super::bits::Source;
use super::{Part, Result, Rule, Used, known, must};

pub enum Form {
    Decimal { point: u8, width: usize, scale: usize, digits: usize, decimals: usize, prefix: Vec<u8>, suffix: Vec<u8> },
    Picture { text: Vec<u8>, is_clock: bool },
}

fn text(source: &mut Source) -> Result<Vec<u8>> {
    let length = source.count()?;
    must(length <= 32, Rule::TextLength)?;
    Ok(source.bytes(length)?.to_vec())
}

impl Form {
    pub fn read(source: &mut Source, used: &mut Used) -> Result<Option<Self>> {
        let kind = source.byte()?;
        known(kind <= 3)?;
        used.insert(Part::Form(kind));
        if kind == 0 {
            return Ok(None);
        }
        if kind > 1 {
            let text = text(source)?;
            must(text.iter().filter(|&&byte| byte == 0x0A).count() <= 16, Rule::PictureDigits)?;
            return Ok(Some(Self::Picture { text, is_clock: kind == 3 }));
        }
        let (point, width) = (source.byte()?, source.count()?);
        must(width <= 32, Rule::DecimalWidth)?;
        let scale = source.count()?;
        must(scale <= 18, Rule::Scale)?;
        let digits = source.count()?;
        must((1..=19 - scale).contains(&digits), Rule::LeastDigits)?;
        let decimals = source.count()?;
        must(decimals <= scale, Rule::LeastDecimals)?;
        Ok(Some(Self::Decimal { point, width, scale, digits, decimals, prefix: text(source)?, suffix: text(source)? }))
    }

    pub fn spell(&self, number: i64) -> Vec<u8> {
        match self {
            Self::Decimal { point, width, scale, digits, decimals, prefix, suffix } => {
                let mut whole = format!("{:01$}", number.unsigned_abs(), digits + scale).into_bytes();
                let mut fraction = whole.split_off(whole.len() - scale);
                while fraction.len() > *decimals && fraction.ends_with(b"0") {
                    fraction.pop();
                }
                let sign = if number < 0 { vec![b'-'] } else { Vec::new() };
                let point = if fraction.is_empty() { Vec::new() } else { vec![*point] };
                let entry = [&prefix[..], &sign, &whole, &point, &fraction, suffix].concat();
                [vec![b' '; width.saturating_sub(entry.len())], entry].concat()
            }
            Self::Picture { text, is_clock } => {
                let mut x = u128::from(number as u64);
                if *is_clock {
                    x = 1_000_000 * (x / 86_400) + 10_000 * (x / 3600 % 24) + 100 * (x / 60 % 60) + x % 60;
                }
                let mut entry = text.clone();
                for place in entry.iter_mut().rev().filter(|byte| **byte == 0x0A) {
                    (*place, x) = (b'0' + (x % 10) as u8, x / 10);
                }
                entry
            }
        }
    }
}
