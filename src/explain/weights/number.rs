//! Reading one weight, exactly.

use super::error::EntryError;
use super::scale::Notation;

/// The characters that are a fraction by themselves.
const VULGAR_FRACTIONS: [(&str, &str); 15] = [
    ("½", "1/2"),
    ("⅓", "1/3"),
    ("⅔", "2/3"),
    ("¼", "1/4"),
    ("¾", "3/4"),
    ("⅕", "1/5"),
    ("⅖", "2/5"),
    ("⅗", "3/5"),
    ("⅘", "4/5"),
    ("⅙", "1/6"),
    ("⅚", "5/6"),
    ("⅛", "1/8"),
    ("⅜", "3/8"),
    ("⅝", "5/8"),
    ("⅞", "7/8"),
];

/// A weight as it was written, not reduced.
#[derive(Clone, Copy)]
pub struct Number {
    pub numerator: u128,
    pub denominator: u128,
    pub notation: Notation,
}

impl Number {
    /// Reads `45`, `.45`, `0,45`, `4.5e-1`, `45%` or `9/20`.
    pub fn parse(text: &str) -> Result<Self, EntryError> {
        match text.strip_prefix(['-', '−', '–']) {
            Some(magnitude) => Err(Self::unsigned(magnitude).err().unwrap_or(EntryError::Negative)),
            None if text.is_empty() => Err(EntryError::NoWeight),
            None => Self::unsigned(text.strip_prefix('+').unwrap_or(text)),
        }
    }

    fn unsigned(text: &str) -> Result<Self, EntryError> {
        let text = VULGAR_FRACTIONS.iter().find(|(vulgar, _)| *vulgar == text).map_or(text, |(_, spelled)| spelled);
        if let Some(percent) = text.strip_suffix(['%', '％']) {
            Self::decimal(percent.trim_end())?.over(Self::decimal("100")?, Notation::Percent)
        } else if let Some((above, below)) = text.split_once(['/', '⁄']) {
            Self::decimal(above.trim_end())?.over(Self::decimal(below.trim_start())?, Notation::Fraction)
        } else {
            Self::decimal(text)
        }
    }

    fn decimal(text: &str) -> Result<Self, EntryError> {
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, part) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, ""));
        let digits = [whole, part].concat();
        if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(EntryError::NotANumber);
        }
        let exponent = i64::from(exponent.parse::<i32>().map_err(|_| EntryError::NotANumber)?) - part.len() as i64;
        let power = |exponent: i64| 10u128.checked_pow(exponent.max(0).try_into().ok()?);
        let numerator = digits.parse::<u128>().ok().and_then(|digits| digits.checked_mul(power(exponent)?));
        let (numerator, denominator) = numerator.zip(power(-exponent)).ok_or(EntryError::TooManyDigits)?;
        Ok(Self { numerator, denominator, notation: Notation::Decimal })
    }

    fn over(self, divisor: Self, notation: Notation) -> Result<Self, EntryError> {
        match (self.numerator.checked_mul(divisor.denominator), self.denominator.checked_mul(divisor.numerator)) {
            (_, Some(0)) => Err(EntryError::DividedByZero),
            (Some(numerator), Some(denominator)) => Ok(Self { numerator, denominator, notation }),
            _ => Err(EntryError::TooManyDigits),
        }
    }
}

/// Whether the comma in a weight could also group thousands, as in `1,250` but not in `0,250` or `1,25`.
pub fn may_group_thousands(text: &str) -> bool {
    let digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    text.split_once(',').is_some_and(|(before, after)| {
        (1..=3).contains(&before.len()) && !before.starts_with('0') && after.len() == 3 && digits(after)
    })
}
