//! A table that is typed as a list: `a:45, b:13`.

use super::error::{EntryError, TableError};
use super::syntax::{Entry, SIGNS, word};

/// Splits `table` into its entries.
pub fn entries(table: &str) -> Result<Vec<Entry<'_>>, TableError> {
    let (mut entries, mut commas_separate) = (Vec::new(), false);
    let mut rest = without_brackets(table).trim_start_matches(separates);
    while !rest.is_empty() {
        let (symbol, after) = word(rest, ends_symbol);
        let (weight, after) = after_sign(after).map_or(("", after), weight);
        entries.push(Entry { text: rest[..rest.len() - after.len()].trim_end().to_owned(), symbol, weight });
        commas_separate |= after.strip_prefix(',').is_some_and(|next| next.starts_with(|next| !separates(next)));
        rest = after.trim_start_matches(separates);
    }
    match entries.iter().find(|entry| entry.weight.contains(',')) {
        Some(entry) if commas_separate => Err(entry.error(EntryError::CommaSeparates)),
        _ if entries.len() == 1 && !table.contains(SIGNS) => Err(entries[0].error(EntryError::OneWord)),
        _ => Ok(entries),
    }
}

/// The inside of `{a: 1, b: 2}`. No weight ends in a bracket, so these cannot be symbols.
fn without_brackets(table: &str) -> &str {
    let inside = |(open, close)| table.trim().strip_prefix(open)?.strip_suffix(close);
    [('{', '}'), ('[', ']'), ('(', ')')].into_iter().find_map(inside).unwrap_or(table)
}

/// Splits off the weight at the start of `text`. It is empty if the next entry starts there.
fn weight(text: &str) -> (&str, &str) {
    let start = text.trim_start_matches(is_blank);
    if start.len() < text.len() && starts_entry(start) {
        return ("", text);
    }
    let mut rest = word(start, separates).1;
    while let Some(more) = continuation(rest).filter(|_| rest.len() < start.len()) {
        rest = more.trim_start_matches(|character| !separates(character));
    }
    start.split_at(start.len() - rest.len())
}

/// Where a weight goes on past a separator, as `0,45`, `45 %` and `1 / 8` do.
fn continuation(rest: &str) -> Option<&str> {
    let digits = |text: &&str| text.starts_with(|character: char| character.is_ascii_digit()) && !starts_entry(text);
    let spaced = rest.trim_start_matches(is_blank);
    let decimals = rest.strip_prefix(',').filter(digits);
    let percent = spaced.strip_prefix('%').filter(|_| !starts_entry(spaced));
    let divisor = spaced.strip_prefix('/').map(|after| after.trim_start_matches(is_blank)).filter(digits);
    decimals.or(percent).or(divisor)
}

fn starts_entry(text: &str) -> bool {
    after_sign(word(text, ends_symbol).1).is_some()
}

fn after_sign(text: &str) -> Option<&str> {
    text.trim_start_matches(is_blank).strip_prefix(SIGNS)
}

fn ends_symbol(character: char) -> bool {
    separates(character) || SIGNS.contains(&character)
}

fn separates(character: char) -> bool {
    character.is_whitespace() || matches!(character, ',' | ';' | '，' | '；')
}

fn is_blank(character: char) -> bool {
    character.is_whitespace() && !matches!(character, '\n' | '\r')
}
