//! A table that is pasted from a spreadsheet or a page: two columns or two rows, without signs.

use super::error::{EntryError, TableError};
use super::number::Number;
use super::syntax::{Entry, SIGNS, unquoted, word};

/// What may part the cells, in the order in which they are tried.
const DELIMITERS: [char; 5] = ['\t', '|', ';', ' ', ','];

/// Whether `table` is a grid, and not a list.
pub fn is_grid(table: &str) -> bool {
    !table.contains(SIGNS) && lines(table).count() > 1
}

/// Splits `table` into its entries, and passes over the headings.
pub fn entries(table: &str) -> Result<Vec<Entry<'_>>, TableError> {
    let in_most_lines =
        |delimiter: &char| 2 * lines(table).filter(|line| line.contains(*delimiter)).count() > lines(table).count();
    let delimiter = DELIMITERS.into_iter().find(in_most_lines).unwrap_or(' ');
    let rows: Vec<(&str, Vec<&str>)> = lines(table).map(|line| (line, cells(line, delimiter))).collect();
    let is_weight = |cell: &&str| !matches!(Number::parse(unquoted(cell)), Err(EntryError::NotANumber));
    if let [(_, symbols), (_, weights)] = &rows[..]
        && (symbols.len() > 2 || !symbols.iter().any(is_weight) && weights.iter().all(is_weight))
    {
        // The first cell of the weights may be a heading, with or without one above it.
        let headed = usize::from(!weights.first().is_some_and(is_weight));
        let symbols = &symbols[if symbols.len() < weights.len() { 0 } else { headed }..];
        let weights = weights.get(headed..).unwrap_or_default();
        let column = |index: usize| {
            let [symbol, weight] = [symbols, weights].map(|row| row.get(index).copied().unwrap_or_default());
            Entry { text: format!("{symbol} {weight}").trim().to_owned(), symbol, weight }
        };
        return Ok((0..symbols.len().max(weights.len())).map(column).collect());
    }
    // A first line of words, without a digit, holds the headings.
    let is_heading = |(line, cells): &&(&str, Vec<&str>)| {
        let worded = cells.len() > 1 && cells.iter().all(|cell| unquoted(cell).chars().count() > 1);
        worded && !line.contains(|character: char| character.is_numeric())
    };
    let headings = rows.iter().take(1).filter(is_heading).count();
    let row = |(line, cells): (&str, Vec<_>)| {
        let [symbol, weight] = [0, 1].map(|index| cells.get(index).copied().unwrap_or_default());
        let entry = Entry { text: line.to_owned(), symbol, weight };
        if cells.len() > 2 { Err(entry.error(EntryError::ExtraCells)) } else { Ok(entry) }
    };
    rows.into_iter().skip(headings).map(row).collect()
}

/// The lines that hold more than delimiters and the rule under a heading.
fn lines(table: &str) -> impl Iterator<Item = &str> {
    let is_filler = |character| character == '-' || DELIMITERS.contains(&character);
    table.split(['\n', '\r']).map(str::trim).filter(move |line| !line.chars().all(is_filler))
}

/// The cells of `line` that are not empty. Between blanks, a cell may end in a comma.
fn cells(mut line: &str, delimiter: char) -> Vec<&str> {
    let mut cells = Vec::new();
    while !line.is_empty() {
        let (cell, rest) = word(line, |character| character == delimiter);
        let listed = cell.strip_suffix(',').filter(|bare| delimiter == ' ' && !bare.is_empty());
        cells.extend(Some(listed.unwrap_or(cell).trim()).filter(|cell| !cell.is_empty()));
        line = rest.strip_prefix(delimiter).unwrap_or(rest).trim_start();
    }
    cells
}
