//! A table of symbols and their weights, as people type and paste it.
//!
//! `list` or `grid` cuts the text into entries, `symbol` and `number` read their two halves, and here the numbers get
//! one denominator.

mod error;
mod grid;
mod list;
mod number;
mod scale;
mod symbol;
mod syntax;

pub use error::TableError;
use error::{EntryError, MAX_SYMBOLS};
use number::Number;
use scale::Notation;
pub(super) use scale::{Scale, Weight};
use syntax::Entry;

/// The total weight stays below this, so that it can be multiplied by the length of any code.
const TOTAL_LIMIT: u128 = u128::MAX / MAX_SYMBOLS as u128;

/// One to 256 distinct symbols with exact weights, not all zero.
#[derive(Clone, Debug)]
pub struct Table {
    /// Characters or longer names, in the table's order.
    pub(super) symbols: Vec<String>,
    pub(super) weights: Vec<Weight>,
}

impl Table {
    /// Reads a table such as `a:45,b:13`. `docs/explain.md` lists the forms.
    pub fn parse(text: &str) -> Result<Self, TableError> {
        let text = text.trim_start_matches('\u{feff}');
        let entries = if grid::is_grid(text) { grid::entries(text)? } else { list::entries(text)? };
        match entries.len() {
            0 => return Err(TableError::Empty),
            1..=MAX_SYMBOLS => {}
            more => return Err(TableError::TooLong(more)),
        }
        let (mut symbols, mut numbers) = (Vec::new(), Vec::new());
        for entry in &entries {
            let symbol = symbol::parse(entry.symbol).map_err(|cause| entry.error(cause))?;
            numbers.push(Number::parse(syntax::unquoted(entry.weight)).map_err(|cause| entry.error(cause))?);
            if let Some(first) = symbols.iter().position(|other| *other == symbol) {
                return Err(entry.error(EntryError::Repeated(entries[first].text.clone())));
            }
            symbols.push(symbol);
        }
        check_one_reading(&entries, &numbers)?;
        Ok(Self { symbols, weights: on_one_scale(&entries, &numbers)? })
    }
}

/// Refuses a weight whose meaning the rest of the table does not settle.
fn check_one_reading(entries: &[Entry], numbers: &[Number]) -> Result<(), TableError> {
    let mut with_comma = entries.iter().filter(|entry| entry.weight.contains(','));
    if with_comma.clone().all(|entry| number::may_group_thousands(syntax::unquoted(entry.weight)))
        && let Some(entry) = with_comma.next()
    {
        return Err(entry.error(EntryError::CommaGroups));
    }
    let is_count = |number: &Number| number.notation == Notation::Decimal && number.numerator >= number.denominator;
    match numbers.iter().position(is_count) {
        Some(index) if numbers.iter().any(|number| number.notation == Notation::Percent) => {
            Err(entries[index].error(EntryError::BareAmongPercentages))
        }
        _ => Ok(()),
    }
}

fn on_one_scale(entries: &[Entry], numbers: &[Number]) -> Result<Vec<Weight>, TableError> {
    let mut denominator = 1u128;
    for (entry, number) in entries.iter().zip(numbers) {
        let multiple = denominator.checked_mul(number.denominator / scale::gcd(denominator, number.denominator));
        denominator = multiple.ok_or_else(|| entry.error(EntryError::TooManyDigits))?;
    }
    let any = |notation| numbers.iter().any(|number| number.notation == notation);
    let notation = match (any(Notation::Fraction), any(Notation::Percent)) {
        (true, _) if numbers.iter().all(|number| number.denominator == denominator) => Notation::Fraction,
        (true, _) => Notation::LowestTerms,
        (false, true) => Notation::Percent,
        (false, false) => Notation::Decimal,
    };
    let (mut weights, mut total) = (Vec::new(), 0);
    for (entry, number) in entries.iter().zip(numbers) {
        let units = number.numerator.checked_mul(denominator / number.denominator);
        let units =
            units.filter(|&units| units < TOTAL_LIMIT - total).ok_or_else(|| entry.error(EntryError::TooManyDigits))?;
        total += units;
        weights.push(Weight { units, scale: Scale { denominator, notation } });
    }
    if total == 0 { Err(TableError::AllZero) } else { Ok(weights) }
}

#[cfg(test)]
mod tests;
